"""Opening a file as a table, whatever kind it is."""

import re
from dataclasses import replace
from pathlib import Path

from maintplan.errors import Fault, InputError
from maintplan.inputs.tables.delimited import read_delimited
from maintplan.inputs.tables.header import HeaderSearch
from maintplan.inputs.tables.sheets import Book
from maintplan.inputs.tables.table import MAX_BYTES, ROOM, Table
from maintplan.inputs.tables.workbook import open_zipped, read_sheet
from maintplan.inputs.text import read_bytes
from maintplan.spelling import option

_OLD_EXCEL = (b"\xd0\xcf\x11\xe0", b"\x09\x08\x10\0", b"\x09\x08\x08\0", b"\x09\x04\x06\0")
_MARKUP = re.compile(
    rb"(?i)[\s\xef\xbb\xbf\xfe\xff]*(mime-version:|<(!|\?xml|(html|head|meta|body|table|div|style|h\d)\b))"
)


def read_table(
    path: Path, search: HeaderSearch, sheet: str | None = None, encoding: str | None = None
) -> Table:
    """Read CSV, TSV, .xlsx, .xls, .ods or HTML, whatever the file's name ends in.

    Every column is returned, known or not, with at least one row.
    """
    data, source = read_bytes(path, MAX_BYTES * ROOM.get()), str(path)
    book, notes = _open_book(data, source, encoding)
    if book:
        table = read_sheet(book, source, search, sheet)
        return replace(table, notes=(*notes, *table.notes))
    if sheet:
        raise InputError(Fault(f"this is not a workbook, so leave out {option('sheet')}", source))
    return read_delimited(data, source, search, encoding)


def sheet_names(path: Path) -> list[str]:
    """Those that are visible; none if the file is no workbook."""
    book, _ = _open_book(read_bytes(path, MAX_BYTES * ROOM.get()), str(path), None)
    return [name for name, visible in book.sheets.items() if visible] if book else []


def _open_book(data: bytes, source: str, encoding: str | None) -> tuple[Book | None, list[str]]:
    """The workbook, if the file is one, and any notes on it."""
    if data.startswith(b"PK\x03\x04"):
        return open_zipped(data, source), []
    if data.startswith(_OLD_EXCEL):
        from maintplan.inputs.tables.xls import open_xls

        return open_xls(data, source), []
    if _MARKUP.match(data[:400].replace(b"\0", b"")):
        from maintplan.inputs.tables.web_page import open_page

        return open_page(data, source, encoding)
    return None, []
