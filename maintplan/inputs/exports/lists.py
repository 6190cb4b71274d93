"""The assets, the bill of materials, the recurring tasks and the open purchase orders."""

from typing import NamedTuple

import numpy as np

from maintplan.inputs.exports import opening
from maintplan.inputs.exports.opening import AnyReader
from maintplan.inputs.roles import GONE
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.dates import read_days
from maintplan.inputs.tables.units import age_unit, age_unit_of
from maintplan.inputs.tables.vocabulary import meanings, word_key
from maintplan.inputs.values import split_duration
from maintplan.life.arrays import Array, Mask
from maintplan.plant.exports import Lines, Tasks
from maintplan.plant.names import Names
from maintplan.words import HOURS, count


class AssetList(NamedTuple):
    """By the code of each asset that the list has. `wanted` are those in service that no condition
    left out, and `started` is the day of start-up, or NaN."""

    wanted: Mask
    criticality: list[str]
    started: Array


def read_assets(reader: AnyReader, names: Names) -> AssetList:
    code = names.codes(reader.texts("asset"))
    reader.set_aside(code == 0, "ignored")
    opening.drop_superseded(reader, code)
    if (gone := mapped(reader.texts("status"), lambda t: bool(GONE.meaning(t))) > 0).any():
        reader.notes.append(f"{count((gone & reader.kept).sum(), 'asset')} out of service")
        reader.set_aside(gone, "ignored")
    days = np.full(len(code), np.nan)
    if "started" in reader.roles:  # an asset is planned without it, so no row is refused for it
        trial = reader.trial()
        days = np.floor(read_days(trial, "started", unended=lambda text: not text)[0])
        reader.warnings += [
            f"{fault}; taken as in service throughout" for _, fault in trial.faults[:1]
        ]
        days[(days == np.inf) | trial.dates_in_doubt] = np.nan
    rows = np.flatnonzero(reader.kept)
    rows = rows[np.unique(code[rows], return_index=True)[1]]
    reader.set_aside(~reader.rows_at(rows), "merged")

    found = AssetList(np.zeros(len(names), bool), [""] * len(names), np.full(len(names), np.nan))
    found.wanted[code[rows]], found.started[code[rows]] = True, days[rows]
    classes = Names()
    for y, each in zip(
        rows.tolist(), classes.codes(reader.texts("criticality"))[rows], strict=True
    ):
        found.criticality[code[y]] = classes.spelt[each]
    return found


def read_lines(reader: AnyReader, assets: Names, items: Names) -> Lines:
    """A bill of materials by asset, or purchase orders with no owner; an entry for each row."""
    owner, item = assets.codes(reader.texts("asset")), items.codes(reader.texts("part"))
    opening.drop_superseded(reader, owner if "asset" in reader.roles else item)
    reader.set_aside(item == 0, "no_part")
    if "asset" in reader.roles:
        reader.refuse(owner == 0, "asset", "is empty; name the asset")
    return Lines(owner, item, opening.amounts(reader, "quantity"))


def read_tasks(reader: AnyReader, assets: Names, items: Names, texts: Names) -> Tasks:
    """An entry for each row. Those that recur by a meter are set aside."""
    asset = assets.codes(reader.texts("asset"))
    opening.drop_superseded(reader, asset)
    usual, every = age_unit_of(reader.header("interval")), np.full(len(asset), np.nan)
    metered = np.zeros(len(asset), bool)
    for y, pair in enumerate(zip(reader.texts("interval"), reader.texts("unit"), strict=True)):
        try:
            amount, own = split_duration(pair[0])
        except ValueError:
            continue
        if word := own or pair[1] or usual:
            unit = meanings("cycles").get(word_key(word)) or age_unit(word)
            metered[y] = HOURS.get(unit or "", 0) < HOURS["day"]
            every[y] = amount * HOURS.get(unit or "", np.nan) / 24
    reader.set_aside(metered | (asset == 0) | (np.array(reader.texts("interval")) == ""), "ignored")
    remedy = f"write it as 6 months, or give {column('unit')}"
    reader.refuse(~(every > 0), "interval", f"{{cell}} is no interval with a unit; {remedy}")
    return Tasks(
        asset, items.codes(reader.texts("part")), texts.codes(reader.texts("description")), every
    )
