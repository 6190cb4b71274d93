"""Workbooks of Excel 2003 and before (.xls), through xlrd."""

import io
from typing import Any

import xlrd

from maintplan.inputs.tables.sheets import Book, Merge, Sheet, damaged, sheet_of
from maintplan.inputs.tables.shown import NumberFormat, as_cell, format_of
from maintplan.inputs.tables.table import Cell

_LAST_DAY = 2_957_003  # of the year 9999, in either date system


def open_xls(data: bytes, source: str) -> Book:
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
    except Exception:  # xlrd meets damage with whatever error its unpacking runs into
        raise damaged(source) from None
    formats = {key: entry.format_str or "" for key, entry in book.format_map.items()}
    styles = {n: formats.get(style.format_key, "") for n, style in enumerate(book.xf_list)}

    def grid(name: str) -> Sheet:
        try:
            sheet = book.sheet_by_name(name)
            rows = [
                [_cell(cell, styles.get(cell.xf_index, ""), book.datemode) for cell in row]
                for row in sheet.get_rows()
            ]
        except Exception:
            raise damaged(source) from None
        merges = [Merge(y, x, below - 1, beyond - 1) for y, below, x, beyond in sheet.merged_cells]
        return sheet_of(rows, merges, source)

    hidden = book._sheet_visibility  # the public attribute needs each sheet to be loaded
    sheets = {name: not hidden[n] for n, name in enumerate(book.sheet_names())}
    return Book(sheets, grid, 1904 if book.datemode else 1900)


def _cell(cell: Any, number_format: str, date_mode: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return as_cell(bool(cell.value))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return as_cell(cell.value)
    if form := format_of(number_format):
        return form.of(cell.value)
    code = number_format.lower()
    if "[h" in code or "[m]" in code or "[mm]" in code or (":" in code and 0 <= cell.value < 1):
        return NumberFormat(after=" h").of(round(cell.value * 86400, 3) / 3600)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value <= _LAST_DAY:
        moment = xlrd.xldate_as_datetime(cell.value, date_mode)
        return as_cell(moment if cell.value % 1 else moment.date())
    return float(cell.value)
