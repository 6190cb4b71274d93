"""Totals and subtotals, which are known by their labels and by adding up the rows above them."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple, cast

import numpy as np

from maintplan.inputs.tables.numbers import both_readings
from maintplan.inputs.tables.table import NOT_CALCULATED, Cell, Table
from maintplan.inputs.tables.total_labels import Label, label_of, labels_among
from maintplan.life.arrays import Array

_DATE = re.compile(r"\d{1,4}([-./])\w{1,3}\1\d{2,4}(?!\d|[.,]\d)|\d\d?\.? [^\W\d]{3,}\.? \d{4}")
_REACH = 2000
"""How many rows below the last total a row without a name is still checked for being the next."""
_REACH_OF_FULL_ROWS = 100


class _Sum(NamedTuple):
    """How a row adds up others: over how many `rows`, in how many `columns`, and whether in all
    those that it fills. `is_no_chance` says that a sum has too many digits to be met by chance."""

    rows: int = 0
    columns: int = 0
    everywhere: bool = False
    is_no_chance: bool = False


def without_totals(table: Table) -> Table:
    """Every row left out is named in a note, and a row in doubt in a warning."""
    search = _TotalsSearch(table)
    doubtful = []
    for y in search.candidates():
        label = search.labels.get(y)
        is_total = search.judge_labelled(y, label) if label else search.judge_unlabelled(y)
        if is_total:
            search.set_aside(y)
        elif is_total is None:
            doubtful.append(y)
    totals = search.confirmed()
    if doubtful:
        table = table.with_warning(
            f"{table.source} {table.named(doubtful)}: read as data, but looks like a total; "
            "delete it if it is one."
        )
    if unlabelled := [y for y in totals if y not in search.labels]:
        table = table.with_warning(
            f"{table.source} {table.named(unlabelled)}: left out as a total, since it adds up the "
            "rows above it; move it to the top if it is data."
        )
    one, many = "{rows} is a total, and was left out", "{rows} are totals, and were left out"
    return table.without(totals, one if len(totals) == 1 else many)


@lru_cache(maxsize=4096)
def _readings(cell: Cell) -> tuple[float, float]:
    """A cell's number with a decimal point and with a decimal comma; NaN for other text."""
    if isinstance(cell, float):
        return cell, cell
    is_label = cell[-1:].isalpha() and label_of(cell.lstrip("* "))  # "2024 Total" has no unit
    return (math.nan, math.nan) if is_label else both_readings(cell.lstrip("* "))


def _is_statistic(value: float, of: Array) -> bool:
    """As it is shown, a statistic may be rounded to a whole number."""
    if not len(of := of[np.abs(of) < 1e100]):
        return True
    found = (
        of.mean(),
        np.median(of),
        len(of),
        of.min(),
        of.max(),
        of.std(),
        of.std(ddof=len(of) > 1),
    )
    return any(abs(value - each) <= (0.5 if value % 1 == 0 else 0.051) for each in found)


def _is_word(cell: Cell) -> bool:
    return cell not in ("", "-", NOT_CALCULATED) and math.isnan(_readings(cell)[0])


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, str) and _DATE.match(cell) is not None


def _labels(table: Table, dates: list[Sequence[Cell]]) -> dict[int, Label]:
    """By row. A row with a date is an event, whatever its text says, unless it is at the foot."""
    rows: Sequence[int] = range(len(table))
    foot = len(table) - 3
    for column in dates:
        undated = {cell for cell in set(column) if not _is_date(cell)}
        rows = [y for y in rows if column[y] in undated or y >= foot]
    labels: dict[int, Label] = {}
    for column in table.columns:
        cells = [column[y] for y in rows] if dates else column
        texts = cells if table.delimiter else [c for c in cells if type(c) is str]
        found = labels_among(cast(Sequence[str], texts))
        if found:
            labels |= {y: found[str(c)] for y, c in zip(rows, cells, strict=True) if c in found}
    return labels


class _TotalsSearch:
    """A walk down a table, which keeps the sums since each total. A verdict of None is doubt."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.labels: dict[int, Label] = {}
        self.dates = [column for column in table.columns if self._share(column, _is_date) > 0.4]
        self.labels = _labels(table, self.dates)
        filled = [self._share(column, lambda cell: cell != "") for column in table.columns]
        self.usually_filled = [x for x, share in enumerate(filled) if share >= 0.5]
        self.numeric = [
            x
            for x, share in enumerate(filled)
            if self._share(table.columns[x], _is_word) < share / 2
        ]
        self.naming = [x for x in self.usually_filled if x == 0 or x not in self.numeric]
        self.dated = [x for x in self.naming if any(table.columns[x] is c for c in self.dates)]
        self.totals: list[int] = []
        self.on_trust: list[int] = []  # totals whose sums could be chance, but for their gaps
        self.running = np.zeros((1, 2, len(self.numeric)))  # by row, reading and numeric column
        self.set_aside_sums = [self.running[0]]

    def _share(self, column: Sequence[Cell], holds: Callable[[Cell], bool]) -> float:
        sample = range(0, len(column), max(1, len(column) // 50))
        rows = [y for y in sample if y not in self.labels] or sample
        return sum(holds(column[y]) for y in rows) / len(rows)

    def candidates(self) -> Iterator[int]:
        has_gaps = any("" in self.table.columns[x] for x in self.naming)
        y, reach = 0, _REACH if has_gaps else _REACH_OF_FULL_ROWS
        for stop in sorted({*self.labels, len(self.table) - 1}):
            while y < stop and (since := y - (self.totals or [0])[-1]) < reach:
                if since < _REACH_OF_FULL_ROWS or self._lacks_name(y):
                    yield y
                y += 1
            yield stop
            y = stop + 1

    def set_aside(self, y: int) -> None:
        self.totals.append(y)
        own = self._above(y + 1) - self._above(y)
        self.set_aside_sums.append(self.set_aside_sums[-1] + own)

    def confirmed(self) -> list[int]:
        """The rows that are totals.

        A row in `on_trust` has small sums, which may agree by chance. It is a total only if it is
        empty in a column that no row of data is empty in.
        """
        if not self.on_trust:
            return self.totals
        columns = [self.table.columns[x] for x in self.naming]
        telling = [c for c in columns if c.count("") == sum(c[y] == "" for y in self.totals)]
        chance = {y for y in self.on_trust if not any(column[y] == "" for column in telling)}
        return [y for y in self.totals if y not in chance]

    def judge_labelled(self, y: int, label: Label) -> bool | None:
        words = {column[y] for column in self.table.columns if _is_word(column[y])}
        has_gap = any(self.table.columns[x][y] == "" for x in self.usually_filled)
        if label is Label.STATISTIC:
            return self._judge_statistic(y, words, has_gap)
        if label is Label.PHRASE:
            return self._judge_phrase(y, words, has_gap)
        is_alone = len(words) <= 1
        stands_out = is_alone or has_gap
        if label is Label.ONLY_TOTAL and stands_out:
            return True
        found = self._sum(y)
        if found.rows > 1 or (found.everywhere and stands_out):
            return True
        if is_alone and (has_gap or len(self.table.columns) < 4 or self._is_at_an_end(y)):
            return True
        return None if stands_out or label is Label.ONLY_TOTAL else False

    def _is_at_an_end(self, y: int) -> bool:
        return y == 0 or (y == len(self.table) - 1 and self._outweighs_rows_above(y))

    def _judge_statistic(self, y: int, words: set[Cell], has_gap: bool) -> bool | None:
        """As "Average", which is also "Media", the name of a part."""
        if len(words) > 1 or self.totals[-1:] == [y - 1]:
            return len(words) <= 1
        doubt = None if has_gap else False
        return self._is_at_the_foot(y, words) and (self._describes_rows_above(y) or doubt)

    def _judge_phrase(self, y: int, words: set[Cell], has_gap: bool) -> bool | None:
        """As "Pumps total", but also "Total loss"."""
        if not (has_gap or self._outweighs_rows_above(y)):
            return False
        found, is_alone = self._sum(y), len(words) <= 1
        is_sure = found.rows > 1 and (has_gap or found.is_no_chance or found.columns > 1)
        if is_sure or (found.everywhere and is_alone and self._names_a_group(y, words)):
            return True
        return None if is_alone and (has_gap or found.rows > 1) else False

    def judge_unlabelled(self, y: int) -> bool | None:
        has_date = any(_is_date(column[y]) for column in self.dates)
        if y < 2 or has_date or not self._outweighs_rows_above(y):
            return False
        found = self._sum(y)
        if self._lacks_name(y):
            return self._judge_nameless(y, found)
        if not found.everywhere or found.rows < 2:
            return False
        if found.rows > 3 and found.is_no_chance:
            return None if self._is_worded_like_data(y) else True
        is_last = y == len(self.table) - 1
        return None if found.columns > 2 or (is_last and found.rows > 3) else False

    def _judge_nameless(self, y: int, found: _Sum) -> bool | None:
        if found.rows > 1 and found.is_no_chance:
            return True
        if found.everywhere and (found.rows > 1 or self.totals):
            self.on_trust.append(y)
            return True
        return None if found.rows > 1 and found.columns > 2 else False

    def _lacks_name(self, y: int) -> bool:
        """Whether the row lacks the date that others have; or lacks a name or a status, and has
        no other but its group's, as in the row above."""
        columns = self.table.columns
        if any(columns[x][y] == "" for x in self.dated):
            return True
        return any(columns[x][y] == "" for x in self.naming) and all(
            columns[x][y] in ("", columns[x][y - 1]) for x in self.naming if x not in self.numeric
        )

    def _names_a_group(self, y: int, words: set[Cell]) -> bool:
        """Whether the label is like "P1 Total" under a row of P1."""
        above = {str(column[y - 1]) for column in self.table.columns} - {""} if y else set()
        return any(
            word != name and (word.startswith(f"{name} ") or word.endswith(f" {name}"))
            for word in map(str, words)
            for name in above
        )

    def _is_at_the_foot(self, y: int, words: set[Cell]) -> bool:
        """Whether only labelled rows follow, and no row above has the label: Max is a name too."""
        if len(self.table) - y > 10 or any(b not in self.labels for b in range(y, len(self.table))):
            return False
        return not any(word in column[:y] for word in words for column in self.table.columns)

    def _describes_rows_above(self, y: int) -> bool:
        """Whether each number in the row is the mean, the count or the like of those above it."""
        data = [row for row in range(y) if row not in self.labels and row not in self.totals]
        for column in (self.table.columns[x] for x in self.numeric):
            above = np.array([_readings(column[row]) for row in data]).reshape(-1, 2).T
            pairs = zip(_readings(column[y]), above, strict=True)
            if (
                column[y] != ""
                and not _is_word(column[y])
                and not any(starmap(_is_statistic, pairs))
            ):
                return False
        return True

    def _is_worded_like_data(self, y: int) -> bool:
        """Whether a word of the row, such as its status, is also in a row of data just above."""
        above = [row for row in range(max(0, y - _REACH_OF_FULL_ROWS), y) if row not in self.totals]
        worded = (column for column in self.table.columns if _is_word(column[y]))
        return any(column[row] == column[y] for column in worded for row in above)

    def _outweighs_rows_above(self, y: int) -> bool:
        """Whether some number is as great as the sum of the nearest rows that it would total.

        This quick test spares a long table the adding up of all its rows.
        """
        start = self.totals[-1] + 1 if self.totals else 0
        for x in self.numeric:
            column = self.table.columns[x]
            *above, own = map(_readings, column[max(start, y - 20) : y + 1])
            for number, *numbers in zip(own, *above, strict=True):
                if abs(number) * 1.001 >= abs(sum(filter(math.isfinite, numbers))):
                    return True
        return False

    def _above(self, y: int) -> Array:
        """The sum of all the rows above this one, worked out no further down than is needed."""
        done = len(self.running) - 1
        if y > done:
            stop = min(len(self.table), max(y, 2 * done))
            more = np.empty((stop - done, 2, len(self.numeric)))
            for n, x in enumerate(self.numeric):
                more[:, :, n] = list(map(_readings, self.table.columns[x][done:stop]))
            more[~(np.abs(more) < 1e100)] = 0
            self.running = np.concatenate([self.running, self.running[-1] + more.cumsum(axis=0)])
        return np.asarray(self.running[y])

    def _sum(self, y: int) -> _Sum:
        """The best account of a row as the sum of those below an earlier total, or of all."""
        own = self._above(y + 1) - self._above(y)
        filled = int((own != 0).any(axis=0).sum())
        reached = self._above(y) - self.set_aside_sums[-1]
        # Rows that are shown rounded add up to their total only roughly.
        is_whole = np.abs(own - own.round()) < 1e-6
        slack = np.where(is_whole, 1e-6, np.minimum(np.abs(own) * 1e-5, 0.05) + 1e-6)
        best = _Sum()
        for n in {0, *range(max(0, len(self.totals) - 20), len(self.totals) + 1)}:
            start = self.totals[n - 1] + 1 if n else 0
            rows = y - start - (len(self.totals) - n)
            sums = reached - (self._above(start) - self.set_aside_sums[n])
            agrees = (np.abs(sums - own) <= slack) & (own != 0)
            if rows and (columns := int(agrees.any(axis=0).sum())):
                digits = (f"{value:.9g}".replace(".", "") for value in own[agrees])
                is_no_chance = any(
                    len(d.lstrip("-0")) > 3 and len(d.strip("-0")) > 2 for d in digits
                )
                found = _Sum(rows, columns, columns == filled, is_no_chance)
                best = max(best, found, key=lambda s: (s.columns, s.rows))
        return best
