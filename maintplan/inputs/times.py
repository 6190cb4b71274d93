"""Calendar time beside running time, and amounts per unit of time.

With `usage`, a config's time unit measures running. Everything is converted to it on reading, so
the maths never sees a calendar.
"""

import re
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo

from maintplan.inputs.values import (
    DURATION,
    Converted,
    parse_duration,
    parse_number,
    split_duration,
    unit_name,
)
from maintplan.words import HOURS, NO_UNIT, quoted

_PER = re.compile(r"(.*?\S)\s*(?:/|\b(?:per|an?|each)\b)\s*([^\W\d_]+\.?)", re.IGNORECASE)
_YEARLY = re.compile(r"\s*\b(p\.?\s?a\.?|per annum|yearly|annually)$", re.IGNORECASE)


class PriceShare(Converted):
    """A share of the unit price for each time unit, where a plain number would be money."""


class BareRate(Converted):
    """Money that was given with no unit of time, and so is taken for each time unit."""


def _split_rate(value: Any) -> tuple[Any, str | None]:
    """The amount and the unit of "25%/year", "5000 per day" or "16 h a day"."""
    if isinstance(value, str) and (match := _PER.fullmatch(_YEARLY.sub("/year", value.strip()))):
        return match[1], match[2]
    return value, None


def parse_usage(value: Any, time_unit: str) -> float:
    """Read "16 h/day" or "250 km/day", as the running in one calendar day."""
    if isinstance(value, Converted):
        return value
    if time_unit == NO_UNIT or HOURS.get(time_unit, 0) > 1:
        found = "none is set" if time_unit == NO_UNIT else f"{time_unit} is calendar time"
        raise ValueError(
            f"needs a time_unit that measures running, such as hour or km, but {found}"
        )
    amount, per = _split_rate(value)
    if per is None or unit_name(per) not in HOURS:
        raise ValueError(
            f"{quoted(value)} needs a unit of time; write it as 16 h/day or 250 km/day"
        )
    daily = parse_duration(amount, time_unit) * 24 / HOURS[unit_name(per)]
    if not daily > 0 or daily * HOURS.get(time_unit, 0) > 24 * (1 + 1e-9):
        raise ValueError(f"must be above 0 and at most 24 hours a day, not {quoted(value)}")
    return daily


def parse_crew(value: Any) -> float:
    """Read "60 h/week", as the hours in a week. A day is one of five, Monday to Friday."""
    amount, per = _split_rate(value)
    if (unit := unit_name(per or "")) not in HOURS or not (
        hours := parse_duration(amount, "hour")
    ) > 0:
        raise ValueError(
            f"must be hours of work for a time, such as 60 h/week, not {quoted(value)}"
        )
    return hours * (5 if unit == "day" else HOURS["week"] / HOURS[unit])


def parse_calendar(value: Any, time_unit: str, usage: float | None) -> float:
    """Read a stretch of calendar time, as the running that `usage` a day gives in it."""
    if usage is None or isinstance(value, Converted):
        return parse_duration(value, time_unit)
    amount, unit = split_duration(value)
    if unit in HOURS:
        return amount * HOURS[unit] / 24 * usage
    if unit is None and amount:
        raise ValueError(
            f"is calendar time, so with `usage` it needs a unit; write it as {amount:g} days "
            f"or {amount:g} weeks"
        )
    return parse_duration(value, time_unit)


def parse_rate(value: Any, time_unit: str, usage: float | None) -> float:
    """Read money or a percentage per unit of calendar time; a bare number is per time unit."""
    if isinstance(value, Converted):
        return value
    read = _read_rate if type(value) is str else _read_rate.__wrapped__
    return read(value, time_unit, usage)


@lru_cache(maxsize=256)  # every row of a parts list inherits the same few
def _read_rate(value: Any, time_unit: str, usage: float | None) -> float:
    amount, per = _split_rate(value)
    is_share = isinstance(amount, str) and amount.endswith("%")
    number = parse_number(amount[:-1]) / 100 if is_share else parse_number(amount)
    if number < 0:
        raise ValueError(f"must be at least 0, not {quoted(value)}")
    if per:
        if usage is None and time_unit not in HOURS and unit_name(per) in HOURS:
            remedy = "set time_unit" if time_unit == NO_UNIT else "add `usage`"
            raise ValueError(f"{quoted(value)} cannot be converted to {time_unit}; {remedy}")
        number /= parse_calendar(f"1 {per}", time_unit, usage)
    elif is_share or (usage and number):
        raise ValueError(f"{quoted(value)} needs a unit of time; write it as {value}/year or /day")
    return PriceShare(number) if is_share else number if per else BareRate(number)


def clock(info: ValidationInfo) -> tuple[str, float | None]:
    """The time unit and the usage of the config that is being read."""
    context = info.context or {}
    return context.get("time_unit", NO_UNIT), context.get("usage")


def _money_rate(value: Any, info: ValidationInfo) -> float:
    if isinstance(rate := parse_rate(value, *clock(info)), PriceShare):
        raise ValueError(f"must be money, such as 5000/day, not {quoted(value)}")
    return rate


def _yearly_share(value: Any) -> Any:
    amount, per = _split_rate(value)
    if per and unit_name(per) != "year":
        raise ValueError(f"must be for a year, such as 8%, not {quoted(value)}")
    return amount


YEARLY = BeforeValidator(_yearly_share, json_schema_input_type=float | str)
CALENDAR = BeforeValidator(
    lambda value, info: Converted(parse_calendar(value, *clock(info))),
    json_schema_input_type=float | str,
)
CalendarTime = Annotated[float, Field(ge=0), DURATION, CALENDAR]
PositiveCalendarTime = Annotated[float, Field(gt=0), DURATION, CALENDAR]
MONEY_RATE = PlainValidator(_money_rate, json_schema_input_type=float | str)
HOLDING_RATE = PlainValidator(
    lambda value, info: parse_rate(value, *clock(info)), json_schema_input_type=float | str
)
USAGE = PlainValidator(
    lambda value, info: parse_usage(value, clock(info)[0]), json_schema_input_type=str
)
