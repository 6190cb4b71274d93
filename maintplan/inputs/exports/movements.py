"""The store's movements: what was issued, when, and to which order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maintplan.days import Timeline
from maintplan.inputs.exports import opening, roles
from maintplan.inputs.exports.items import ListedItem
from maintplan.inputs.exports.spec import MovementsExport
from maintplan.inputs.issues.options import HistoryOptions
from maintplan.inputs.issues.reader import read_booked
from maintplan.inputs.issues.roles import NAMES, HistoryReader, assign_roles
from maintplan.inputs.tables import Reader
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.codes import code_key
from maintplan.inputs.tables.units import unit_key
from maintplan.life.arrays import Array, Rows
from maintplan.plant.events import grouped
from maintplan.plant.model import Item
from maintplan.plant.movements import RECENT_DAYS, net_of_returns
from maintplan.plant.names import Names
from maintplan.words import count

_NAMES = {name: name for name in sorted(NAMES)} | opening.role_names(roles.MOVEMENTS)


class MovementRows(NamedTuple):
    """The issues and the returns, each with its `row` in the table.

    Attributes:
        items: The names that `item` is a code of, the listed ones first.
        number: A code of the order's number; 0 for none.
        pieces: What is left of an issue after its returns; 0 for a return.
        other_unit: The items that were not always issued in the unit that they are listed in.
    """

    items: Names
    row: Rows
    item: Rows
    day: Array
    number: Rows
    pieces: Array
    timeline: Timeline
    other_unit: Rows


def open_movements(export: MovementsExport) -> tuple[HistoryReader, list[int]]:
    """The reader, and the columns that are periods, if the file has those."""
    options = opening.options_for(HistoryOptions, export, _NAMES, skip_invalid=True)
    reader = Reader(export.path[0], options, roles.MOVEMENTS, numbered=True, more=export.path[1:])
    reader.assign(roles.ORDER)
    periods = assign_roles(reader)
    # A type that this export happens to lack is no fault.
    present = {"negative", "positive", *map(code_key, set(reader.texts("movement")))}
    types = tuple(pair for pair in export.types if code_key(pair[0]) in present)
    reader.options = options.model_copy(update={"movement": types})
    return reader, periods


def read_movement_rows(
    reader: HistoryReader,
    periods: list[int],
    export: MovementsExport,
    items: Sequence[ListedItem],
    numbers: Names,
    today: float,
) -> MovementRows:
    opening.check_one_place(reader, "site")
    opening.drop_overlap(reader)
    reader.set_aside(np.array(reader.texts("part"), object) == "", "no_part")
    names, part, _, moves, pieces = read_booked(
        reader, [Item(item.name, None) for item in items], periods
    )
    if not moves.timeline.dated:
        raise reader.error("the periods have no dates; export the movements with their dates")
    opening.check_one_place(reader, "store", reader.rows_at(moves.row[pieces > 0]))
    other_unit = _in_other_units(reader, part, items)
    if not periods:
        days = np.full(len(part), np.nan)
        days[moves.row] = moves.moment
        reader.set_aside(days > today, "after_as_of")
        opening.refuse_strays(reader, days)
    opening.settle(reader, export)

    kept = reader.kept[moves.row] & (moves.moment <= today)
    row, day = moves.row[kept], moves.moment[kept]
    number = numbers.codes(reader.texts("order"))[row]
    number[number == numbers.find("0")] = 0
    left, unmatched = net_of_returns(grouped(part[row], number), day, pieces[kept], RECENT_DAYS)
    if not left.any():
        raise reader.error("no issue is left to plan from; check the types, and `today`")
    if unmatched:
        reader.notes.append(f"{count(unmatched, 'return')} with no earlier issue left out")
    return MovementRows(names, row, part[row], day, number, left, moves.timeline, other_unit)


def _in_other_units(reader: HistoryReader, part: Rows, items: Sequence[ListedItem]) -> Rows:
    units = Names()
    unit = mapped(reader.texts("unit"), lambda text: units.code(unit_key(text))).astype(np.intp)
    wanted = np.zeros(max(int(part.max()), len(items)) + 1, np.intp)
    wanted[1 : len(items) + 1] = [units.code(unit_key(item.unit)) for item in items]
    return np.unique(part[reader.kept & (unit > 0) & (wanted[part] > 0) & (unit != wanted[part])])
