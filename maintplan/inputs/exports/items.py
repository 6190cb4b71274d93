"""The list of items: for each, the keys of a part's config that it gives."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from maintplan.errors import InputError
from maintplan.inputs.exports import roles
from maintplan.inputs.exports.opening import check_one_place, drop_superseded, options_for
from maintplan.inputs.exports.spec import Export
from maintplan.inputs.parts.bins import with_bins_merged
from maintplan.inputs.parts.cells import Setting
from maintplan.inputs.parts.columns import ListOptions, ListReader
from maintplan.inputs.parts.roles import PLACES, VENDOR, unit_in
from maintplan.inputs.tables.money import distinct_currencies
from maintplan.inputs.values import parse_duration, parse_number
from maintplan.plant.names import Names
from maintplan.words import listing, quoted

_LEAD_TIME = "spares.lead_time"
_ROLES = (*roles.ITEMS, *PLACES, VENDOR)
_NAMES = {role.name.removeprefix("spares."): role.name for role in _ROLES} | {
    **dict.fromkeys(("item", "part"), "name"),
    "price": "spares.unit_price",
    "min": "spares.current_min",
    "max": "spares.current_max",
}


@dataclass
class ListedItem:
    """`spares` are its cells, by their key in that section. `faults` are those that cannot be read,
    by key too, and `place` is its row."""

    name: str
    description: str = ""
    unit: str = ""
    vendor: str = ""
    place: str = ""
    spares: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)

    def figure(self, key: str) -> float:
        """A number, or the lead time in days; NaN if it has none."""
        try:
            value = self.spares[key]
            return parse_duration(value, "day") if key == "lead_time" else parse_number(value)
        except (KeyError, ValueError):
            return np.nan


class ItemsReader(ListReader):
    """It passes over every column that an item master need not have."""

    def find_columns(self) -> None:
        self.assign(*_ROLES)
        header = self.header(_LEAD_TIME) if _LEAD_TIME in self.roles else ""
        if header and not unit_in(header):
            self._units[_LEAD_TIME] = "days"
            self.notes.append(f"bare numbers under {quoted(header)} are days")


def open_items(export: Export) -> ItemsReader:
    options = options_for(ListOptions, export, _NAMES)
    return ItemsReader(export.path[0], options, (), export.path[1:])


def read_items(reader: ItemsReader, currency: str) -> tuple[list[ListedItem], list[str], str]:
    """The items, the names of those that a condition left out, and the currency."""
    whole = reader.table
    reader.forget_unkept()
    settings = reader.settings(currency)
    reader.stop_if_faulty()
    for role in ("site", "store"):
        check_one_place(reader, role)
    names = Names()
    code = names.codes(reader.texts("name"))
    reader.set_aside(code == 0, "no_part")
    drop_superseded(reader, code)
    settings = with_bins_merged(reader, settings)
    currency = _currency(reader, settings, currency)
    reader.stop_if_faulty()

    items: dict[int, ListedItem] = {}
    for y in np.flatnonzero(reader.kept).tolist():
        item = _item(reader, settings, y)
        if (first := items.setdefault(code[y], item)) is not item:
            reader.left_out["merged"] += 1
            for key in first.spares.keys() | item.spares.keys():
                if first.spares.get(key) != item.spares.get(key):
                    first.faults[key] = f"differs in {item.place}; keep one row"
    left_out = set(whole.texts(reader.roles["name"])) - set(reader.texts("name"))
    return list(items.values()), sorted(left_out), currency


def _item(reader: ItemsReader, settings: list[Setting], y: int) -> ListedItem:
    name, description, unit, vendor = (
        reader.texts(role)[y] if role in reader.roles else ""
        for role in ("name", "description", "unit", "vendor")
    )
    item = ListedItem(name, description, unit, vendor, reader.table.place(y))
    for setting in settings:
        section, _, key = setting.key.partition(".")
        if section == "spares" and y in setting.refusals:
            item.faults[key] = setting.refusals[y]
        elif section == "spares" and setting.cells[y] != "":
            item.spares[key] = setting.cells[y]
    return item


def _currency(reader: ItemsReader, settings: list[Setting], stated: str) -> str:
    cells = next((setting.cells for setting in settings if setting.key == "currency"), [])
    if len(found := distinct_currencies([stated, *set(cells)])) > 1:
        reader.ask(f"costs are in {listing(found)}, which do not add up; use one currency")
    return stated or "".join(found)


def prices_of(names: list[str], export: Export) -> dict[str, float]:
    """Those of the items that a condition left out, NaN where none can be read. They are not
    planned, but one of them may be what failed on an order."""
    found = dict.fromkeys(names, np.nan)
    with suppress(InputError):
        if names:
            reader = open_items(export.model_copy(update={"where": None}))
            settings = reader.settings("")
            for y, name in enumerate(reader.texts("name")):
                if name in found:
                    found[name] = _item(reader, settings, y).figure("unit_price")
    return found
