"""Columns of dates, as days since the year 1, and dates that do not fit the rest of their file."""

import datetime
import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from maintplan.days import EPOCH, day_number
from maintplan.inputs.table_options import TableOptions
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.reader import Reader
from maintplan.inputs.tables.roles import Role
from maintplan.inputs.tables.vocabulary import folded, meanings, word_key
from maintplan.life.arrays import Array
from maintplan.spelling import option
from maintplan.words import quoted

ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
_SERIAL_ZERO = {1900: datetime.date(1899, 12, 30), 1904: datetime.date(1904, 1, 1)}
_ISO = re.compile(r"(?:19(?!00)|2\d)\d\d-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_YEAR_ALONE = re.compile(r"(?:18|19|20)\d\d")
_UNIX_TIME = re.compile(r"(?:1\d{9}|[6-9]\d{8})(\d{3})?")  # 1989 to 2033, in seconds or thousandths
_NO_DATE = re.compile(r"[0./ :-]*|9999\D.*|99991231|\w+\W\w+\W9999\b.*")
_SUMMER_TIME = "CEST|MESZ|EEST|WEST|BST|[ECMP]DT|A[EC]DT|NZDT"
_ZONE = rf"(?:({_SUMMER_TIME})|Z|UTC|GMT|MEZ|MSK|[A-Z]{{1,3}}T|Uhr)?"
_CLOCK = re.compile(
    rf"(?:T|,? )(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?{_ZONE} ?"
    r"(?:([-+])(\d\d?):?(\d\d)?)?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"([^\W\d_]+(?:-feira)?)\.?,? (?:de[nr] )?")
_FIELD = r"(\d{1,4}|[^\W\d_]{3,12})(?:st|nd|rd|th|er|º)?"
_GAP = r"[-/., ]+(?:del? )?"
_DAY = re.compile(rf"{_FIELD}{_GAP}{_FIELD}{_GAP}(\d{{1,4}})\.?|(\d{{4}})(\d\d)(\d\d)")
_LONGEST = 80  # characters in a date with its weekday, time and zone
_YEAR = 365


def full_year(year: str) -> int:
    """Two digits are a year from 1969 to 2068."""
    return int(year) + (0 if len(year) > 2 else 1900 if int(year) >= 69 else 2000)


def with_century(text: str) -> str:
    """A cell of a column of years, whatever it holds."""
    return str(full_year(text)) if text.isdecimal() and len(text) <= 2 else text


def month_number(word: str) -> int | None:
    """The month of a name, or of three or more of its first letters that fit no other."""
    return _months().get(folded(word))


@cache
def _months() -> dict[str, int | None]:
    found: dict[str, int | None] = {}
    for name, month in meanings("months").items():
        for start in (name[:size] for size in range(3, len(name) + 1)):
            found[start] = int(month) if found.get(start, int(month)) == int(month) else None
    return found


class _Date(NamedTuple):
    """The three fields as written, the orders that they could be in, and the time of day."""

    fields: tuple[str, ...]
    orders: tuple[str, ...]
    clock: float

    def day(self, order: str) -> float:
        """The day's number, or NaN; `order` counts only where the form leaves it open."""
        order = self.orders[0] if len(self.orders) == 1 else order
        year, month, day = (self.fields[order.index(letter)] for letter in "ymd")
        try:
            date = datetime.date(full_year(year), month_number(month) or int(month), int(day))
        except ValueError:
            return math.nan
        is_real = 1900 < date.year < 3000 and len(year) in (2, 4)
        return date.toordinal() + self.clock if is_real else math.nan


def join_date_columns(reader: Reader[TableOptions], role: str = "date") -> None:
    """Where the year, the month and the day each have a column, make one date of them."""
    found = [reader.candidates(Role(name, name)) for name in ("year", "month", "day")]
    if role not in reader.chosen and role not in reader.roles and all(found):
        columns = [reader.column(xs[0]) for xs in found]
        months = (f"{month_number(text) or text}" for text in columns[1].texts)
        years = map(with_century, columns[0].texts)
        dates = [f"{y}/{m}/{d}" for y, m, d in zip(years, months, columns[2].texts, strict=True)]
        reader.join_columns(role, [xs[0] for xs in found], dates)


def read_days(
    reader: Reader[TableOptions],
    *roles: str,
    unended: Callable[[str], bool] | None = None,
) -> list[Array]:
    """These columns as days: NaN where faulty, and infinite where there is none.

    A date is needed in every row. With `unended`, the last role's cells may be empty, or hold a
    word for which it is true.
    """
    texts = {role: reader.texts(role) for role in roles}
    distinct = dict.fromkeys(text for column in texts.values() for text in column)
    others = [text for text in distinct if not _ISO.fullmatch(text)]
    open_dates = {t: d for t in others if (d := _parse(t)) and len(d.orders) > 1}
    order = _order(reader, roles, open_dates) if open_dates else "ymd"
    zero = _SERIAL_ZERO[reader.table.date_system].toordinal()
    reader.notes += _notes(others, zero)
    if open_dates and not reader.table.delimiter:
        _check_half_converted(reader, distinct)

    def day(text: str) -> float:
        found = _day(text, order, zero)
        return math.inf if math.isnan(found) and unended and unended(text) else found

    remedy = "write it as 2024-06-30" + (f", or {ORDERS[order]} as the rest" if open_dates else "")
    found = [mapped(column, day) for column in texts.values()]
    for role, days in zip(roles, found, strict=True):
        faulty = np.isnan(days) if unended and role == roles[-1] else ~np.isfinite(days)
        reader.refuse(faulty, role, f"{{cell}} is not a date; {remedy}")
    return found


def _notes(texts: list[str], zero: int) -> Iterable[str]:
    if any(map(_SERIAL.fullmatch, texts)):
        example = datetime.date(2024, 1, 1).toordinal() - zero
        yield f"five-digit dates are a spreadsheet's day numbers ({example} is 2024-01-01)"
    if any(map(_YEAR_ALONE.fullmatch, texts)):
        yield "a year alone is taken as its middle, 2 July"
    if any(map(_UNIX_TIME.fullmatch, texts)):
        yield "long numbers are seconds or milliseconds since 1970"


def _day(text: str, order: str, zero: int) -> float:
    if _ISO.fullmatch(text):  # a long log's every row may have its own time, and this is quick
        with suppress(ValueError):
            return day_number(datetime.datetime.fromisoformat(text))
    if _NO_DATE.fullmatch(text):
        return math.inf
    if _SERIAL.fullmatch(text):
        return zero + float(text.replace(",", "."))
    if _YEAR_ALONE.fullmatch(text):
        return datetime.date(int(text), 7, 2).toordinal()
    if unix := _UNIX_TIME.fullmatch(text):
        return EPOCH + int(text) / (86_400_000 if unix[1] else 86_400)
    return date.day(order) if (date := _parse(text)) else math.nan


def _parse(text: str) -> _Date | None:
    if len(text) > _LONGEST or _NO_DATE.fullmatch(text):
        return None
    text = " ".join(text.split())
    clock = _CLOCK.search(text)
    text = text[: clock.start() if clock else None].lower()
    match = _DAY.fullmatch(text) or _DAY.fullmatch(_without_weekday(text))
    if match is None:
        return None
    first, second, last = fields = tuple(filter(None, match.groups()))
    if first.isalpha():
        orders: tuple[str, ...] = ("mdy",)
    elif len(first) == 4:
        orders = ("ymd",)
    elif second.isalpha():
        orders = ("dmy",)
    else:
        orders = ("dmy", "mdy", "ymd") if len(first) == len(last) == 2 else ("dmy", "mdy")
    return _Date(fields, orders, _clock(clock) if clock else 0.0)


def _without_weekday(text: str) -> str:
    match = _WEEKDAY.match(text)
    key = word_key(match[1]) if match else ""
    is_weekday = len(key) > 1 and any(name.startswith(key) for name in meanings("weekdays"))
    return text[match.end() :] if match and is_weekday else text


def _clock(match: re.Match[str]) -> float:
    """The time as a fraction of a day, in UTC where an offset is given.

    A named zone is taken for the site's own, in which only summer time changes an age.
    """
    hour, minute, second, half, summer, sign, zone_hour, zone_minute = match.groups("0")
    if int(hour) > 24 or int(minute) > 59:
        return math.nan
    hours = int(hour) if half == "0" else int(hour) % 12 + 12 * (half.lower() == "pm")
    offset = (int(zone_hour) + int(zone_minute) / 60) * (-1 if sign == "-" else 1)
    if summer != "0":
        offset += 1
    return (hours + int(minute) / 60 + float(second.replace(",", ".")) / 3600 - offset) / 24


def _order(reader: Reader[TableOptions], roles: Sequence[str], dates: dict[str, _Date]) -> str:
    """The one order in which the dates make sense."""
    order = reader.options.date_order
    if order is None:
        days = {o: np.array([date.day(o) for date in dates.values()]) for o in ORDERS}
        possible = all("ymd" in date.orders for date in dates.values())
        if not (possible and ("-" in next(iter(dates)) or _may_lead_with_year(days))):
            del days["ymd"]
        invalid = {o: int(np.isnan(days[o]).sum()) for o in days}
        order, *rivals = [o for o in days if invalid[o] == min(invalid.values())]
        if reader.likely_order in (order, *rivals):
            order, rivals = reader.likely_order, []
        readings = np.array([days[o] for o in (order, *rivals)])
        if (differ := np.fmax.reduce(readings) > np.fmin.reduce(readings)).any():
            _ask_order(reader, roles, list(dates)[int(differ.argmax())], [order, *rivals])
    reader.notes.append(f"dates are {ORDERS[order]}")
    reader.date_order = order
    return order


def _may_lead_with_year(days: dict[str, Array]) -> bool:
    """Any 31/12/24 is also a day of 2031, so the year leads only if that makes better sense: the
    dates are past, and lie closer together or are far more recent."""
    leading, today = days["ymd"], datetime.date.today().toordinal()
    usual = min(days["dmy"], days["mdy"], key=lambda found: int(np.isnan(found).sum()))
    if np.isnan(usual).sum() > np.isnan(leading).sum():
        return True
    if np.isnan(leading).any() or leading.max() > today + _YEAR:
        return False
    closer = 3 * np.ptp(leading) < np.ptp(usual) and leading.max() > today - 15 * _YEAR
    return bool(
        closer or leading.max() > usual.max() + 10 * _YEAR or usual.max() > today + 2 * _YEAR
    )


def _ask_order(
    reader: Reader[TableOptions], roles: Sequence[str], text: str, orders: list[str]
) -> None:
    role = next(role for role in roles if text in reader.texts(role))
    message = (
        f"{quoted(text)} could be {' or '.join(ORDERS[o] for o in orders)}, and no other date "
        f"settles it; give {' or '.join(option('date_order', o) for o in orders)}"
    )
    reader.ask(message, role, reader.texts(role).index(text))
    reader.dates_in_doubt = True


def _check_half_converted(reader: Reader[TableOptions], texts: Iterable[str]) -> None:
    """A spreadsheet given foreign dates swaps day and month where it can, and leaves the rest."""
    days = [int(text[8:10]) for text in texts if re.match(r"\d{4}-\d\d-\d\d", text)]
    if len(days) >= 3 and max(days) <= 12:
        reader.warnings.append(
            "some dates are text, and the others all fall in the first 12 days of a month: the "
            "spreadsheet may have swapped their days and months. Check them against the source"
        )
