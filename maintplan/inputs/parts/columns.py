"""Which config key each column of a parts list holds, and its cells as that key's values."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any
from unicodedata import normalize

from maintplan.errors import Fault, InputError
from maintplan.inputs.lifetime import READING_KEYS
from maintplan.inputs.preferences import CRITERIA, GOAL_ALIASES
from maintplan.inputs.schema import is_duration, keys
from maintplan.inputs.tables import Table, with_plain_numbers
from maintplan.inputs.values import plain
from maintplan.words import closest, listing, quoted

_SPELLINGS = {
    "name": "part, part name, part number, part no, part id, item, item number, sku, material",
    "units": "positions, units in service",
    "costs.preventive": "preventive cost, planned cost, pm cost",
    "costs.corrective": "corrective cost, failure cost, unplanned cost, cm cost",
    "downtime.preventive": "preventive downtime, planned downtime",
    "downtime.corrective": "corrective downtime, failure downtime",
    "lifetime.shape": "weibull shape, beta",
    "lifetime.scale": "weibull scale, eta",
    "lifetime.location": "weibull location, failure-free period",
    "lifetime.rate": "rate, failure rate",
    "lifetime.mean": "mean life, mtbf, mttf",
    "lifetime.part": "records part",
    "shocks.rate": "shock rate",
    "shocks.growth": "shock growth",
    "spares.unit_price": "price",
    "spares.min_order": "minimum order, moq",
    **{f"intervals.{end}": f"interval {end}" for end in ("from", "to", "step")},
    **{
        f"limits.{name}.{side}": f"{side} {name}, {side}imum {name}, {name} {side}"
        for name in CRITERIA
        for side in ("min", "max")
    },
    **{
        f"goals.{name}.target": f"{alias}, goals {alias}, goals {name}, {name} goal, goal {name}"
        for alias, name in GOAL_ALIASES.items()
    },
    **{f"weights.{name}": f"{name} weight, weight {name}" for name in CRITERIA},
}
_REMARKS = frozenset(
    ("note", "notes", "comment", "comments", "remarks", "supplier", "manufacturer")
)
_TEXTS = (
    *("name", "description", "time_unit", "currency", "policy", "formulas", "priorities"),
    *(f"lifetime.{key}" for key in ("distribution", "records", "part", *READING_KEYS)),
)
_MONEY = re.compile(r"costs\.|.*(_cost|price|budget)(\.target)?$")
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]")
_SYMBOLS = "$€£¥"


@dataclass(frozen=True)
class Column:
    """A cell is "" where the row takes the default."""

    key: str
    header: str
    cells: Sequence[Any]


@cache
def durations() -> frozenset[str]:
    return frozenset(key for key, field in keys() if is_duration(field))


@cache
def _spellings() -> dict[str, str]:
    """Each spelling of a header, with its key. A key's last word serves where it is unique."""
    every = [key for key, _ in keys() if not re.match(r"goals\.g\d", key)]
    leaves = [k for k in every if k == "intervals" or not any(o.startswith(k + ".") for o in every)]
    ends = [key.rpartition(".")[2] for key in leaves]
    found = {key: key for key in leaves}
    for key, end in zip(leaves, ends, strict=True):
        # In a storeroom, "location" is more often a bin than a Weibull parameter.
        settled = key.startswith(("spares.", "shocks.", "lifetime.")) and end != "location"
        if settled and ends.count(end) == 1 and end not in (*READING_KEYS, "part"):
            found[end] = key
    return found | {word: key for key, words in _SPELLINGS.items() for word in words.split(", ")}


@cache
def _plain_spellings() -> dict[str, str]:
    return {plain(spelling): key for spelling, key in _spellings().items()}


def _meaning(header: str) -> tuple[str | None, str]:
    """The key of a header, and the unit in its brackets."""
    match = _WITH_UNIT.fullmatch(normalize("NFKC", header))
    name, unit = match.groups() if match else (header, "")
    return _plain_spellings().get(plain(name)), unit.strip()


def is_header(text: str) -> bool:
    return _meaning(text)[0] is not None


def read_columns(
    table: Table, ignore: Collection[str], decimal: str | None, currency: str
) -> tuple[list[Column], list[str]]:
    """The columns that hold settings, and the headers of those that hold mere remarks."""
    ignored = set(map(plain, ignore))
    found: dict[str, int] = {}
    remarks, faults = [], []
    for x, header in enumerate(table.headers):
        key, unit = _meaning(header)
        if plain(header) in ignored:
            continue
        if key is None and plain(header) in _REMARKS:
            remarks.append(header)
        elif problem := _header_problem(header, key, unit, currency):
            faults.append(Fault(problem, table.place(), header))
        elif key in found:
            message = f"gives {key}, as {quoted(table.headers[found[key]])} does; --ignore one"
            faults.append(Fault(message, table.place(), header))
        elif key:
            found[key] = x
    if "name" not in found:
        faults.append(Fault("no column names the parts; add one headed Name", table.place()))
    if faults:
        raise InputError(*faults)
    numeric = [x for key, x in found.items() if key not in (*_TEXTS, "intervals")]
    table = with_plain_numbers(table, numeric, decimal)
    _check_one_currency(table, [x for key, x in found.items() if _MONEY.match(key)])
    columns = [Column(k, table.headers[x], _cells(table, x, k, currency)) for k, x in found.items()]
    return columns, [*table.notes, *[f"not used: {listing(remarks)}"] * bool(remarks)]


def _header_problem(header: str, key: str | None, unit: str, currency: str) -> str | None:
    if key is None:
        match = closest(header, (s.replace("_", " ") for s in _spellings()))
        guess = (
            f"did you mean '{match}'? If not,"
            if match
            else "use a key such as spares.lead_time, or"
        )
        return f"unknown header; {guess} pass over it with --ignore {quoted(header)}"
    if not unit or key in durations() or key in _TEXTS or unit == "%":
        return None
    is_currency = unit in _SYMBOLS or (
        unit.upper() == currency.upper() if currency else unit.isupper()
    )
    if _MONEY.match(key) and is_currency:
        return None
    return f"the unit {quoted(unit)} cannot be converted; give {key} in the config's own units"


def _check_one_currency(table: Table, money: list[int]) -> None:
    texts = (c for x in money for c in (table.headers[x], *table.columns[x]) if isinstance(c, str))
    joined = "".join(texts)
    if len(symbols := [symbol for symbol in _SYMBOLS if symbol in joined]) > 1:
        message = f"costs are in {listing(symbols)}, which do not add up; use one currency"
        raise InputError(Fault(message, table.source))


def _cells(table: Table, x: int, key: str, currency: str) -> Sequence[Any]:
    if key in _TEXTS:
        return table.texts(x)
    cells, unit = table.columns[x], _meaning(table.headers[x])[1]
    if _MONEY.match(key):
        bare = (c.strip(_SYMBOLS) or c if isinstance(c, str) else c for c in cells)
        return [c.removesuffix(currency) or c if isinstance(c, str) else c for c in bare]
    if key == "intervals":
        return [_intervals(text, unit) for text in table.texts(x)]
    return [_with_unit(text, unit) for text in table.texts(x)] if unit else cells


def _with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit and text[-1:].isdigit() else text


def _intervals(text: str, unit: str) -> Any:
    """Read "10; 20; 30", "[10, 20, 30]" or "10:30:10". "10,20" is left to be refused."""
    if text.count(":") == 2 and "{" not in text:
        ends = (_with_unit(end.strip(), unit) for end in text.split(":"))
        return dict(zip(("from", "to", "step"), ends, strict=True))
    tight = text.count(",") > 1 and not re.search(r"[;|]|,\s|,0\d", text)
    items = re.split("," if tight else r"[;|]|,\s", text.strip("[] "))
    return [_with_unit(item.strip(), unit) for item in items] if text else ""
