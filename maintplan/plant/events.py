"""What happened to a plant's parts, and the names that the events go by."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.assets import Asset, Position
from maintplan.plant.names import Names


class Status(IntEnum):
    """SUSPENDED is unfailed, without saying whether the part came out (PLANNED) or is RUNNING.

    In a history, STARTED and ENDED bound the watch, and RETIRED also ends the service.
    REMOVED is a sound part that came out in the course of another's repair.
    """

    UNKNOWN = auto()
    BLANK = auto()
    FAILED = auto()
    FOUND_FAILED = auto()
    SUSPENDED = auto()
    PLANNED = auto()
    REMOVED = auto()
    RUNNING = auto()
    IGNORED = auto()
    STARTED = auto()
    ENDED = auto()
    RETIRED = auto()


FAILURES = (Status.FAILED, Status.FOUND_FAILED)
CLOSINGS = (Status.ENDED, Status.RETIRED)


class Events(NamedTuple):
    """Arrays with an entry for each event. Every one shows that its asset was watched.

    Attributes:
        asset, slot, part, mode: Codes in the Register.
        day: NaN without dates.
        clock: What ages are differences of: a meter reading, a cumulative age or the day.
        repeats: How many times it happened.
        used: Those that renew a part, or bound the watch on one.
        looked_at: Those that found the part sound, and left it in place.
        row: A number for the caller to know it by.
    """

    asset: Rows
    slot: Rows
    part: Rows
    status: Array
    day: Array
    clock: Array
    repeats: Array
    cost: Array
    mode: Rows
    used: Mask
    looked_at: Mask
    row: Rows

    @property
    def closed_assets(self) -> Rows:
        """Those with an event that closes their records."""
        return self.asset[np.isin(self.status, CLOSINGS)]


@dataclass
class Register:
    """The names behind the codes. `sites` is by asset, where it is known."""

    parts: Names = field(default_factory=Names)
    assets: Names = field(default_factory=Names)
    slots: Names = field(default_factory=Names)
    modes: Names = field(default_factory=Names)
    sites: dict[int, str] = field(default_factory=dict)
    _places: Rows = field(default_factory=lambda: np.zeros((1, 2), np.intp))

    def place(self, asset: Rows, slot: Rows, part: Rows) -> Rows:
        """Number the positions: each is an asset, a slot on it, and a part."""
        slots, parts = len(self.slots), len(self.parts)
        distinct, codes = np.unique((asset * slots + slot) * parts + part, return_inverse=True)
        self._places = np.transpose(np.divmod(distinct // parts, slots))
        return codes

    def position(self, code: int) -> Position:
        asset, slot = self._places[code].tolist()
        machine = Asset(self.assets.spelt[asset], self.sites.get(asset, ""))
        return Position(machine, self.slots.spelt[slot])


def firsts(codes: Rows) -> Mask:
    """Where each run of equal codes starts."""
    return np.not_equal(np.diff(codes, prepend=-1), 0)


def lasts(codes: Rows) -> Mask:
    return np.roll(firsts(codes), -1)


def largest(codes: Rows, values: Array, size: int) -> Array:
    """The largest of each code's values, NaN aside; −∞ where it has none."""
    found = np.full(size, -np.inf)
    np.fmax.at(found, codes, values)
    return found


def grouped(*columns: Rows | Array) -> Rows:
    """A code for each different combination of these columns' values."""
    codes = np.zeros(len(columns[0]), np.intp)
    for column in columns:
        values, own = np.unique(column, return_inverse=True)
        codes = np.unique(codes * len(values) + own, return_inverse=True)[1]
    return codes


def distinct_totals(job: Rows, amount: Array, size: int) -> Array:
    """By job, NaN where it has none. Its rows add up, but one that is repeated counts only once."""
    job, amount = job[np.isfinite(amount)], amount[np.isfinite(amount)]
    distinct = np.unique(grouped(job, amount), return_index=True)[1]
    total = np.bincount(job[distinct], amount[distinct], size)
    return np.where(np.bincount(job, minlength=size), total, np.nan)


def medians(codes: Rows, values: Array, size: int) -> Array:
    """The lower median of each code's values, NaN aside; NaN where it has none."""
    codes, values = codes[np.isfinite(values)], values[np.isfinite(values)]
    counts, found = np.bincount(codes, minlength=size), np.full(size, np.nan)
    middle = np.cumsum(counts) - counts + (counts - 1) // 2
    found[counts > 0] = values[np.lexsort((values, codes))][middle[counts > 0]]
    return found


def rows_of(codes: Rows, column: Rows) -> Iterator[Rows]:
    """For each code, the rows that have it."""
    order = np.argsort(column, kind="stable")
    starts, ends = column[order].searchsorted([codes, codes + 1]).tolist()
    return (order[start:end] for start, end in zip(starts, ends, strict=True))
