"""Columns of ages, counts and costs, and the unit that the ages are in."""

import math
import re

import numpy as np

from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import Cell, as_text, column
from maintplan.inputs.tables.arrays import mapped, numbers_in
from maintplan.inputs.tables.money import distinct_currencies, split_amount
from maintplan.inputs.tables.numbers import with_plain_numbers
from maintplan.inputs.tables.table import NOT_CALCULATED
from maintplan.inputs.tables.units import age_unit, age_unit_of, is_headed
from maintplan.inputs.values import parse_duration, plain
from maintplan.life.arrays import Array
from maintplan.life.base import LARGEST
from maintplan.spelling import option
from maintplan.words import HOURS, NO_UNIT, Labels, count, listing

_WITH_UNIT = re.compile(r"[\d.]+(?:e[-+]\d+)? *([^\W\d]+)")


def file_unit(reader: RecordsReader, role: str) -> str | None:
    """The unit that the options, the header or every cell gives for a column's ages."""
    if unit := reader.options.age_unit or age_unit_of(reader.header(role)):
        return unit
    found = (_WITH_UNIT.fullmatch(as_text(c)) for c in reader.cells(role) if c != "")
    first = next(found, None)
    return (age_unit(first[1]) or first[1]) if first and all(found) else None


def units(reader: RecordsReader, role: str, wanted: str | None) -> tuple[str, str]:
    """The unit of the results, and that of the file's bare numbers."""
    stated = file_unit(reader, role) or file_unit(reader, role.replace("upper", "lower"))
    if not reader.options.age_unit and (x := _unit_column(reader)) is not None:
        reader.roles["unit"] = x
        stated = age_unit(reader.texts("unit")[0])
    unit = wanted if wanted and wanted != NO_UNIT else stated or NO_UNIT
    if not stated and unit != NO_UNIT:
        reader.notes.append(f"ages taken to be in {Labels(unit).times}")
    return unit, stated or unit


def _unit_column(reader: RecordsReader) -> int | None:
    """A column that gives each row's unit."""
    for x in reader.unused:
        headed = is_headed(reader.headers[x], "age_unit")
        if headed and all(map(age_unit, set(reader.table.texts(x)))):
            return x
    return None


def read_ages(
    reader: RecordsReader, role: str, unit: str, wanted: str, empty: float = math.nan
) -> Array:
    """A column's ages in the unit `wanted`, NaN where faulty. `unit` is that of bare numbers.

    `empty` is the value of an empty cell, where one is allowed.
    """
    unit = reader.options.age_unit or age_unit_of(reader.header(role)) or unit

    def read(cell: Cell) -> float:
        if cell == "":
            return empty
        try:
            return float(cell)
        except ValueError:
            return math.inf if cell == "∞" else parse_duration(cell, unit)

    ages = numbers_in(reader.cells(role), read)
    usable = ((ages >= 1 / LARGEST) & (ages <= LARGEST)) | (ages <= 0) | (ages == empty)
    in_unit = "" if unit == NO_UNIT else f" in {Labels(unit).times}"
    reader.refuse(~usable, role, f"{{cell}} is not an age; give a number{in_unit}, such as 2.5")
    reader.refuse(ages < 0, role, "{cell} is negative, which an age cannot be; correct it")
    ages[~usable | (ages < 0)] = np.nan
    if "unit" in reader.roles:
        return ages * mapped(reader.texts("unit"), lambda text: _factor(reader, role, text, wanted))
    return ages * _factor(reader, role, unit, wanted)


def read_counts(reader: RecordsReader, role: str = "count") -> Array:
    """A column of numbers of units. Beside another such column, an empty cell is none."""
    if role not in reader.roles:
        return np.broadcast_to(float(role == "count"), len(reader.table))
    counts = numbers_in(
        reader.cells(role), lambda c: 0 if role != "count" and c == "" else float(c)
    )
    whole = (counts >= 0) & (counts <= 1e12) & (counts == np.floor(counts))
    remedy = f"give a whole number, or {column(role, 'none')} if the column is something else"
    reader.refuse(~whole, role, f"{{cell}} is not a count of units; {remedy}")
    return counts


def read_costs(reader: RecordsReader) -> Array:
    """Each row's cost, NaN where it has none. A cost changes no life, so none is refused."""
    if "cost" not in reader.roles or NOT_CALCULATED in reader.cells("cost"):
        return np.full(len(reader.table), np.nan)
    x, marks = reader.roles["cost"], set()

    def read(cell: Cell) -> float:
        if isinstance(cell, str) and (found := split_amount(cell)):
            cell, own = found
            marks.update(own)
        return float(cell)

    table, questions = with_plain_numbers(reader.table, [x], reader.options.decimal)
    cells = table.columns[x]
    costs = numbers_in(cells, read)
    costs[~np.isfinite(costs)] = np.nan
    if len(currencies := distinct_currencies(marks)) > 1:
        why = f", as they mix {listing(currencies)}; use one currency"
    else:
        why = f": {questions[0]}" if questions else ""
    if why:
        reader.warnings.append(f"the costs are left out{why}")
        return np.full(len(costs), np.nan)
    if unread := [
        y for y in np.flatnonzero(np.isnan(costs) & reader.kept).tolist() if cells[y] != ""
    ]:
        first = reader.table.rows[unread[0]]
        reader.notes.append(
            f"{count(len(unread), 'cost')} not read as a number (first: row {first})"
        )
    return costs


def _factor(reader: RecordsReader, role: str, unit: str, wanted: str) -> float:
    unit, wanted = age_unit(unit) or unit, age_unit(wanted) or wanted
    if plain(unit).removesuffix("s") == plain(wanted).removesuffix("s"):
        return 1.0
    have, want = Labels(unit).times, Labels(wanted).times
    by_calendar = reader.usage and HOURS.get(unit, 0) > 1
    if not by_calendar and (unit not in HOURS or wanted not in HOURS):
        message = (
            f"ages in {have} cannot be converted to {want}; make the time unit {unit}, or give "
            f"{option('age_unit')} if the file's ages are in something else"
        )
        reader.ask(message, role)
        return 1.0
    factor = (
        HOURS[unit] / 24 * reader.per_day(wanted) if by_calendar else HOURS[unit] / HOURS[wanted]
    )
    rate = f"1 {wanted} = {Labels(unit).time(1 / factor)}"
    if factor > 1:
        rate = f"1 {unit} = {Labels(wanted).time(factor)}"
    if (note := f"ages converted from {have} to {want} ({rate})") not in reader.notes:
        reader.notes.append(note)
    return factor
