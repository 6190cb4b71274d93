"""An .xlsx workbook: a view's sheets, which are its rows and its summary unless it has its own."""

import datetime
import io
import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import xlsxwriter

from maintplan.errors import InputError
from maintplan.output.formats import tabulate, to_data
from maintplan.output.view import Block, Bullets, Facts, Sheet, Summary, Text, Usual, View
from maintplan.words import number, quoted

_OPTIONS = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
# Excel's limits. Beyond them XlsxWriter drops a cell, or cuts it short, and raises nothing.
_MOST_ROWS, _MOST_COLUMNS, _MOST_LETTERS = 1_048_576, 16_384, 32_767
_A4, _LINE, _TALLEST = 9, 15, 409  # Excel's code for that paper, and heights in points
_WIDEST, _ACROSS, _LABELS, _SENTENCES = 50, 230, 22, 80  # letters in a column, and on a page
_HEADER = {"bold": True, "bottom": 1, "text_wrap": True, "bg_color": "#EEF6FB"}


def to_workbook(view: View) -> bytes:
    book = xlsxwriter.Workbook(buffer := io.BytesIO(), _OPTIONS)
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # same input, same bytes
    for sheet in view.sheets():
        if sheet is Usual.SUMMARY:
            _summary_sheet(book, _usual_summary(view.blocks(), view.warnings))
        elif sheet is Usual.RESULT:
            headers, rows = tabulate(view.rows())
            cells = [[row.get(header) for header in headers] for row in rows]
            _table_sheet(book, Sheet(sheet.value, headers, cells))
        elif isinstance(sheet, Summary):
            _summary_sheet(book, sheet)
        else:
            _table_sheet(book, replace(sheet, rows=[[*map(_in_words, row)] for row in sheet.rows]))
    book.close()
    return buffer.getvalue()


def _usual_summary(blocks: Iterable[Block], warnings: Sequence[str]) -> Summary:
    return Summary([*blocks, Facts([("Warning", warning) for warning in warnings])])


def _in_words(value: Any) -> Any:
    if isinstance(value, datetime.date):
        return value
    value = to_data(value)
    return {True: "yes", False: "no"}[value] if isinstance(value, bool) else value


def _new_sheet(book: Any, name: str, opens: bool) -> Any:
    sheet = book.add_worksheet(name)
    if opens:
        sheet.activate()
    sheet.set_paper(_A4)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&L&A&RPage &P of &N")
    return sheet


def _table_sheet(book: Any, table: Sheet) -> None:
    """It prints across the page, with its headers on each; a very wide one across several."""
    headers, rows = table.headers, table.rows
    _check_size("the result", len(rows), "rows", _MOST_ROWS - 1)
    _check_size("the result", len(headers), "columns", _MOST_COLUMNS)
    sheet, printed = _new_sheet(book, table.name, table.opens), table.printed or len(headers)
    widths = [_write_column(book, sheet, table, x, x < printed) for x in range(len(headers))]
    if long := [
        x for x in range(printed) if widths[x] >= _WIDEST
    ]:  # LibreOffice fits no row itself
        for y, row in enumerate(rows, 1):
            if (tallest := max(_lines(str(row[x]), _WIDEST - 2) for x in long)) > 1:
                sheet.set_row(y, min(_LINE * tallest, _TALLEST))
    lines = (_lines(header, width - 1) for header, width in zip(headers, widths, strict=True))
    sheet.set_row(0, _LINE * (1 + max(lines, default=0)))  # the filter's button has the last line
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), max(len(headers) - 1, 0))
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.hide_gridlines(0)
    sheet.fit_to_pages(across := math.ceil(sum(widths[:printed]) / _ACROSS) or 1, 0)
    if across > 1:
        sheet.repeat_columns(0)
    if printed < len(headers):
        sheet.print_area(0, 0, len(rows), printed - 1)


def _write_column(book: Any, sheet: Any, table: Sheet, x: int, wraps: bool) -> int:
    """Returns its width. A header stands on the same side as its cells."""
    header, values = table.headers[x], [row[x] for row in table.rows]
    form = table.formats.get(header) or _number_format(values)
    longest = max((len(_as_shown(value, form)) for value in values[:1000]), default=0)
    width = min(2 + max([longest, len(header) // 2, *map(len, header.split())]), _WIDEST)
    figures = any(isinstance(v, int | float | datetime.date) for v in values)
    side = {"align": "right" if figures else "left", "valign": "top", "indent": int(not figures)}
    style = book.add_format(side | {"num_format": form, "text_wrap": wraps and width == _WIDEST})
    sheet.set_column(x, x, width + (not figures), style)
    _check_size(f"the header {quoted(header)}", len(header), "characters", _MOST_LETTERS)
    sheet.write_string(0, x, header, book.add_format(side | _HEADER))
    for y, value in enumerate(values, 1):
        if isinstance(value, str):
            _check_size(f"{header} in row {y + 1}", len(value), "characters", _MOST_LETTERS)
            sheet.write_string(y, x, value, style)  # write() would still take {=...} for a formula
        elif isinstance(value, datetime.date):
            sheet.write_datetime(y, x, value, style)
        elif value is not None:
            sheet.write(y, x, value, style)
    return width


def _as_shown(value: Any, form: str) -> str:
    """At least as long as the cell will be, since a number that has no room shows as ###."""
    if value is None or isinstance(value, str | bool | datetime.date):
        return str(value or "")
    if form == "General":
        return number(value, 6)
    return f"{value:,.{form.partition('.')[2].count('0')}{'%' if '%' in form else 'f'}}"


def _lines(text: str, width: int) -> int:
    return 1 if len(text) <= width else len(textwrap.wrap(text[:5000], width)) or 1


def _check_size(what: str, size: int, unit: str, most: int) -> None:
    if size > most:
        excess = f"{what} has {size:,} {unit}, and a workbook holds at most {most:,}"
        raise InputError(f"{excess}; write .csv or .json")


def _number_format(values: list[Any]) -> str:
    if any(isinstance(value, datetime.date) for value in values):
        return "yyyy-mm-dd"
    sizes = [abs(v) for v in values if isinstance(v, float) and v]
    if not sizes or min(sizes) < 1e-3 or all(size.is_integer() for size in sizes):
        return "General"
    return "#,##0.00" if min(sizes) >= 1 else "#,##0.0000"


def _summary_sheet(book: Any, summary: Summary) -> None:
    """Each sentence wraps in its row. One with no label takes both columns."""
    lines = [line for block in summary.blocks for line in _lines_of(block)]
    _check_size("the summary", len(lines), "rows", _MOST_ROWS)
    sheet = _new_sheet(book, Usual.SUMMARY.value, summary.opens)
    plain, bold = (
        book.add_format({"text_wrap": True, "valign": "top", "bold": b}) for b in (False, True)
    )
    sheet.set_column(0, 0, _LABELS)
    sheet.set_column(1, 1, _SENTENCES)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    for y, (cells, stands_out) in enumerate(lines):
        pieces = [piece for cell in cells for piece in _pieces(cell)]
        if not pieces[1:]:
            sheet.merge_range(y, 0, y, 1, "", plain)
        for x, text in enumerate(pieces):
            sheet.write_string(y, x, text, bold if stands_out or (cells[1:] and not x) else plain)
        widths = (_LABELS, _SENTENCES) if cells[1:] else (_LABELS + _SENTENCES,)
        tallest = max(
            sum(_lines(each, w - 4) for each in c.split("\n"))
            for c, w in zip(cells, widths, strict=True)
        )
        sheet.set_row(y, min(_LINE * tallest + 6, _TALLEST))


def _lines_of(block: Block) -> Iterator[tuple[tuple[str, ...], bool]]:
    """The cells of each, and whether it stands out."""
    if isinstance(block, Text) and block.style != "hint":
        yield (block.text,), block.style in ("title", "heading", "lead")
    elif isinstance(block, Facts):
        yield from ((row, False) for row in block.rows)
    elif isinstance(block, Bullets) and block.items:
        yield from [((block.title,), True)] if block.title else ()
        yield from (((item,), False) for item in block.items)


def _pieces(text: str) -> list[str]:
    """A sentence that is too long for one cell runs on into the next."""
    return [text[at : at + _MOST_LETTERS] for at in range(0, len(text) or 1, _MOST_LETTERS)]
