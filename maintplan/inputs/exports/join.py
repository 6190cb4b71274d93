"""Joining a plant's exports by their items, assets and order numbers."""

from functools import cached_property
from typing import TypeVar

import numpy as np

from maintplan.errors import Fault
from maintplan.inputs.exports import opening
from maintplan.inputs.exports.model import Exports, Unjoined
from maintplan.inputs.exports.movements import MovementRows
from maintplan.inputs.exports.orders import OrderRows
from maintplan.inputs.exports.tasks import as_last_done
from maintplan.inputs.tables.filters import filtered_column, matching
from maintplan.life.arrays import Mask, Rows
from maintplan.plant.exports import NO_CODES, Issued, Lines, Purchases, Tasks, Window
from maintplan.plant.movements import outsize
from maintplan.plant.names import Names
from maintplan.spelling import option
from maintplan.words import percent

_MANY = 0.2  # of a file's rows
_SLACK = 31  # days by which a goods issue may lie outside the dates of the orders
_OF_ONE_ASSET = ("type", "order_status", "date", "description", "part")

T = TypeVar("T", Lines, Issued, Purchases, Tasks)


def join(exports: Exports, orders: OrderRows | None, numbers: Names) -> list[Fault]:
    """Keeps of each export the rows that join, and returns a fault where many do not.

    The lines of an item that is not listed are counted as lost, but stay: such an item may be what
    failed on an order, whose other parts then did not.
    """
    joiner, moves = _Joiner(exports, orders, numbers), exports.movements
    ends = [orders.worked.max()] if orders else []
    if moves:
        longer = (moves.timeline.days - 1) * moves.timeline.totalled
        first, last = (
            Window.unbroken(moves.day) if not longer else (moves.day.min(), moves.day.max())
        )
        exports.moved, ends = Window(first, last + longer), [*ends, moves.day.max() + longer]
    exports.last_entry = max(ends)
    exports.today = exports.spec.today.toordinal() if exports.spec.today else exports.last_entry
    if orders:
        joiner.join_orders(orders)
    if moves:
        joiner.join_movements(moves)
    if exports.has("bom"):
        exports.bom = _only(
            exports.bom, joiner.of_known_assets("bom", exports.bom.owner, exports.bom.item)
        )
        joiner.check_the_bill_is_of_these_assets()
    if exports.has("purchases"):
        exports.purchases = _only(
            exports.purchases, joiner.of_known_assets("purchases", None, exports.purchases.item)
        )
    if exports.has("tasks"):
        known = joiner.of_known_assets("tasks", exports.tasks.asset, exports.tasks.item)
        exports.tasks = as_last_done(_only(exports.tasks, known), orders, exports)
    return joiner.faults


class _Joiner:
    def __init__(self, exports: Exports, orders: OrderRows | None, numbers: Names) -> None:
        self.found, self.order_rows, self.numbers = exports, orders, numbers
        self.files, self.faults = exports.spec.files, list[Fault]()

    def join_orders(self, rows: OrderRows) -> None:
        found, reader = self.found, self.found.readers["orders"]
        found.span, found.logged = Window(*rows.worked[[0, -1]]), Window.unbroken(rows.worked)
        if found.moved and found.orders_have_parts and not found.has("orders", "part"):
            found.logged = _shared_days(found.logged, found.moved)
        reader.set_aside(rows.day < found.logged.first, "before_first")
        reader.set_aside(rows.day > found.logged.last, "after_as_of")
        if found.logged.days <= 1 and found.orders_have_parts:
            message = "the orders, with their parts, cover no time; export the same years of each"
            self.faults.append(Fault(message, reader.table.source))
        reader.set_aside(rows.asset == 0, "no_asset")
        used = self.of_known_assets("orders", rows.asset, rows.item)
        found.orders, found.named, found.order_rows = rows.as_orders(used)

    def join_movements(self, rows: MovementRows) -> None:
        found, reader = self.found, self.found.readers["movements"]
        item = np.zeros(len(reader.table), np.intp)
        item[rows.row] = rows.item
        self.of_known_assets("movements", None, item)
        order, numbered = np.full(len(self.numbers), -1), rows.number > 0
        if (orders := self.order_rows) and found.logged and found.has("orders", "order"):
            used = found.order_rows >= 0
            order[orders.number[used]] = found.orders.first[found.order_rows[used]]
            order[0] = -1
            inside = Window(found.logged.first + _SLACK, found.logged.last - _SLACK)
            judged = reader.kept[rows.row] & (rows.pieces > 0) & numbered & inside.holds(rows.day)
            lost = judged & ~np.isin(rows.number, orders.number)
            self._count("movements", "orders", self.numbers, rows.number[lost], judged.sum())
        else:
            numbered[:] = False
        every = Issued(rows.item, rows.day, rows.pieces, order[rows.number], numbered)
        found.issued = _only(every, rows.pieces > 0)
        found.outsize = outsize(found.issued.item, found.issued.pieces) & (
            not rows.timeline.totalled
        )

    def of_known_assets(self, kind: str, asset: Rows | None, item: Rows) -> Mask:
        """Those among the rows in use. Sets aside the others, and those of unlisted items."""
        found, reader = self.found, self.found.readers[kind]
        if asset is not None:
            reader.set_aside(np.isin(asset, self._unwanted_assets), "filtered")
            if found.assets:
                listed = len(found.assets.wanted)
                self._drop_unlisted(kind, "assets", found.names.assets, asset, listed)
        known = reader.kept
        if found.has("items"):
            unwanted = [found.names.parts.find(name) or 0 for name in found.left_out]
            reader.set_aside(np.isin(item, unwanted) & (item > len(found.listed)), "filtered")
            self._drop_unlisted(kind, "items", found.names.parts, item, len(found.listed) + 1)
        return known

    @cached_property
    def _unwanted_assets(self) -> Rows:
        """Those that the list leaves out, and those whose orders a condition does."""
        found = self.found
        unwanted = np.flatnonzero(~found.assets.wanted)[1:] if found.assets else NO_CODES
        reader = found.readers.get("orders")
        if reader and self.order_rows:
            by_asset = reader.filtered - {reader.roles.get(role) for role in _OF_ONE_ASSET}
            conditions = [
                c
                for c in reader.options.where or ()
                if filtered_column(reader.table, c) in by_asset
            ]
            asset = self.order_rows.asset
            hidden = np.setdiff1d(asset, asset[matching(reader.table, conditions)])
            unwanted = np.union1d(unwanted, hidden)
        return unwanted

    def _drop_unlisted(self, kind: str, other: str, names: Names, codes: Rows, listed: int) -> None:
        reader = self.found.readers[kind]
        lost, judged = reader.kept & (codes >= listed), (reader.kept & (codes > 0)).sum()
        self._count(kind, other, names, codes[lost], judged)
        reader.set_aside(lost, "not_joined")

    def _count(self, kind: str, other: str, names: Names, lost: Rows, judged: int) -> None:
        """`lost` has a code for each row that does not join, of so many that were `judged`."""
        if not len(lost):
            return
        codes, times = np.unique(lost, return_counts=True)
        source, lacking = (self.found.readers[each].path.name for each in (kind, other))
        spelt = [names.spelt[code] for code in codes[np.argsort(-times, kind="stable")].tolist()]
        noun = "asset" if names is self.found.names.assets else other.removesuffix("s")
        self.found.unjoined.append(
            each := Unjoined(source, lacking, noun, len(lost), len(lost) / judged, spelt)
        )
        are_many = len(lost) > max(_MANY * judged, opening.FEW_ROWS) or len(lost) == judged
        if are_many and not getattr(self.files, kind).skip_invalid:
            with opening.reading(kind):
                remedy = (
                    f"pick the rows with {option('where')}, or give {option('skip_invalid', True)}"
                )
            self.faults.append(
                Fault(
                    f"{each.in_words()}: {percent(each.share, 0)} do not join. Export both "
                    f"for the same site and time, with their {noun}s spelt alike; or {remedy} to "
                    "plan without the join"
                )
            )

    def check_the_bill_is_of_these_assets(self) -> None:
        """Otherwise its positions would all seem never to fail."""
        found = self.found
        if len(billed := found.bom.owner) and self.order_rows:
            lost = billed[~np.isin(billed, self.order_rows.asset)]
            if len(lost) == len(billed):
                self._count("bom", "orders", found.names.assets, lost, len(billed))


def _only(rows: T, kept: Mask) -> T:
    return type(rows)._make(values[kept] for values in rows)


def _shared_days(orders: Window, moved: Window) -> Window:
    """Parts are drawn on or before the day of a job, and not on every day."""
    return Window(
        moved.first if moved.first > orders.first + _SLACK else orders.first,
        moved.last if moved.last < orders.last - _SLACK else orders.last,
    )
