"""Reading all of a plant's exports."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.inputs.exports import lists, opening, roles
from maintplan.inputs.exports.items import open_items, prices_of, read_items
from maintplan.inputs.exports.join import join
from maintplan.inputs.exports.model import Exports
from maintplan.inputs.exports.movements import open_movements, read_movement_rows
from maintplan.inputs.exports.opening import AnyReader
from maintplan.inputs.exports.orders import OrderRows, open_orders, read_order_rows
from maintplan.inputs.exports.spec import Export, MovementsExport, OrdersExport, PlantSpec
from maintplan.inputs.tables.table import NoRowsError
from maintplan.plant.names import Names

_MAY_BE_EMPTY = ("purchases", "tasks")

R = TypeVar("R", bound=AnyReader)


def read_exports(spec: PlantSpec, progress: Callable[[str], None]) -> Exports:
    """Raises InputError, with the faults and the questions of all the files at once."""
    return _Reading(spec, progress).exports()


class _Reading:
    def __init__(self, spec: PlantSpec, progress: Callable[[str], None]) -> None:
        self.files, self.progress = spec.files, progress
        self.found = Exports(spec, spec.currency)
        self.today = spec.today.toordinal() if spec.today else np.inf
        self.numbers = Names()
        self.order_rows: OrderRows | None = None
        self.faults: list[Fault] = []

    def exports(self) -> Exports:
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
            self.faults += join(self.found, self.order_rows, self.numbers)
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
                if not (isinstance(error, NoRowsError) and kind in _MAY_BE_EMPTY):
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
        found.listed, left_out, found.currency = read_items(reader, found.currency)
        found.left_out = prices_of(left_out, export)
        found.names.parts = Names(item.name for item in found.listed)

    def _movements(self, export: MovementsExport) -> None:
        found, (reader, periods) = self.found, open_movements(export)
        self._opened("movements", reader)
        rows = read_movement_rows(reader, periods, export, found.listed, self.numbers, self.today)
        found.movements, found.names.parts = rows, rows.items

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
            texts=self.found.texts,
        )
        self._respell(self.found.readers["orders"])

    def _respell(self, reader: AnyReader) -> None:
        """With no list of items, any other file spells them better than padded movements do."""
        names = self.found.names.parts
        for name in () if self.files.items else dict.fromkeys(reader.texts("part")):
            if code := names.find(name):
                names.spelt[code] = name

    def _bom(self, export: Export) -> None:
        self._respell(reader := self._list("bom", export))
        self.found.bom = lists.read_bom(reader, self.found.names.assets, self.found.names.parts)

    def _purchases(self, export: Export) -> None:
        reader = self._list("purchases", export)
        self.found.purchases = lists.read_purchases(reader, self.found.names.parts)

    def _tasks(self, export: Export) -> None:
        reader = self._list("tasks", export)
        names = self.found.names
        self.found.tasks = lists.read_tasks(reader, names.assets, names.parts, self.found.texts)
