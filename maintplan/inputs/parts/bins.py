"""A list that has a row for each bin, batch or site of a part."""

from collections import defaultdict
from dataclasses import replace

from maintplan.inputs.parts.cells import Setting
from maintplan.inputs.parts.columns import ListReader
from maintplan.inputs.tables import column
from maintplan.inputs.tables.filters import where
from maintplan.inputs.tables.units import unit_key
from maintplan.inputs.values import parse_number
from maintplan.plant.names import name_key
from maintplan.spelling import option
from maintplan.words import count, quoted, some_names

_ON_HAND, _ON_ORDER = "spares.on_hand", "spares.on_order"


def with_bins_merged(reader: ListReader, settings: list[Setting]) -> list[Setting]:
    """A part's first row takes the stock of all its bins, and its other rows are set aside."""
    names = reader.texts("name")
    if not reader.roles.keys() & {"site", "store", "bin"} or len(set(names)) == len(names):
        return settings
    rows_of = defaultdict(list)
    for y, name in enumerate(names):
        if reader.kept[y]:
            rows_of[name].append(y)
    repeated = [rows for name, rows in rows_of.items() if name and rows[1:]]
    if _ask_about_sites(reader, repeated):
        return settings
    merged = [replace(s, cells=list(s.cells), refusals=dict(s.refusals)) for s in settings]
    bins = list(zip(reader.texts("store"), reader.texts("bin"), strict=True))
    in_bins = [rows for rows in repeated if len({bins[y] for y in rows}) > 1]
    for rows in in_bins:
        _check_one_unit(reader, rows)
        for setting in merged:
            _merge(reader, setting, rows)
    reader.set_aside(reader.rows_at([y for rows in in_bins for y in rows[1:]]), "merged")
    if in_bins:
        reader.notes.append(
            f"the stock on hand is added up for {count(len(in_bins), 'part')} in several bins"
        )
    return merged


def _ask_about_sites(reader: ListReader, repeated: list[list[int]]) -> bool:
    sites = reader.texts("site")
    for rows in repeated:
        if len(found := {name_key(sites[y]): sites[y] for y in rows if sites[y]}) > 1:
            one = where(reader.header("site"), "=", [next(iter(found.values()))])
            name = quoted(reader.texts("name")[rows[0]])
            message = f"{name} is listed at {some_names(found.values())}; plan one at a time"
            reader.ask(f"{message}, as with {one}", "site", rows[1])
            return True
    return False


def _check_one_unit(reader: ListReader, rows: list[int]) -> None:
    units = {unit_key(text): text for y in rows if (text := reader.texts("unit")[y])}
    if len(units) > 1:
        message = f"{quoted(reader.texts('name')[rows[0]])} is kept in {some_names(units.values())}"
        remedy = f"convert one, or give {column('unit', 'none')} if they are the same"
        reader.ask(f"{message}; {remedy}", "unit", rows[1])


def _merge(reader: ListReader, setting: Setting, rows: list[int]) -> None:
    given = [setting.cells[y] for y in rows if setting.cells[y] != ""]
    # One figure in every row may be the part's total.
    differ = any(cell != given[0] for cell in given)
    if refusal := next((setting.refusals[y] for y in rows if y in setting.refusals), None):
        setting.refusals[rows[0]] = refusal
    elif given and (setting.key == _ON_HAND or (setting.key == _ON_ORDER and differ)):
        try:
            setting.cells[rows[0]] = sum(map(parse_number, given))
        except ValueError as error:
            setting.refusals[rows[0]] = f"in {reader.table.named(rows)}: {error}"
    elif setting.key != "description" and differ:
        remedy = f"make them agree, or keep one store with {option('where')}"
        setting.refusals[rows[0]] = (
            f"differs between this part's {reader.table.named(rows)}; {remedy}"
        )
    elif given:
        setting.cells[rows[0]] = given[0]
