"""Periods that a table totals by: the label of each gives its start and its length."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from maintplan.days import MONTH, Timeline, month_of
from maintplan.inputs.tables.dates import full_year, month_number
from maintplan.life.arrays import Array
from maintplan.spelling import option
from maintplan.words import count, quoted

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_MARKED = r"(?P<mark>q|w|wk|kw|cw|week|m|month|p)?[ .]?(?P<n>\d\d?)"
_LABELS = (
    re.compile(rf"(?:fy ?)?{_YEAR}[-/. _]*{_MARKED}"),
    re.compile(rf"{_MARKED}[-/., _]+{_YEAR}"),
    re.compile(r"(?P<name>[^\W\d_]{3,})[-/., _']*(?P<year>(?:19|20)?\d\d)"),
    re.compile(rf"{_YEAR}[-/., _]*(?P<name>[^\W\d_]{{3,}})\.?"),
    re.compile(rf"(?:fy ?)?{_YEAR}"),
)
_MONTH_AND_DAY = re.compile(r"([^\W\d_]{3,})\.?[-/ ]?(\d\d?)")


class Periods(NamedTuple):
    """The moment at which each label's period starts, on its timeline."""

    starts: dict[str, float]
    timeline: Timeline


def _parsed(label: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(label.lower()) for pattern in _LABELS)), None)


def without_strays(texts: list[str]) -> list[str]:
    """The labels of periods among these, if they are nearly all; else all the texts."""
    if not any(map(_parsed, texts[:20])):
        return texts
    labels = [text for text in texts if _parsed(text) and not text.isdecimal()]
    return labels if len(labels) >= 0.8 * len(texts) else texts


def labelled(labels: Sequence[str], period: float | None) -> Periods | None:
    """Periods such as "2024-03", "Mar 24", "2024-W09", "Q1 2024" or "2024"; None unless all are.

    `period` is their length in days, if the user gave it. Raises ValueError where that is needed,
    or does not fit.
    """
    if found := _days_without_year(labels, period):
        return found
    fields = {}
    for label in labels:
        if not (match := _parsed(label)):
            return None
        fields[label] = match.groupdict("")
    unnamed = [f for f in fields.values() if f.get("n") and f["mark"] in ("", "p")]
    highest = max((int(f["n"]) for f in unnamed), default=0)
    is_own = highest > 12 or any(f["mark"] for f in unnamed)
    if is_own and period and period not in (7, MONTH) and highest <= round(365 / period):
        return _numbered_in_years(fields, period)
    if highest == 13 and period != 7:
        ways = f"{option('period', '4 weeks')} or {option('period', 'week')}"
        raise ValueError(f"the periods, as {quoted(labels[-1])}, run to 13; give {ways}")
    return _on_the_calendar(fields, period, weekly=period == 7 or highest > 13)


def _on_the_calendar(
    fields: dict[str, dict[str, str]], period: float | None, weekly: bool
) -> Periods | None:
    try:
        found_all = {label: _start_and_length(f, weekly) for label, f in fields.items()}
    except ValueError:
        return None
    lengths = {length for _, length in found_all.values()}
    if len(lengths) > 1:
        raise ValueError("the periods differ in length; keep only the months, or only their totals")
    starts = {label: float(start.toordinal()) for label, (start, _) in found_all.items()}
    days = np.unique(list(starts.values()))
    length = max(lengths.pop(), spacing(days) if len(days) > 2 or period else 0)
    return Periods(starts, dated(days[0], length, period, totalled=True))


def _start_and_length(fields: dict[str, str], weekly: bool) -> tuple[datetime.date, float]:
    year, n, mark = full_year(fields["year"]), int(fields.get("n") or 1), fields.get("mark", "")
    if name := fields.get("name"):
        return datetime.date(year, month_number(name) or 0, 1), MONTH
    if not fields.get("n"):
        return datetime.date(year, 1, 1), 12 * MONTH
    if "w" in mark or (weekly and mark in ("", "p")):
        return datetime.date.fromisocalendar(year, 1, 1) + datetime.timedelta(weeks=n - 1), 7
    if mark == "q":
        return datetime.date(year, 3 * n - 2, 1), 3 * MONTH
    return datetime.date(year, n, 1), MONTH


def _numbered_in_years(fields: dict[str, dict[str, str]], period: float) -> Periods:
    """A site's own periods, such as 13 of four weeks, are counted from its first year's start."""
    in_a_year = round(365 / period)
    first = min(int(f["year"]) for f in fields.values())
    starts = {
        label: float((int(f["year"]) - first) * in_a_year + int(f.get("n") or 1))
        for label, f in fields.items()
    }
    return Periods(starts, Timeline(min(starts.values()), period, dated=False, totalled=True))


def _days_without_year(labels: Sequence[str], period: float | None) -> Periods | None:
    """ "Jan 06, Jan 13, Jan 20" are weeks, where "Jan 23, Jan 24, Jan 25" are months or years."""
    matches = [_MONTH_AND_DAY.fullmatch(label) for label in labels]
    dates = [(month_number(m[1]) or 0, int(m[2])) for m in matches if m]
    if len(dates) < max(len(labels), 2 if period else 3):
        return None
    in_order = list(zip(dates, labels, strict=True))
    orders = (in_order, in_order[::-1], sorted(in_order))
    for year, order in product((2023, 2024), orders):  # a leap year's February is tried too
        with suppress(ValueError):
            days = np.array([datetime.date(year, *date).timetuple().tm_yday for date, _ in order])
            steps = np.diff(days) % (365 + (year == 2024))
            step = math.gcd(*steps.tolist())
            is_daily = (steps == 1).all() and (len(days) > 12 or period == 1)
            if is_daily or (step in (7, 14, 28) and np.median(steps) == step and steps.sum() < 366):
                length = _obeyed(step, period)
                numbers = 1 + np.append(0, steps.cumsum()) / length
                starts = {label: n for (_, label), n in zip(order, numbers.tolist(), strict=True)}
                return Periods(starts, Timeline(1, length, dated=False, totalled=True))
    return None


def _obeyed(length: float, period: float | None) -> float:
    """The user's period, which may be shorter than the spacing if some had no issue at all."""
    times = length / period if period else 1
    if not math.isclose(times, max(round(times), 1)):
        raise ValueError(
            f"the dates are not {count(period or 0, 'day')} apart; leave out {option('period')}, "
            "which is for periods without dates"
        )
    return period or length


def dated(first: float, length: float, period: float | None, totalled: bool) -> Timeline:
    """The timeline of dates that are `length` days apart, or whole multiples of that."""
    totalled = totalled or (period or 1) > 1
    length = _obeyed(length, period)
    return Timeline(first, length if totalled else 1.0, totalled=totalled)


def numbered(first: float, period: float | None, label: str) -> Timeline:
    if period is None:
        example = "month" if month_number(label[:3]) else "year" if label[:2] == "FY" else "week"
        raise ValueError(
            f"the periods, as under {quoted(label)}, have no dates; say how long one is, as in "
            + option("period", example)
        )
    return Timeline(first, period, dated=False, totalled=True)


def spacing(days: Array) -> float:
    """The longest period, in days, that these distinct and sorted days are whole periods apart."""
    months = month_of(days)
    at_an_end = (month_of(days - 1) < months) | (month_of(days + 1) > months)
    if len(days) > 1 and at_an_end.all() and np.diff(months).all():
        return math.gcd(*np.diff(months).tolist()) * MONTH
    return float(math.gcd(*np.diff(days).astype(int).tolist()) or 1)


def period_columns(headers: Sequence[str], others: Sequence[int]) -> list[int]:
    """Those of the `others` whose headers have the commonest form with a number or a month."""

    def form(header: str) -> str:
        named = re.sub(r"([^\W\d_]{3,})\.?", lambda m: "1" if month_number(m[1]) else m[0], header)
        return re.sub(r"\d+", "#", named.lower())

    forms = {x: form(headers[x]) for x in others if not re.search(r"(?i)total|sum", headers[x])}
    common = Counter(form for form in forms.values() if "#" in form).most_common(1)
    if not common or common[0][1] < 3:
        return []
    words = re.sub(r"[\W_]", "", common[0][0])  # dates may be written in several ways
    marks = min(common[0][0].count("#"), 2)
    return [
        x
        for x, found in forms.items()
        if re.sub(r"[\W_]", "", found) == words and min(found.count("#"), 2) == marks
    ]
