"""What a plant's exports say, as arrays of codes, before they are joined.

Assets and items are codes in a `Register`. Days are day numbers, and NaN is a figure not given.
"""

from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows

NO_CODES, NO_NUMBERS = np.zeros(0, np.intp), np.zeros(0)
STALE = 31  # days with no entry, after which exports are not taken to reach today
_LEAST_GAP, _RARE_GAP, _SEASONS = 120, 20, 3  # days, times the mean gap, and gaps


class Orders(NamedTuple):
    """The failures and the planned orders that were carried out. Times are in hours, and `text` is
    a code of the description. An order on several assets has an entry for each, and `first` is the
    index of the one that its goods issues name."""

    asset: Rows = NO_CODES
    day: Array = NO_NUMBERS
    failed: Mask = np.zeros(0, bool)
    cost: Array = NO_NUMBERS
    hours: Array = NO_NUMBERS
    downtime: Array = NO_NUMBERS
    text: Rows = NO_CODES
    first: Rows = NO_CODES


class Lines(NamedTuple):
    """Pieces of an item that belong to an `owner`: an order, by its index, or an asset."""

    owner: Rows = NO_CODES
    item: Rows = NO_CODES
    pieces: Array = NO_NUMBERS


class Issued(NamedTuple):
    """What left the store, net of returns. `order` is an index of Orders, or −1; `numbered` marks
    the issues that name an order at all."""

    item: Rows = NO_CODES
    day: Array = NO_NUMBERS
    pieces: Array = NO_NUMBERS
    order: Rows = NO_CODES
    numbered: Mask = np.zeros(0, bool)


class Purchases(NamedTuple):
    """Open purchase orders, each with the `day` of its delivery."""

    item: Rows = NO_CODES
    pieces: Array = NO_NUMBERS
    day: Array = NO_NUMBERS


class Tasks(NamedTuple):
    """Recurring work, `every` so many days. `item` is 0 where none is named. `last` and `due` are
    the days on which it was last done and is next due."""

    asset: Rows = NO_CODES
    item: Rows = NO_CODES
    text: Rows = NO_CODES
    every: Array = NO_NUMBERS
    last: Array = NO_NUMBERS
    due: Array = NO_NUMBERS
    hours: Array = NO_NUMBERS


class Window(NamedTuple):
    """The first and the last day that an export covers."""

    first: float
    last: float

    def holds(self, days: Array) -> Mask:
        return (days >= self.first) & (days <= self.last)

    @property
    def days(self) -> float:
        return self.last - self.first + 1

    def within(self, other: "Window") -> "Window":
        return Window(max(self.first, other.first), min(self.last, other.last))

    @classmethod
    def unbroken(cls, days: Array) -> "Window":
        """The longest stretch of these days with no gap that chance would hardly leave, as a year
        that was not exported is. Gaps that recur are a plant's seasons."""
        days = np.unique(days)
        gaps = np.diff(days)
        missing = np.flatnonzero(gaps > max(_LEAST_GAP, _RARE_GAP * np.ptp(days) / len(days)))
        stretches = np.split(days, missing + 1) if len(missing) < _SEASONS else [days]
        longest = max(reversed(stretches), key=np.ptp)
        return cls(float(longest[0]), float(longest[-1]))
