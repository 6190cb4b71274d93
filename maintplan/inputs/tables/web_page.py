"""Tables in a web page, which is what many systems save under the name .xls."""

import email
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.encodings import text_of
from maintplan.inputs.tables.sheets import Book, Merge, sheet_of
from maintplan.inputs.tables.table import Cell, check_cells, tidy


def open_page(data: bytes, source: str, encoding: str | None) -> tuple[Book, list[str]]:
    """Each table as a sheet, and notes on how the file was read."""
    if data.lstrip().lower().startswith(b"mime-version"):  # a page packed with its pictures
        parts = email.message_from_bytes(data).walk()
        pages = (p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html")
        data = b"".join(page for page in pages if isinstance(page, bytes))
    declared = re.search(rb"(?i)charset=[\"']?(windows-125[0-8]|iso-8859-[2-9])\b", data[:4000])
    text, notes = text_of(data, source, encoding or (declared[1].decode() if declared else None))
    parser = _Parser(source)
    parser.feed(text)
    parser.handle_endtag("td")
    tables = {f"table {n}": t for n, t in enumerate((t for t in parser.tables if t.rows), 1)}
    if not tables:
        message = "this is HTML or XML without a plain table; open it and save it as .xlsx or CSV"
        raise InputError(Fault(message, source))
    grids = {name: sheet_of(table.rows, table.merges, source) for name, table in tables.items()}
    return Book(dict.fromkeys(grids, True), grids.__getitem__), ["a table in HTML", *notes]


@dataclass
class _HtmlTable:
    rows: list[list[Cell]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    covered_until: dict[int, int] = field(default_factory=dict)
    """By column, the last row of the cell that hangs down into it."""


class _Parser(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.source, self.cells = source, 0
        self.tables: list[_HtmlTable] = []
        self.open: list[_HtmlTable] = []
        self.text: list[str] | None = None
        self.x = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.handle_endtag("td")  # end tags may be left out
        if tag == "table":
            self.tables.append(_HtmlTable())
            self.open.append(self.tables[-1])
        elif tag == "tr" and self.open:
            self.open[-1].rows.append([])
        elif tag in ("td", "th") and self.open and self.open[-1].rows:
            spans = {k: int(v) for k, v in attrs if v and v.isdecimal() and 0 < len(v) < 6}
            self._start_cell(self.open[-1], spans.get("rowspan") or 1, spans.get("colspan") or 1)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def _start_cell(self, table: _HtmlTable, down: int, across: int) -> None:
        row, y = table.rows[-1], len(table.rows) - 1
        self.x, self.text = len(row), []
        while table.covered_until.get(self.x, -1) >= y:
            self.x += 1
        added = self.x + across - len(row)
        self.cells += added
        check_cells(self.cells, self.source)
        row += [""] * added
        if down * across > 1:
            table.merges.append(Merge(y, self.x, y + down - 1, len(row) - 1))
            table.covered_until |= dict.fromkeys(range(self.x, len(row)), y + down - 1)

    def handle_data(self, data: str) -> None:
        if self.text is not None:
            self.text.append(data)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table") and self.text is not None:
            self.open[-1].rows[-1][self.x] = " ".join(tidy("".join(self.text)).split())
            self.text = None
        if tag == "table" and self.open:
            self.open.pop()
