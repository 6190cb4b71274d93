"""The quantities of a history with their times, from either layout."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from maintplan.days import MONTH, Timeline
from maintplan.inputs.issues.roles import HistoryReader, is_one_way
from maintplan.inputs.tables import Cell, periods
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.dates import read_days
from maintplan.inputs.tables.money import split_amount
from maintplan.inputs.tables.units import is_money
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.words import count, quoted

_SHOWS_PERIODS = 12  # distinct dates that are all whole weeks or months apart
_LARGEST = 1e12


class Moves(NamedTuple):
    """Quantities as written, with their rows and their days or period numbers.

    `covers` holds the first and the last of those that the table has a place for.
    """

    row: Rows
    moment: Array
    quantity: Array
    timeline: Timeline
    covers: tuple[float, float] | None = None

    def take(self, which: Mask) -> "Moves":
        return self._replace(
            row=self.row[which], moment=self.moment[which], quantity=self.quantity[which]
        )


@contextmanager
def _asking(reader: HistoryReader) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise reader.error(str(error)) from None


def by_row(reader: HistoryReader) -> Moves:
    reader.read_numbers()
    quantity = quantities(reader, "quantity", blank=0.0 if is_one_way(reader) else math.nan)
    texts, period = reader.texts("date"), reader.options.period
    distinct = [text for text in dict.fromkeys(texts) if text]
    with _asking(reader):
        found = periods.labelled(periods.without_strays(distinct), period) if distinct else None
        if not found and distinct and all(text.isdecimal() and len(text) < 5 for text in distinct):
            starts = {text: float(text) for text in distinct}
            timeline = periods.numbered(min(starts.values()), period, reader.header("date"))
            found = periods.Periods(starts, timeline)
    if found:
        starts = found.starts
        days = mapped(texts, lambda text: starts.get(text, math.nan))
        is_empty = np.array(texts, object) == ""
        reader.refuse(is_empty, "date", "is empty; give the period")
        message = f"{{cell}} is not a period; write it as {quoted(next(iter(starts)))}"
        reader.refuse(np.isnan(days) & ~is_empty, "date", message)
    else:
        days = np.floor(read_days(reader, "date")[0])
    if not len(rows := np.flatnonzero(reader.kept & ~reader.invalid)):
        reader.stop_if_faulty()
    timeline = found.timeline if found else _timeline_of_dates(reader, days[rows])
    if timeline.totalled:
        reader.notes.append(f"the rows are totals of {count(timeline.days, 'day')}")
    return Moves(rows, days[rows], quantity[rows], timeline)


def _timeline_of_dates(reader: HistoryReader, days: Array) -> Timeline:
    """Dates that are all whole weeks or months apart, and that recur, are those of totals."""
    seen, period = np.unique(days), None if reader.dates_in_doubt else reader.options.period
    length = periods.spacing(seen) if len(seen) > 1 else period or 1.0
    shown = length in (7, MONTH) and _SHOWS_PERIODS <= len(seen) < len(days)
    length = length if period or shown else 1.0
    with _asking(reader):
        return periods.dated(seen[0], length, period, totalled=length >= 7)


def by_column(reader: HistoryReader, columns: list[int]) -> Moves:
    while len(columns) > 1 and not any(cell != "" for cell in reader.table.columns[columns[-1]]):
        columns = columns[:-1]  # the rest of the current year
    headers, period = [reader.headers[x] for x in columns], reader.options.period
    reader.read_numbers(columns)
    by_period = []
    for x in columns:
        reader.roles["quantity"] = x
        by_period.append(quantities(reader, "quantity", blank=0.0))
    del reader.roles["quantity"]
    with _asking(reader):
        if found := periods.labelled(headers, period):
            moments, timeline = np.array([found.starts[h] for h in headers]), found.timeline
        elif all(re.search(r"\d{5}|\w+\W+\w+\W+\d\d", header) for header in headers):
            moments = _dates(reader, headers)
            length = periods.spacing(np.unique(moments))
            timeline = periods.dated(moments.min(), length, period, totalled=True)
        else:
            moments = _numbers(headers)
            timeline = periods.numbered(moments.min(), period, headers[0])
    reader.notes.append(f"{count(len(columns), 'period')}, {headers[0]} to {headers[-1]}")
    table = np.array(by_period)
    at, rows = np.nonzero((table != 0) & reader.kept & ~reader.invalid)
    return Moves(rows, moments[at], table[at, rows], timeline, (moments.min(), moments.max()))


def _numbers(headers: list[str]) -> Array:
    """The periods' own numbers, which may skip or run backwards; else their places."""
    found = [re.findall(r"\d{1,9}", header) for header in headers]
    numbers = np.array([float(digits[0]) if len(digits) == 1 else np.nan for digits in found])
    steps = np.diff(numbers)
    if (steps > 0).all() or (steps < 0).all():
        return numbers
    return np.arange(1.0, len(headers) + 1)


def _dates(reader: HistoryReader, headers: list[str]) -> Array:
    dates = [re.sub(r"(?i)^(w/?[ce]|week( \w+ing| of)?)\.? ", "", header) for header in headers]
    of_headers = reader.of_header_row("date", dates)
    days = read_days(of_headers, "date")[0]
    of_headers.kept[:] = False  # so that no faulty header can be skipped
    of_headers.stop_if_faulty()
    reader.notes += of_headers.notes
    return np.floor(days)


def quantities(reader: HistoryReader, role: str, blank: float) -> Array:
    """`blank` is what an empty cell stands for; NaN refuses it."""

    def read(cell: Cell) -> float:
        if isinstance(cell, str):
            found = split_amount(cell)
            if not found or any(map(is_money, set(found[1]) - {"ft", "FT"})):
                return math.nan if cell else blank
            cell = float(found[0])
        return cell if abs(cell) <= _LARGEST else math.nan

    values = mapped(reader.cells(role), read)
    reader.refuse(np.isnan(values), role, "{cell} is not a quantity; write it as 12")
    return values
