"""Rows of a history that must not be added up: of other sites, units or figures, or repeated."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from maintplan.inputs.issues.layouts import Moves, quantities
from maintplan.inputs.issues.roles import HistoryReader
from maintplan.inputs.roles import check_flags, may_not_have_moved
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.codes import with_counts
from maintplan.inputs.tables.filters import where
from maintplan.inputs.tables.money import split_amount
from maintplan.inputs.tables.units import measure, split_header, unit_key
from maintplan.inputs.tables.vocabulary import meanings, words_of
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import grouped
from maintplan.plant.model import Item
from maintplan.plant.movements import transfers
from maintplan.plant.names import Names
from maintplan.spelling import option
from maintplan.words import count, quoted, some_names

Listed = Sequence[Item[object] | None]
"""By the code of its name, each item that the list has."""


def _is_open(reader: HistoryReader, role: str) -> bool:
    """Whether a role has a column, and no condition has picked among its values."""
    return role in reader.roles and reader.roles[role] not in reader.filtered


def _first_of_each(part: Rows, codes: Rows, rows: Mask, parts: int) -> Rows:
    """By part, the code in the first of these rows; 0 if it has none."""
    first = np.zeros(parts, np.intp)
    first[part[rows][::-1]] = codes[rows][::-1]
    return first


def check_kinds_of_row(reader: HistoryReader) -> None:
    """Values beside quantities, and movements that were cancelled."""
    if _is_open(reader, "figure") and len(figures := reader.tally(reader.texts("figure"))) > 1:
        likeliest = min(
            figures, key=lambda text: "other" in map(meanings("key_figures").get, words_of(text))
        )
        reader.ask(
            f"the rows hold different figures, {with_counts(figures, 6)}; keep the pieces issued, "
            f"as with {where(reader.header('figure'), '=', [likeliest])}, or give "
            f"{column('figure', 'none')} to add them up",
            "figure",
        )
    check_flags(reader, "status", "cancelled_flag", "of goods that left the store")
    states = reader.tally(reader.texts("status")) if _is_open(reader, "status") else Counter()
    if idle := list(filter(may_not_have_moved, states)):
        drop = where(reader.header("status"), "!=", idle)
        reader.ask(
            f"rows marked {some_names(idle)} may not have left the store; leave them out with "
            f"{drop}, or give {column('status', 'none')} if they did",
            "status",
        )


def check_rows_of_one_part(reader: HistoryReader, part: Rows) -> None:
    """With a column a period, a part's second row may hold another figure under any label."""
    rows = np.flatnonzero(reader.kept)
    again = np.delete(rows, np.unique(part[rows], return_index=True)[1]).tolist()
    explained = {"site", "store", "movement", "figure"} & {*reader.roles, *reader.chosen}
    if again and not explained:
        reader.warnings.append(
            f"{reader.table.source} {reader.table.named(again)}: added to an earlier row of the "
            "same part. If such rows hold other figures, pick the pieces issued with "
            f"{option('where')}."
        )


def keep_own_sites(reader: HistoryReader, part: Rows, listed: Listed) -> None:
    """Where the list says which site it is for, other sites' rows are left out."""
    if not _is_open(reader, "site"):
        return
    sites = Names()
    site, stated = sites.codes(reader.texts("site")), [item.site if item else "" for item in listed]
    usual = own.pop() if len(own := set(stated) - {""}) == 1 else ""
    wanted = np.array([sites.find(name or usual) or 0 for name in stated])[part]
    if (others := reader.kept & (site > 0) & (wanted > 0) & (site != wanted)).any():
        names = some_names(sites.spelt[code] for code in np.unique(site[others]))
        reader.warnings.append(
            f"{reader.table.source}: {count(others.sum(), 'row')} of "
            f"{quoted(reader.header('site'))} "
            f"{names} left out, as the list is for another; {column('site', 'none')} counts them."
        )
        reader.set_aside(others, "filtered")
    elif usual and not wanted.any() and len(sites) == 2:
        reader.warnings.append(
            f"{reader.table.source} is of {quoted(sites.spelt[1])}, and the list of "
            f"{quoted(usual)}; check that these are one site."
        )


def check_one_place(reader: HistoryReader, issuing: Rows, part: Rows, listed: Listed) -> None:
    """A part that is issued at several sites is a question. So it is at several stores, if the
    list is for one of them; otherwise the list is taken to cover them all."""
    for role in filter(lambda role: _is_open(reader, role), ("site", "store")):
        places = Names()
        place = places.codes(reader.texts(role))
        rows = np.zeros(len(part), bool)
        rows[issuing] = np.array([item is not None for item in listed])[part[issuing]]
        rows &= place > 0
        if not (
            spread := rows & (place != _first_of_each(part, place, rows, len(listed))[part])
        ).any():
            continue
        item = listed[part[spread.argmax()]]
        assert item
        found = [
            places.spelt[code] for code in np.unique(place[rows & (part == part[spread.argmax()])])
        ]
        own = item.store if role == "store" and places.find(item.store) else found[0]
        issued = f"{quoted(item.name)} is issued from {some_names(found)}"
        only = where(reader.header(role), "=", [own])
        if role == "site" or places.find(item.store):
            remedy = f"or give {column(role, 'none')} to add them up"
            reader.ask(f"{issued}; keep one, as with {only}, {remedy}", role)
        else:
            reader.warnings.append(
                f"{reader.table.source}: {issued}, and these stores are added up. If the list is "
                f"for one, give {only}; {column(role, 'none')} says that it "
                "is not."
            )


def check_units(reader: HistoryReader, part: Rows, listed: Listed) -> None:
    """Each part is issued in one unit of measure, which is the list's."""
    if "unit" in reader.chosen and "unit" not in reader.roles:
        return
    role, texts = _units(reader)
    if not role:
        return
    units = Names()
    unit = mapped(texts, lambda text: units.code(unit_key(text))).astype(np.intp)
    rows = reader.kept & (unit > 0)
    usual = _first_of_each(part, unit, rows, len(listed))
    remedy = f"convert it, or give {column('unit', 'none')} if they are the same"
    message = f"{{cell}} is not the unit of this part's first row; {remedy}"
    odd = np.flatnonzero(rows & (unit != usual[part]))
    if not reader.options.skip_invalid:  # one row of each part says enough
        odd = odd[np.unique(part[odd], return_index=True)[1]]
    reader.refuse(reader.rows_at(odd), role, message)
    differing = [
        (at, item)
        for at, item in enumerate(listed)
        if item and item.unit and usual[at] not in (0, units.code(unit_key(item.unit)))
    ]
    for at, item in differing[:5]:
        row = int(np.argmax(rows & (part == at)))
        message = (
            f"{quoted(item.name)} is issued in {quoted(texts[row])}, but listed in "
            f"{quoted(item.unit)}"
        )
        others = f" (one of {len(differing):,} such parts)" if differing[1:] else ""
        reader.ask(f"{message}{others}; {remedy.replace('convert it', 'convert one')}", role, row)


def _units(reader: HistoryReader) -> tuple[str, Sequence[str]]:
    """Each row's unit, from its own column, its quantity or that one's header; and whose it is."""
    if "unit" in reader.roles or "quantity" not in reader.roles:
        return ("unit", reader.texts("unit")) if "unit" in reader.roles else ("", ())
    stated, texts = split_header(reader.header("quantity"))[1], reader.texts("quantity")
    stated = stated if measure(stated) else ""
    found = {text: "".join((split_amount(text) or ("", []))[1]) or stated for text in set(texts)}
    return ("quantity", list(map(found.__getitem__, texts))) if any(found.values()) else ("", ())


def drop_repeats(reader: HistoryReader, moves: Moves, part: Rows) -> None:
    """Two exports that overlap repeat their rows. Only a document's line proves that."""
    all_even = len(part) >= 6 and not (np.bincount(part) % 2).any()
    if moves.covers or not ("document" in reader.roles or all_even):
        return
    alike = grouped(
        part, moves.moment, moves.quantity, Names().codes(reader.texts("document"))[moves.row]
    )
    first: dict[tuple[str, ...], int] = {}
    suspects = moves.row[np.bincount(alike)[alike] > 1].tolist()
    again = [y for y in suspects if first.setdefault(tuple(reader.table.row(y)), y) != y]
    place = f"{reader.table.source} {reader.table.named(again)}"
    if again and {"document", "line"} <= reader.roles.keys():
        reader.set_aside(reader.rows_at(again), "merged")
        reader.warnings.append(
            f"{place}: left out, for repeating a line of a document. If they are movements of "
            f"their own, give {column('line', 'none')}."
        )
    elif again and ("document" in reader.roles or 2 * len(again) >= len(part)):
        reader.warnings.append(
            f"{place}: the same as an earlier row, and counted again. Delete them if they are "
            "repeats, as when two exports overlap."
        )


def drop_transfers(reader: HistoryReader, moves: Moves, part: Rows, direction: Array) -> None:
    """Without a type to tell, what one store gives and another takes in one booking is no use."""
    untyped = np.isnan(direction)
    if moves.covers or not reader.roles.keys() & {"store", "destination"} or not untyped.any():
        return
    change = moves.quantity
    if "received" in reader.roles:
        change = np.abs(quantities(reader.trial(), "received", blank=0.0)[moves.row]) - np.abs(
            change
        )
    document, store, destination = (
        Names().codes(reader.texts(role))[moves.row]
        for role in ("document", "store", "destination")
    )
    paired = transfers(
        grouped(part, moves.moment, document), store, np.nan_to_num(change * untyped)
    )
    sent_on = untyped & (destination > 0)
    role = "destination" if sent_on.any() and not sent_on.all() else "store"
    if (paired := paired | sent_on & (role == "destination")).any():
        reader.set_aside(reader.rows_at(moves.row[paired]), "ignored")
        reader.warnings.append(
            f"{reader.table.source} {reader.table.named(moves.row[paired].tolist())}: left out as "
            f"moves between stores; {column(role, 'none')} counts them."
        )
