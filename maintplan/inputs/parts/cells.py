"""The cells of a parts list as config values: units, percentages, money and lists of intervals."""

import re
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from maintplan.inputs.parts.roles import PRICE_UNIT
from maintplan.inputs.parts.units import TEXT_KEYS, refusals, reworded, with_unit
from maintplan.inputs.schema import keys_read_as
from maintplan.inputs.tables import Column, Reader, TableOptions
from maintplan.inputs.tables.money import distinct_currencies
from maintplan.inputs.tables.numbers import check_calculated
from maintplan.inputs.values import SHARE, parse_number
from maintplan.words import count, listing, quoted

_SMALL_KEY = re.compile(r"weights\.|.*\.(shape|sigma|mu|weight)$")


@dataclass(frozen=True)
class Setting:
    """The column at `x`, which gives a config key. `unit` is its header's.

    A cell is "" where the row takes the default. `refusals` says, by the row's index, why a cell
    must not be read as the schema would read it.
    """

    key: str
    header: str
    unit: str
    x: int
    cells: list[Any] = field(default_factory=list)
    refusals: dict[int, str] = field(default_factory=dict)


def read_cells(
    reader: Reader[TableOptions], settings: list[Setting], currency: str
) -> list[Setting]:
    """The settings, with their cells."""
    check_calculated(reader.table, [setting.x for setting in settings])
    _note_placeholders(reader, [s.x for s in settings if s.key != "name"])
    listed = _read_numbers(reader, settings)
    read: dict[str, Setting] = {}
    marks: set[str] = set()
    for setting in settings:
        key, unit, written = setting.key, setting.unit, reader.cells_at(setting.x)
        if key in TEXT_KEYS:
            cells: list[Any] = list(
                reader.texts("name") if key == "name" else reader.column(setting.x).texts
            )
        elif key == "intervals":
            cells = [_intervals(text, own, unit) for text, *own in listed]
        else:
            changed, named = reworded(key, unit, written, currency)
            cells = [changed.get(cell, cell) for cell in written] if changed else list(written)
            marks |= named
        read[key] = replace(setting, cells=cells, refusals=refusals(key, unit, written))
    if marks and "currency" in read:
        marks |= set(read["currency"].cells)
    if len(currencies := distinct_currencies([currency, *marks])) > 1:
        reader.ask(f"costs are in {listing(currencies)}, which do not add up; use one currency")
    if (pieces := read.pop(PRICE_UNIT, None)) and (prices := read.get("spares.unit_price")):
        read[prices.key] = _price_of_one(prices, pieces)
        reader.notes.append(f"{quoted(prices.header)} is divided by {quoted(pieces.header)}")
    return list(read.values())


def _read_numbers(reader: Reader[TableOptions], settings: list[Setting]) -> list[tuple[str, ...]]:
    """Rewrite the numbers. Returns each cell of intervals, followed by the numbers in it.

    Each place in those lists is a column for a while, so that it follows the file's decimal mark.
    """
    lists = next((reader.column(s.x) for s in settings if s.key == "intervals"), Column("", ()))
    table, places = reader.table, list(zip_longest(*map(_items, lists.texts), fillvalue=""))
    extra = range(len(table.columns), len(table.columns) + len(places))
    headers = (*table.headers, *[lists.header] * len(places))
    reader.table = replace(table, headers=headers, columns=(*table.columns, *places))
    numeric = [s for s in settings if s.key not in (*TEXT_KEYS, "intervals")]
    small = [s.x for s in numeric if _SMALL_KEY.match(s.key) or s.key in keys_read_as(SHARE)]
    reader.read_numbers([*(s.x for s in numeric), *extra], small)
    listed = list(zip(lists.texts, *map(reader.table.texts, extra), strict=True))
    reader.table = replace(
        reader.table, headers=table.headers, columns=reader.table.columns[: extra.start]
    )
    return listed


def _note_placeholders(reader: Reader[TableOptions], columns: list[int]) -> None:
    found = sum(reader.cells_at(x).count("") - reader.table.columns[x].count("") for x in columns)
    if found:
        reader.notes.append(f"{count(found, 'cell')} with n/a or a dash read as empty")


def _price_of_one(prices: Setting, pieces: Setting) -> Setting:
    cells, refused = list(prices.cells), {}
    for y, (price, number) in enumerate(zip(cells, pieces.cells, strict=True)):
        try:
            if price != "" and number != "":
                cells[y] = parse_number(price) / parse_number(number)
        except (ValueError, ZeroDivisionError):
            refused[y] = f"{quoted(price)} for {quoted(number)} pieces is no price; correct it"
    return replace(prices, cells=cells, refusals=refused)


def _items(text: str) -> list[str]:
    """The parts of "10; 20; 30", "[10, 20, 30]" or "10:30:10"; none if commas leave it in doubt."""
    text = text.strip("[] ")
    if re.search(r"[;|:]|,\s", text) or "," not in text:
        return [item.strip() for item in re.split(r"[;|:]|,\s", text)]
    items = text.split(",")
    sizes = [float(item) for item in items if re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", item)]
    return items if len(sizes) == len(items) > 2 and sizes == sorted(sizes) else []


def _intervals(text: str, items: list[str], unit: str) -> Any:
    """What cannot be read is passed on whole, for the schema to refuse."""
    found = [with_unit(item, unit) for item in items if item]
    if ":" in text:
        is_range = text.count(":") == 2 and len(found) == 3
        return dict(zip(("from", "to", "step"), found, strict=True)) if is_range else text
    return found or text
