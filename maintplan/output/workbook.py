"""An .xlsx workbook: the rows on one sheet, and the summary and warnings on another."""

import datetime
import io
from typing import Any

import xlsxwriter

from maintplan.output.formats import tabulate
from maintplan.output.view import Bullets, Facts, Row, Text, View
from maintplan.words import number

_OPTIONS = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}


def to_workbook(view: View) -> bytes:
    book = xlsxwriter.Workbook(buffer := io.BytesIO(), _OPTIONS)
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # same input, same bytes
    _rows_sheet(book, *tabulate(view.rows()))
    _summary_sheet(book, view)
    book.close()
    return buffer.getvalue()


def _rows_sheet(book: Any, headers: list[str], rows: list[Row]) -> None:
    sheet = book.add_worksheet("Result")
    bold = book.add_format({"bold": True, "bottom": 1})
    for x, header in enumerate(headers):
        values = [row.get(header) for row in rows]
        shown = (number(v, 6) if isinstance(v, float) else str(v) for v in values[:1000])
        width = min(60, 4 + max(len(header), *map(len, shown)))
        sheet.set_column(x, x, width, book.add_format({"num_format": _number_format(values)}))
        sheet.write_string(0, x, header, bold)
        for y, value in enumerate(values, 1):
            if isinstance(value, str):
                sheet.write_string(y, x, value)  # write() would still take {=...} for a formula
            elif value is not None:
                sheet.write(y, x, value)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), max(len(headers) - 1, 0))


def _number_format(values: list[Any]) -> str:
    sizes = [abs(v) for v in values if isinstance(v, float) and v]
    if not sizes or min(sizes) < 1e-3 or all(size.is_integer() for size in sizes):
        return "General"
    return "#,##0.00" if min(sizes) >= 1 else "#,##0.0000"


def _summary_sheet(book: Any, view: View) -> None:
    lines: list[tuple[str, ...]] = []
    for block in view.blocks():
        if isinstance(block, Text) and block.style != "hint":
            lines.append((block.text,))
        elif isinstance(block, Facts):
            lines += block.rows
        elif isinstance(block, Bullets):
            lines += [(item,) for item in block.items]
    lines += [("Warning", warning) for warning in view.warnings]
    sheet = book.add_worksheet("Summary")
    sheet.set_column(0, 0, 24)
    sheet.set_column(1, 1, 100)
    for y, line in enumerate(lines):
        for x, text in enumerate(line):
            sheet.write_string(y, x, text)
