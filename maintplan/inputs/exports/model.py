"""A plant's exports, once they are read."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from maintplan.inputs.account import Reading
from maintplan.inputs.exports import lists
from maintplan.inputs.exports.items import ListedItem
from maintplan.inputs.exports.movements import MovementRows
from maintplan.inputs.exports.opening import AnyReader
from maintplan.inputs.exports.spec import PlantSpec
from maintplan.life.arrays import Mask, Rows
from maintplan.plant.events import Register
from maintplan.plant.exports import Issued, Lines, Orders, Purchases, Tasks, Window
from maintplan.plant.names import Names
from maintplan.words import count, some_names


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
        texts: The descriptions of the orders and the tasks.
        order_rows: For each row of the orders' file, its index among the `orders`, or −1.
        left_out: The price of each item that a condition left out.
        outsize: The `issued` that are taken for slips, and left out of the demand.
        span: From the first order to the last.
        logged: The unbroken days for which the orders and their parts are known.
        moved: The unbroken days that the movements cover.
        last_entry: The last day, up to today, with work done or goods moved.
    """

    spec: PlantSpec
    currency: str
    readers: dict[str, AnyReader] = field(default_factory=dict)
    names: Register = field(default_factory=Register)
    texts: Names = field(default_factory=Names)
    listed: list[ListedItem] = field(default_factory=list)
    assets: lists.AssetList | None = None
    orders: Orders = field(default_factory=Orders)
    order_rows: Rows = field(default_factory=lambda: np.zeros(0, np.intp))
    named: Lines = field(default_factory=Lines)
    movements: MovementRows | None = None
    issued: Issued = field(default_factory=Issued)
    bom: Lines = field(default_factory=Lines)
    purchases: Purchases = field(default_factory=Purchases)
    tasks: Tasks = field(default_factory=Tasks)
    left_out: dict[str, float] = field(default_factory=dict)
    outsize: Mask = field(default_factory=lambda: np.zeros(0, bool))
    span: Window | None = None
    logged: Window | None = None
    moved: Window | None = None
    today: float = 0.0
    last_entry: float = 0.0
    unjoined: list[Unjoined] = field(default_factory=list)

    @property
    def date(self) -> datetime.date:
        """Today's."""
        return datetime.date.fromordinal(int(self.today))

    def has(self, kind: str, role: str = "") -> bool:
        return kind in self.readers and (not role or role in self.readers[kind].roles)

    @property
    def orders_have_parts(self) -> bool:
        return self.has("orders", "part") or (
            self.has("orders", "order") and self.has("movements", "order")
        )

    @property
    def demand(self) -> Issued:
        """The issues that the stock must allow for."""
        return Issued._make(values[~self.outsize] for values in self.issued)

    def readings(self) -> dict[str, Reading]:
        kinds = (kind for kind, _ in self.spec.files if kind in self.readers)
        return {kind: self.readers[kind].account(history=True) for kind in kinds}
