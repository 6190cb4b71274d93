"""Numbers, durations and words as people type them, and the schema types that read them."""

import datetime
import math
import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from numbers import Real
from typing import Annotated, Any, TypeVar
from unicodedata import normalize

from pydantic import BeforeValidator, Field, ValidationInfo

from maintplan.errors import Fault, InputError
from maintplan.life.base import LARGEST
from maintplan.spelling import option
from maintplan.words import HOURS, NO_UNIT, quoted, suggestion

T = TypeVar("T")

_DECIMAL = r"[-+]?(?:\d[\d_]*(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_FRACTION = re.compile(rf"({_DECIMAL})\s*/\s*({_DECIMAL})")
_DURATION = re.compile(rf"({_DECIMAL}(?:/\d+)?)\s*([^\W\d_].*)")
_YES = ("true", "yes", "y", "on", "1")
_SHORT = {
    **dict.fromkeys(("s", "sec", "secs"), "second"),
    **dict.fromkeys(("min", "mins"), "minute"),
    **dict.fromkeys(("h", "hr", "hrs"), "hour"),
    "d": "day",
    **dict.fromkeys(("w", "wk", "wks"), "week"),
    **dict.fromkeys(("mo", "mos", "mth", "mths"), "month"),
    **dict.fromkeys(("y", "yr", "yrs"), "year"),
}


def parse_number(value: Any) -> float:
    """Read 12, "1e6", "1_000" or "1/3". A comma is refused: it has two readings."""
    if type(value) is not str and (isinstance(value, bool) or not isinstance(value, Real)):
        raise ValueError(f"must be a number, not {quoted(value)}")
    try:
        number = float(value)
    except (ValueError, OverflowError):
        number = _parse_spelt(str(value).strip().replace("\u2212", "-"))
    if number and not 1 / LARGEST <= abs(number) <= LARGEST:
        raise ValueError(f"must be a finite number of ordinary size, not {quoted(value)}")
    return number


def _parse_spelt(text: str) -> float:
    if re.fullmatch(_DECIMAL, text):
        return float(text.replace("_", ""))
    if match := _FRACTION.fullmatch(text):
        top, bottom = (float(part.replace("_", "")) for part in match.groups())
        return top / bottom if bottom else math.inf
    if text.endswith("%"):
        raise ValueError(f"must be an amount, not a percentage such as {quoted(text)}; work it out")
    if re.search(r"\d[, ']\d", text):
        raise ValueError(
            f"{quoted(text)} has a decimal comma or a thousands separator; "
            "write numbers like 2.5 and 30000"
        )
    raise ValueError(f"must be a number such as 2.5, not {quoted(text)}")


def parse_share(value: Any) -> float:
    """Read 0.95 or "95%"."""
    if isinstance(value, str) and value.rstrip().endswith("%"):
        return parse_number(value.rstrip()[:-1]) / 100
    if 1 < (share := parse_number(value)) <= 100:
        raise ValueError(f"must be at most 1; write {share:g}% or {share / 100:g}")
    return share


def parse_whole(value: Any) -> int:
    number = parse_number(value)
    if not number.is_integer() or abs(number) > 1e15:
        raise ValueError(f"must be a whole number of at most 15 digits, not {quoted(value)}")
    return int(number)


def parse_text(value: Any) -> str:
    if type(value) is str and value.isascii():
        return value.strip()
    if isinstance(value, (dict, list)):
        raise ValueError(f"must be text, not {quoted(value)}; put quotes round it")
    return str(value).strip().encode("utf-8", "replace").decode()


def unit_name(value: Any) -> str:
    """Spell a known time unit the one way ("Hrs" is "hour"); leave any other label alone."""
    return _unit_name(parse_text(value))


@lru_cache(maxsize=256)
def _unit_name(label: str) -> str:
    word = normalize("NFKC", label).lower().removesuffix(".")
    return next((u for u in (word.removesuffix("s"), _SHORT.get(word)) if u in HOURS), label)


class Converted(float):
    """A time or a rate that is already in the config's time unit."""


def split_duration(value: Any) -> tuple[float, str | None]:
    """The number in "6 h" or in 6, and its unit if it has one."""
    if isinstance(value, str) and not value[-1:].isdigit():
        return _split_worded(value)
    return parse_number(value), None


def _is_range(amount: str, unit: str) -> bool:
    """Whether "2/3 weeks" means two to three. A fraction is written "2/3 week", or "3/4 hours"."""
    if not (match := re.fullmatch(r"(\d{1,9})/(\d{1,9})", amount)):
        return False
    low, high = map(int, match.groups())
    is_odd = math.gcd(low, high) > 1 or HOURS.get(unit_name(unit), 0) > 1
    return unit.endswith("s") and low < high <= 2 * low and is_odd


@lru_cache(maxsize=256)  # every row of a parts list inherits the same few
def _split_worded(value: str) -> tuple[float, str | None]:
    match = _DURATION.fullmatch(value.strip())
    if match and _is_range(*match.groups()):
        raise ValueError(f"{quoted(value)} reads as a range; give one figure, such as 3 weeks")
    return (parse_number(match[1]), unit_name(match[2])) if match else (parse_number(value), None)


def parse_duration(value: Any, time_unit: str, usage: float | None = None) -> float:
    """Read a number in `time_unit`, or "6 h" or "2 weeks" converted to it.

    With `usage`, the running in one day, days and longer units are calendar time.
    """
    number, unit = split_duration(value)
    if unit is None or unit.lower().removesuffix("s") == time_unit.lower().removesuffix("s"):
        return number
    if usage and HOURS.get(unit, 0) > 1:
        return number * HOURS[unit] / 24 * usage
    if time_unit == NO_UNIT:
        raise ValueError(f"{quoted(value)} cannot be converted: set time_unit, or drop the unit")
    if time_unit not in HOURS:
        other = ", or add `usage`" if unit in HOURS and not usage else ""
        raise ValueError(
            f"{quoted(value)} cannot be converted to {time_unit}; give it in {time_unit}{other}"
        )
    if unit not in HOURS:
        raise ValueError(f"{quoted(unit)} cannot be converted; {suggestion(unit, HOURS)}")
    return number * HOURS[unit] / HOURS[time_unit]


def duration_in_context(value: Any, info: ValidationInfo) -> float:
    context = info.context or {}
    return parse_duration(value, context.get("time_unit", NO_UNIT), context.get("usage"))


def parse_moment(value: Any) -> datetime.date:
    """A date in a setting, with its time of day if it has one."""
    try:
        moment = datetime.datetime.fromisoformat(parse_text(value))
    except ValueError:
        raise ValueError(f"must be a date written as 2024-06-30, not {quoted(value)}") from None
    return moment if moment.time() != datetime.time() else moment.date()


def parse_date(value: Any) -> datetime.date:
    """A day that times are measured up to, which a system's 9999-12-31 cannot be."""
    date = datetime.date.fromordinal(parse_moment(value).toordinal())
    if not 1900 < date.year < 3000:
        raise ValueError(f"must be in the years 1901 to 2999, not {quoted(value)}")
    return date


def parse_switch(value: Any) -> bool:
    word = str(value).strip().lower().removesuffix(".0")
    if word not in (*_YES, "false", "no", "n", "off", "0"):
        raise ValueError(f"must be true or false, not {quoted(value)}")
    return word in _YES


def parse_option(value: Any, name: str, parse: Callable[[Any], T]) -> T | None:
    """The value of the option with this keyword, or None where it was left out."""
    try:
        return None if value is None else parse(value)
    except ValueError as error:
        raise InputError(Fault(str(error), option(name))) from None


def as_typed(value: Any) -> Any:
    """A private copy of a caller's value, in the plain types that YAML gives."""
    if isinstance(value, Mapping):
        return {key: as_typed(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [as_typed(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def plain(word: str) -> str:
    """A word without case, spaces or punctuation: "Log-Logistic" is "loglogistic"."""
    return re.sub(r"[\W_]+", "", normalize("NFKC", word).casefold())


def chooser(choices: Iterable[str], **aliases: str) -> Callable[[Any], str]:
    """A reader of one of `choices`, in any letter case and with any separators."""
    choices = tuple(choices)
    known = {plain(c): c for c in choices} | {plain(a): c for a, c in aliases.items()}

    def choose(value: Any) -> str:
        if value in choices:
            return str(value)
        if (choice := known.get(plain(str(value)))) is None:
            raise ValueError(f"{quoted(value)} is not known; {suggestion(str(value), choices)}")
        return choice

    return choose


def one_of(*choices: str, **aliases: str) -> BeforeValidator:
    """The annotation for a `str` field that holds one of `choices`."""
    words = [*choices, *aliases]  # an enum cannot ignore letter case, so it lists the capitals too
    schema = Annotated[str, Field(json_schema_extra={"enum": [*words, *map(str.title, words)]})]
    return BeforeValidator(chooser(choices, **aliases), json_schema_input_type=schema)


BARE = Annotated[float, Field(ge=0)] | str
"""For the JSON Schema: one amount or time, in place of a mapping."""

NUMBER = BeforeValidator(parse_number, json_schema_input_type=float | str)
SHARE = BeforeValidator(parse_share, json_schema_input_type=float | str)
WHOLE = BeforeValidator(parse_whole, json_schema_input_type=int | str)
DURATION = BeforeValidator(duration_in_context, json_schema_input_type=float | str)

Text = Annotated[str, BeforeValidator(parse_text, json_schema_input_type=str | float)]
TimeUnit = Annotated[str, Field(min_length=1), BeforeValidator(unit_name)]
Switch = Annotated[bool, BeforeValidator(parse_switch, json_schema_input_type=bool | str)]
Number = Annotated[float, NUMBER]
Positive = Annotated[float, Field(gt=0), NUMBER]
NonNegative = Annotated[float, Field(ge=0), NUMBER]
Fraction = Annotated[float, Field(ge=0, le=1), SHARE]
Count = Annotated[int, Field(ge=1), WHOLE]
Duration = Annotated[float, Field(ge=0), DURATION]
PositiveDuration = Annotated[float, Field(gt=0), DURATION]
