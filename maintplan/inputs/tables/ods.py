"""OpenDocument spreadsheets (.ods), whose cells hold both a value and the text that they show.

The XML is streamed, since one element may stand for a million equal rows or cells.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, iterparse
from zipfile import ZipFile

from maintplan.inputs.tables.sheets import ZIP_ERRORS, Book, Merge, Sheet, damaged, sheet_of
from maintplan.inputs.tables.shown import NumberFormat, as_cell, format_between
from maintplan.inputs.tables.table import NOT_CALCULATED, Cell, check_cells

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SHOWN_NUMBER = re.compile(r"(\D*?)([.,]?\d(?:[\d.,'’\s]*\d)?)(?:[eE][-+]\d+)?(\D*)")


def open_ods(archive: ZipFile, source: str) -> Book:
    grids: dict[str, Sheet] = {}
    sheets: dict[str, bool] = {}
    hidden_styles, date_system, sheet = set(), 1900, _Sheet(source)
    try:
        for _, element in iterparse(archive.open("content.xml")):
            if element.tag == _TABLE + "table-row":
                sheet.add(element)
                element.clear()
            elif element.tag == _TABLE + "table":
                name = element.get(_TABLE + "name") or f"Sheet{len(sheets) + 1}"
                sheets[name] = element.get(_TABLE + "style-name") not in hidden_styles
                grids[name] = sheet_of(sheet.rows, sheet.merges, source)
                sheet = _Sheet(source, sheet.cells)
            elif element.tag == _STYLE + "style":
                if any(part.get(_TABLE + "display") == "false" for part in element):
                    hidden_styles.add(element.get(_STYLE + "name"))
            elif element.tag == _TABLE + "null-date":
                is_1904 = element.get(_TABLE + "date-value", "").startswith("1904")
                date_system = 1904 if is_1904 else 1900
    except (*ZIP_ERRORS, ParseError):
        raise damaged(source) from None
    return Book(sheets, grids.__getitem__, date_system)


class _Sheet:
    """Rows as they arrive. Empty rows and cells take room only once something follows them."""

    def __init__(self, source: str, earlier_cells: int = 0) -> None:
        self.source, self.cells = source, earlier_cells
        self.rows: list[list[Cell]] = []
        self.merges: list[Merge] = []
        self.y = 0

    def add(self, element: Element) -> None:
        row: list[Cell] = []
        x = 0
        for child in element:
            repeats = _count(child, "columns-repeated")
            if child.tag == _TABLE + "table-cell" and (cell := _cell(child)) != "":
                check_cells(x + repeats, self.source)
                row += [""] * (x - len(row)) + [cell] * repeats
                down, across = _count(child, "rows-spanned"), _count(child, "columns-spanned")
                if down * across > 1:
                    self.merges.append(Merge(self.y, x, self.y + down - 1, x + across - 1))
            x += repeats
        repeats = _count(element, "rows-repeated")
        if row:
            self.cells += self.y - len(self.rows) + repeats * len(row)
            check_cells(self.cells, self.source)
            self.rows += [[]] * (self.y - len(self.rows)) + [row] * repeats
        self.y += repeats


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _cell(element: Element) -> Cell:
    kind = element.get(_OFFICE + "value-type")
    text = "\n".join("".join(_pieces(line)) for line in element.iterfind(_TEXT + "p")).strip()
    if text.startswith(("#", "Err:")) and text.strip("#"):
        return text
    if kind in ("float", "percentage", "currency") and element.get(_OFFICE + "value"):
        value = float(element.attrib[_OFFICE + "value"])
        form = _format(kind, text, element.get(_OFFICE + "currency"))
        return form.of(value) if form else value
    if kind == "time" and (time := _DURATION.fullmatch(element.get(_OFFICE + "time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
        return NumberFormat(time[1], " h").of(24 * days + hours + minutes / 60 + seconds / 3600)
    if kind in ("date", "boolean"):
        return element.get(f"{_OFFICE}{kind}-value", text)
    if not text and kind != "string" and element.get(_TABLE + "formula") and not len(element):
        return NOT_CALCULATED
    return as_cell(text or element.get(_OFFICE + "string-value", ""))


def _format(kind: str, text: str, currency: str | None) -> NumberFormat | None:
    if kind == "percentage":
        return NumberFormat(after="%", factor=100)
    if currency:
        return NumberFormat(after=f" {currency}")
    if not (shown := _SHOWN_NUMBER.fullmatch(text)):
        return None
    is_padded = shown[2].isdecimal() and shown[2].startswith("0") and len(shown[2]) > 1
    return format_between(shown[1], shown[3], width=len(shown[2]) if is_padded else 0)


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        is_space = child.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")
        yield from " " if is_space else _pieces(child)
        yield child.tail or ""
