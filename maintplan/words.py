"""How numbers and units are written, so that every message and page writes them alike."""

import difflib
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

HOURS = {
    "second": 1 / 3600,
    "minute": 1 / 60,
    "hour": 1.0,
    "day": 24.0,
    "week": 168.0,
    "month": 730.0,
    "year": 8760.0,
}
NO_UNIT = "time unit"
_PARTICULARS = re.compile(rf"\([^()]*\)|(?<!\w)'[^']*'|[\d,.-]*\d( ({'|'.join(HOURS)})s?\b)?")


def number(value: float, digits: int = 4) -> str:
    """Round to `digits` significant digits, but never drop one before the decimal point."""
    if not math.isfinite(value):
        return "unbounded"
    if value == 0:
        return "0"
    if not 1e-6 <= abs(value) < 1e13:
        return f"{value:.{digits}g}"
    text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def duration(value: float) -> str:
    """Write a duration in full if it was typed so, and to four digits if it was converted."""
    return number(value, 9 if abs(float(f"{value:.9g}") - value) <= 1e-14 * abs(value) else 4)


def apart(a: float, b: float) -> tuple[str, str]:
    """Write two numbers with enough digits to show that they differ."""
    digits = next((d for d in range(4, 13) if number(a, d) != number(b, d)), 4)
    return number(a, digits), number(b, digits)


def column(values: Iterable[float], digits: int = 4) -> list[str]:
    """Write numbers with the same decimals, so that they line up in a table."""
    values = list(values)
    sizes = [abs(v) for v in values if v and math.isfinite(v)]
    if sizes and min(sizes) < 1e-6:
        return [f"{v:.{digits}g}" if math.isfinite(v) else number(v) for v in values]
    if not sizes or min(sizes) < max(1e-4, max(sizes) / 1e4) or max(sizes) >= 1e13:
        return [number(v, digits) for v in values]
    decimals = max(0, digits - 1 - math.floor(math.log10(min(sizes))))
    if all(float(size).is_integer() for size in sizes):
        decimals = 0
    return [f"{v:,.{decimals}f}" if math.isfinite(v) else number(v) for v in values]


def percent(fraction: float, decimals: int = 1) -> str:
    """Write a fraction as a percentage that is never rounded to 0% or 100% in silence."""
    edge = min(abs(fraction), abs(1 - fraction))
    if edge == 0:
        return f"{fraction:.0%}"
    needed = math.ceil(-math.log10(edge * 100)) if math.isfinite(edge) else 0
    if needed > 4:
        return "<0.0001%" if abs(fraction) < 0.5 else ">99.9999%"
    return f"{fraction:,.{max(decimals, needed)}%}"


def rounded_up(value: float) -> str:
    """Write a threshold so that typing it back meets it: no separators, and never below it."""
    decimals = max(0, 5 - math.floor(math.log10(value))) if value > 0 else 0
    return f"{math.ceil(value * 10**decimals) / 10**decimals:.15g}"


def whole_if_it_is(value: float) -> float:
    """An amount of stock as an int, unless it has a fraction."""
    return int(rounded) if (rounded := round(float(value), 9)).is_integer() else rounded


def amount(value: float) -> str:
    """A stock in full: "1,200", or "0.75" for goods that come in fractions."""
    return number(value, 9)


def count(n: float, noun: str) -> str:
    """Write "1 part" or "1,200 parts"."""
    return f"{number(n)} {noun}{'' if number(n) == '1' else 's'}"


def listing(items: Iterable[str], last: str = "and", most: int | None = None) -> str:
    """Write "a, b and c"; or, where there are over `most`, "a, b and 7 more"."""
    shown = list(items) or [""]
    if most and len(shown) > most:
        shown[most:] = [f"{len(shown) - most:,} more"]
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if shown[1:] else shown[0]


def some_names(names: Iterable[str], most: int = 3) -> str:
    """Write "'A', 'B', 'C' and 2 more"."""
    return listing(map(quoted, names), most=most)


def named(names: Sequence[str], noun: str) -> str:
    """Write "5 parts ('A', 'B', 'C' and 2 more)"."""
    return f"{count(len(names), noun)} ({some_names(names)})"


def short_list(warnings: list[str], remedy: str, most: int = 8) -> tuple[str, ...]:
    """Cut a long list of warnings short, saying where the rest are."""
    if len(warnings) <= most:
        return tuple(warnings)
    return (*warnings[:most], f"{count(len(warnings) - most, 'more warning')}; {remedy}.")


def once_each(warnings: Iterable[tuple[str, str]]) -> list[str]:
    """Parts' warnings, each with its part's name, as one for each kind. Those of a kind differ only
    in their figures and names, and the first stands for all."""
    kinds: dict[str, dict[str, str]] = {}
    for name, warning in warnings:
        kind = re.sub(r"s\b", "", _PARTICULARS.sub("", warning))
        while kinds.setdefault(kind, {}).setdefault(name, warning) != warning:
            kind += "+"  # one part's second is no repeat of its first
    found = []
    for own in kinds.values():
        (first, warning), *others = own.items()
        whose = named(list(own), "part") if others else first
        whose += f", such as {first}" if any(each != warning for _, each in others) else ""
        found.append(f"{whose}: {warning}" if whose else warning)
    return found


def distribution_title(distribution: str) -> str:
    """A distribution's name in a sentence."""
    return {"weibull": "Weibull", "loglogistic": "log-logistic"}.get(distribution, distribution)


def parameter_list(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {number(value)}" for name, value in values.items())


def quoted(value: object) -> str:
    """Quote what the user typed, cut short if it is long."""
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is probably a misspelling of."""
    by_lower = {k.lower(): k for k in known}
    matches = difflib.get_close_matches(word.lower()[:100], by_lower, n=1, cutoff=0.7)
    return by_lower[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown word: the likely spelling, else the choices."""
    known = list(known)
    if match := closest(word, known):
        return f"did you mean '{match}'?"
    return "use " + listing(known, "or", most=24)


@dataclass(frozen=True)
class Labels:
    """The labels of a config's time and money. `usage` is the running in one calendar day."""

    time_unit: str = NO_UNIT
    currency: str = ""
    usage: float | None = None

    @property
    def times(self) -> str:
        """The plural: "days", but "km"."""
        return self.time_unit + ("s" if self.time_unit in (*HOURS, NO_UNIT) else "")

    @property
    def _one(self) -> str:
        """The singular: "cycle" for the label "cycles"."""
        return self.time_unit.removesuffix("s") if len(self.time_unit) > 3 else self.time_unit

    @property
    def rate_unit(self) -> str:
        return f"{self.currency or 'cost'}/{self._one}"

    def time(self, value: float, digits: int | None = None) -> str:
        text = number(value, digits) if digits else duration(value)
        return f"{text} {self._one if text == '1' else self.times}"

    def period(self, value: float) -> str:
        """A horizon: "1 year" reads better than "52.14 weeks"."""
        years = value * self.hours / HOURS["year"]
        whole = years > 0.5 and abs(years - round(years)) < 1e-9
        return count(round(years), "year") if whole else self.calendar(value, 4)

    @property
    def hours(self) -> float:
        """The calendar hours in one time unit; 0 where nothing links it to the calendar."""
        return 24 / self.usage if self.usage else HOURS.get(self.time_unit, 0.0)

    @property
    def year(self) -> float:
        """The time units in a calendar year."""
        return HOURS["year"] / self.hours

    def calendar(self, value: float, digits: int = 3) -> str:
        """A time that passes on the calendar, such as a lead time."""
        return self.span(value, digits) if self.usage else self.time(value, digits)

    def span(self, value: float, digits: int = 3) -> str:
        """A calendar time in whichever unit suits its size."""
        if not (hours := value * self.hours):
            return self.time(value, digits)
        unit = next((u for u in ("year", "week", "day") if hours >= 2 * HOURS[u] - 1e-6), "hour")
        return Labels(unit).time(hours / HOURS[unit], digits)

    def interval(self, value: float, digits: int | None = None) -> str:
        """A replacement interval, with its length on the calendar where that differs."""
        if math.isinf(value):
            return "running to failure"
        return self.time(value, digits) + (f" (about {self.calendar(value)})" if self.usage else "")

    def money(self, value: float) -> str:
        return f"{number(value)} {self.currency}".strip() if math.isfinite(value) else "unbounded"

    def at_least(self, money: float) -> str:
        return f"{rounded_up(money)} {self.currency}".strip()

    def calendar_rate(self, value: float) -> str:
        """Money for each time unit, as so much a day where the time unit measures running."""
        return f"{self.money(value * self.usage)} per day" if self.usage else self.rate(value)

    def rate(self, value: float) -> str:
        return self.money(value) + (f" per {self._one}" if math.isfinite(value) else "")


def flow_yaml(value: object, scalar: Callable[[Any], str]) -> str:
    """Mappings and lists as one line of YAML, with `scalar` writing what they hold."""
    if isinstance(value, dict):
        pairs = (f"{scalar(key)}: {flow_yaml(item, scalar)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return f"[{', '.join(flow_yaml(item, scalar) for item in value)}]"
    return scalar(value)


def yaml_scalar(value: object) -> str:
    text = "true" if value is True else str(value)
    bare = all(letter.isalnum() or letter in " _-." for letter in text)
    return text if bare else "'" + text.replace("'", "''") + "'"


def not_a_formula(text: str) -> str:
    """With an apostrophe before it, if a spreadsheet would run it."""
    return "'" + text if text.lstrip(" ").startswith(tuple("=+-@\t\r\n")) else text


def config_key(key: str, value: object) -> str:
    """As a message names it: alone, or with the value that it should have."""
    return key if value is None else f"`{key}: {flow_yaml(value, yaml_scalar)}`"
