"""The assets, the bill of materials, the recurring tasks and the open purchase orders."""

from functools import cache
from typing import NamedTuple

import numpy as np

from maintplan.inputs.exports import opening, roles
from maintplan.inputs.exports.opening import AnyReader
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.dates import read_days
from maintplan.inputs.tables.units import age_unit, age_unit_of
from maintplan.inputs.tables.vocabulary import meanings, word_key
from maintplan.inputs.values import split_duration
from maintplan.life.arrays import Array, Mask
from maintplan.plant.exports import Lines, Purchases, Tasks
from maintplan.plant.names import Names
from maintplan.words import HOURS, count, quoted


class AssetList(NamedTuple):
    """By the code of each asset that the list has. `wanted` are those in service that no condition
    left out, and `started` is the day of start-up, or NaN."""

    wanted: Mask
    criticality: list[str]
    description: list[str]
    started: Array


def read_assets(reader: AnyReader, names: Names) -> AssetList:
    code = names.codes(reader.texts("asset"))
    reader.set_aside(code == 0, "ignored")
    opening.drop_superseded(reader, code)
    _drop_gone(reader, "asset")
    days = _days_if_given(reader, "started", "taken as in service throughout")
    rows = np.flatnonzero(reader.kept)
    rows = rows[np.unique(code[rows], return_index=True)[1]]
    reader.set_aside(~reader.rows_at(rows), "merged")

    size = len(names)
    found = AssetList(np.zeros(size, bool), [""] * size, [""] * size, np.full(size, np.nan))
    found.wanted[code[rows]], found.started[code[rows]] = True, days[rows]
    classes, descriptions = Names(), reader.texts("description")
    for y, each in zip(
        rows.tolist(), classes.codes(reader.texts("criticality"))[rows], strict=True
    ):
        found.criticality[code[y]] = classes.spelt[each]
        found.description[code[y]] = descriptions[y]
    return found


def _drop_gone(reader: AnyReader, noun: str) -> None:
    if (gone := mapped(reader.texts("status"), roles.is_gone) > 0).any():
        reader.notes.append(f"{count((gone & reader.kept).sum(), noun)} out of service")
        reader.set_aside(gone, "ignored")


def _days_if_given(reader: AnyReader, role: str, instead: str) -> Array:
    """NaN where there is no date. A plan can do without it, so no row is refused for it."""
    if role not in reader.roles:
        return np.full(len(reader.table), np.nan)
    trial = reader.trial()
    days = np.floor(read_days(trial, role, unended=lambda text: not text)[0])
    reader.warnings += [f"{fault}; {instead}" for _, fault in trial.faults[:1]]
    days[(days == np.inf) | trial.dates_in_doubt] = np.nan
    return days


def read_bom(reader: AnyReader, assets: Names, items: Names) -> Lines:
    """An entry for each row."""
    asset, item = assets.codes(reader.texts("asset")), items.codes(reader.texts("part"))
    opening.drop_superseded(reader, asset)
    reader.set_aside(item == 0, "no_part")
    reader.refuse(asset == 0, "asset", "is empty; name the asset")
    return Lines(asset, item, opening.amounts(reader, "quantity"))


def read_purchases(reader: AnyReader, items: Names) -> Purchases:
    """An entry for each row."""
    item = items.codes(reader.texts("part"))
    opening.drop_superseded(reader, item)
    reader.set_aside(item == 0, "no_part")
    day = _days_if_given(reader, "date", "taken to need a whole lead time yet")
    return Purchases(item, np.nan_to_num(opening.amounts(reader, "quantity")), day)


def read_tasks(reader: AnyReader, assets: Names, items: Names, texts: Names) -> Tasks:
    """An entry for each row. Those that recur by a meter, or that cannot be read, are set aside."""
    asset, cycles = assets.codes(reader.texts("asset")), reader.texts("interval")
    opening.drop_superseded(reader, asset)
    _drop_gone(reader, "task")
    usual, read = age_unit_of(reader.header("interval")) or "", cache(_cycle_days)
    every = np.array(
        [
            read(cycle, unit or usual)
            for cycle, unit in zip(cycles, reader.texts("unit"), strict=True)
        ]
    )
    reader.set_aside((every == 0) | (asset == 0), "ignored")
    if (unread := np.isnan(every) & reader.kept).any():
        first = int(unread.argmax())
        reader.warnings.append(
            f"{reader.table.place(first)}: {quoted(cycles[first])} is no interval with a unit, and "
            f"{count(unread.sum(), 'such task')} left out; write it as 6 months, or give "
            + column("unit")
        )
        reader.set_aside(unread, "invalid")
    item, text = items.codes(reader.texts("part")), texts.codes(reader.texts("description"))
    last, due = (
        _days_if_given(reader, role, "taken as empty") for role in ("last_done", "next_due")
    )
    return Tasks(asset, item, text, every, last, due, opening.amounts(reader, "hours", "hour"))


def _cycle_days(cycle: str, unit: str) -> float:
    """0 for none, or one by a meter; NaN if it cannot be read."""
    if days := meanings("frequencies").get(word_key(cycle)) or not cycle:
        return float(days if cycle else 0)
    try:
        amount, own = split_duration(cycle)
    except ValueError:
        return np.nan
    if not (word := own or unit) or amount < 0:
        return np.nan
    hours = HOURS.get(meanings("cycles").get(word_key(word)) or age_unit(word) or "", 0)
    return amount * hours / 24 if hours >= HOURS["day"] else 0.0
