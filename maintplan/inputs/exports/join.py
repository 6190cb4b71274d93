"""Reading all of a plant's exports, and joining them by their items, assets and order numbers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.inputs.account import Reading
from maintplan.inputs.exports import lists, opening, roles
from maintplan.inputs.exports.items import ListedItem, open_items, read_items
from maintplan.inputs.exports.movements import MovementRows, open_movements, read_movement_rows
from maintplan.inputs.exports.opening import AnyReader
from maintplan.inputs.exports.orders import OrderRows, open_orders, read_order_rows
from maintplan.inputs.exports.spec import Export, MovementsExport, OrdersExport, PlantSpec
from maintplan.inputs.tables.filters import filtered_column, matching
from maintplan.life.arrays import Mask, Rows
from maintplan.plant.events import Register
from maintplan.plant.exports import NO_CODES, Issued, Lines, Orders, Tasks, Window
from maintplan.plant.names import Names
from maintplan.spelling import option
from maintplan.words import count, percent, some_names

_MANY = 0.2  # of a file's rows
_SLACK = 31  # days by which a goods issue may lie outside the dates of the orders
_OF_ONE_ASSET = ("type", "order_status", "date", "description", "part")

R = TypeVar("R", bound=AnyReader)
T = TypeVar("T", Lines, Issued, Tasks)


class Unjoined(NamedTuple):
    """So many `rows` of one export, this `share`, name things of this `noun` that another lacks."""

    source: str
    other: str
    noun: str
    rows: int
    share: float
    names: list[str]

    def in_words(self) -> str:
        return (
            f"{count(self.rows, 'row')} of {self.source} with an {self.noun} that is not in "
            f"{self.other} ({some_names(self.names)})"
        )


@dataclass
class Exports:
    """What the files say, with codes that they share. An item's code, less 1, is its place in
    `listed`.

    Attributes:
        readers: By the kind of export.
        order_rows: For each row of the orders' file, its index among the `orders`, or −1.
        logged: The days for which the orders and their parts are known.
        moved: The days that the movements cover.
    """

    spec: PlantSpec
    currency: str
    readers: dict[str, AnyReader] = field(default_factory=dict)
    names: Register = field(default_factory=Register)
    listed: list[ListedItem] = field(default_factory=list)
    assets: lists.AssetList | None = None
    orders: Orders = field(default_factory=Orders)
    order_rows: Rows = field(default_factory=lambda: np.zeros(0, np.intp))
    named: Lines = field(default_factory=Lines)
    movements: MovementRows | None = None
    issued: Issued = field(default_factory=Issued)
    bom: Lines = field(default_factory=Lines)
    purchases: Lines = field(default_factory=Lines)
    tasks: Tasks = field(default_factory=Tasks)
    logged: Window | None = None
    moved: Window | None = None
    today: float = 0.0
    unjoined: list[Unjoined] = field(default_factory=list)

    def has(self, kind: str, role: str = "") -> bool:
        return kind in self.readers and (not role or role in self.readers[kind].roles)

    @property
    def orders_have_parts(self) -> bool:
        return self.has("orders", "part") or (
            self.has("orders", "order") and self.has("movements", "order")
        )

    def readings(self) -> dict[str, Reading]:
        kinds = (kind for kind, _ in self.spec.files if kind in self.readers)
        return {kind: self.readers[kind].account(history=True) for kind in kinds}


def read_exports(spec: PlantSpec, progress: Callable[[str], None]) -> Exports:
    """Raises InputError, with the faults and the questions of all the files at once."""
    return _Joiner(spec, progress).joined()


class _Joiner:
    def __init__(self, spec: PlantSpec, progress: Callable[[str], None]) -> None:
        self.files, self.progress = spec.files, progress
        self.found = Exports(spec, spec.currency)
        self.today = spec.today.toordinal() if spec.today else np.inf
        self.numbers, self.texts = Names(), Names()
        self.left_out_items: list[str] = []
        self.order_rows: OrderRows | None = None
        self.faults: list[Fault] = []

    def joined(self) -> Exports:
        for kind, export in self.files:
            if export:
                opening.check_size(kind, export.path)
        # An item or an asset is spelt as in the first file that has it.
        self._read("items", self._items)
        self._read("movements", self._movements)
        self._read("assets", self._assets)
        self._read("orders", self._orders)
        self._read("bom", self._bom)
        self._read("purchases", self._purchases)
        self._read("tasks", self._tasks)
        if not self.faults:
            self.progress("joining the files")
            self._join()
        if self.faults:
            raise InputError(*self.faults)
        return self.found

    def _read(self, kind: str, read: Callable[[Any], None]) -> None:
        if export := getattr(self.files, kind):
            self.progress(f"reading {export.path[0].name}")
            try:
                with opening.reading(kind):
                    read(export)
                    if kind != "items":
                        opening.settle(self.found.readers[kind], export)
            except InputError as error:
                self.faults += error.faults

    def _opened(self, kind: str, reader: R) -> R:
        """The files come from one system, so their dates are in one order."""
        opening.check_rows(kind, reader.path, reader.size)
        orders = {other.date_order for other in self.found.readers.values()} - {""}
        reader.likely_order = orders.pop() if len(orders) == 1 else ""
        self.found.readers[kind] = reader
        return reader

    def _list(self, kind: str, export: Export) -> AnyReader:
        reader = self._opened(kind, opening.with_columns(export, *roles.LISTS[kind]))
        opening.check_one_place(reader, "site")
        reader.read_numbers()
        return reader

    def _items(self, export: Export) -> None:
        found, reader = self.found, self._opened("items", open_items(export))
        found.listed, self.left_out_items, found.currency = read_items(reader, found.currency)
        found.names.parts = Names(item.name for item in found.listed)

    def _movements(self, export: MovementsExport) -> None:
        found, (reader, periods) = self.found, open_movements(export)
        self._opened("movements", reader)
        rows = read_movement_rows(reader, periods, export, found.listed, self.numbers, self.today)
        found.movements, found.names.parts = rows, rows.items
        last = rows.day.max() + (rows.timeline.days - 1) * rows.timeline.totalled
        found.moved = Window(rows.day.min(), min(last, self.today))

    def _assets(self, export: Export) -> None:
        reader = self._list("assets", export)
        self.found.assets = lists.read_assets(reader, self.found.names.assets)

    def _orders(self, export: OrdersExport) -> None:
        names = self.found.names
        self.order_rows = read_order_rows(
            self._opened("orders", open_orders(export)),
            export,
            self.today,
            numbers=self.numbers,
            assets=names.assets,
            items=names.parts,
            texts=self.texts,
        )

    def _bom(self, export: Export) -> None:
        reader = self._list("bom", export)
        self.found.bom = lists.read_lines(reader, self.found.names.assets, self.found.names.parts)

    def _purchases(self, export: Export) -> None:
        reader = self._list("purchases", export)
        self.found.purchases = lists.read_lines(reader, Names(), self.found.names.parts)

    def _tasks(self, export: Export) -> None:
        reader = self._list("tasks", export)
        names = self.found.names
        self.found.tasks = lists.read_tasks(reader, names.assets, names.parts, self.texts)

    def _join(self) -> None:
        found = self.found
        windows = (self.order_rows and self.order_rows.window, found.moved)
        last = max(window.last for window in windows if window)
        found.today = last if self.today == np.inf else self.today
        if self.order_rows:
            self._join_orders(self.order_rows)
        if found.movements:
            self._join_movements(found.movements)
        if found.has("bom"):
            found.bom = _only(found.bom, self._known("bom", found.bom.owner, found.bom.item))
            self._check_the_bill_is_of_these_assets()
        if found.has("purchases"):
            known = self._known("purchases", None, found.purchases.item)
            found.purchases = _only(found.purchases, known)
        if found.has("tasks"):
            found.tasks = _only(found.tasks, self._known("tasks", *found.tasks[:2]))

    def _join_orders(self, rows: OrderRows) -> None:
        found, reader = self.found, self.found.readers["orders"]
        found.logged = rows.window
        if found.moved and found.orders_have_parts and not found.has("orders", "part"):
            found.logged = _shared_days(rows.window, found.moved)
            reader.set_aside(rows.day < found.logged.first, "before_first")
            reader.set_aside(rows.day > found.logged.last, "after_as_of")
        if found.logged.last <= found.logged.first and found.orders_have_parts:
            message = "the orders, with their parts, cover no time; export the same years of each"
            self.faults.append(Fault(message, reader.table.source))
        reader.set_aside(rows.asset == 0, "renews_nothing")
        used = self._known("orders", rows.asset, rows.item)
        found.orders, found.named, found.order_rows = rows.as_orders(used)

    def _join_movements(self, rows: MovementRows) -> None:
        found, reader = self.found, self.found.readers["movements"]
        item = np.zeros(len(reader.table), np.intp)
        item[rows.row] = rows.item
        kept = self._known("movements", None, item)[rows.row] & (rows.pieces > 0)
        order = np.full(len(self.numbers), -1)
        numbered = rows.number > 0
        if (orders := self.order_rows) and found.has("orders", "order"):
            np.maximum.at(order, orders.number, found.order_rows)
            order[0] = -1
            inside = Window(orders.window.first + _SLACK, orders.window.last - _SLACK)
            judged = kept & numbered & inside.holds(rows.day)
            lost = judged & ~np.isin(rows.number, orders.number)
            self._count("movements", "orders", self.numbers, rows.number[lost], judged.sum())
        else:
            numbered[:] = False
        every = Issued(rows.item, rows.day, rows.pieces, order[rows.number], numbered)
        found.issued = _only(every, kept)

    def _known(self, kind: str, asset: Rows | None, item: Rows) -> Mask:
        """The rows in use, once those are set aside whose asset or item is not wanted or listed."""
        found, reader = self.found, self.found.readers[kind]
        if asset is not None:
            reader.set_aside(np.isin(asset, self._unwanted_assets()), "filtered")
            if found.assets:
                self._drop_unlisted(
                    kind, "assets", found.names.assets, asset, len(found.assets.wanted)
                )
        if found.has("items"):
            unwanted = [found.names.parts.find(name) or 0 for name in self.left_out_items]
            reader.set_aside(np.isin(item, unwanted) & (item > len(found.listed)), "filtered")
            self._drop_unlisted(kind, "items", found.names.parts, item, len(found.listed) + 1)
        return reader.kept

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

    def _check_the_bill_is_of_these_assets(self) -> None:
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
