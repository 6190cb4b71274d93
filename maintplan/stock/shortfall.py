"""Mean shortfalls of many demand distributions, looked up for whole arrays at once."""

from collections.abc import Sequence

import numpy as np

from maintplan.life.arrays import Array, Rows
from maintplan.life.counts import Count


class Shortfall:
    """The loss functions of inventory theory, for one count D a row.

    Levels y are arrays with a row for each of `rows`. Between whole levels the functions are
    straight, which is exact for an order that is not a whole number of batches.
    """

    def __init__(self, counts: Sequence[Count[int]], between_levels: bool = True) -> None:
        self._between_levels = between_levels
        sizes = np.array([len(count.chances) + 2 for count in counts])
        self._tail, self._first, self._second = tables = np.zeros((3, sizes.sum()))
        for size in np.unique(sizes).tolist():  # each row runs from the top level down
            rows = np.flatnonzero(sizes == size)
            tail = np.zeros((len(rows), size))
            tail[:, :1:-1] = [counts[row].chances for row in rows.tolist()]
            first = (tail := tail.cumsum(axis=1)).cumsum(axis=1)
            places = (np.cumsum(sizes)[rows] - size)[:, None] + np.arange(size)
            tables[:, places] = tail, first, first.cumsum(axis=1) - first
        self._last = np.cumsum(sizes) - 1
        self._lowest = np.array([count.first - 1.0 for count in counts])
        self.highest: Array = self._lowest + sizes - 2
        self.mean: Array = self._lowest + self._first[self._last]

    def _look_up(self, table: Array, rows: Rows, y: Array) -> tuple[Array, Array]:
        """The table's value, and how far y lies below the table."""
        lowest = self._lowest[rows]
        above = np.minimum(np.maximum(y, lowest), self.highest[rows]) - lowest
        index = self._last[rows] - (whole := above.astype(np.intp))
        value = table[index]
        if self._between_levels:
            value = value + (above - whole) * (table[index - 1] - value)
        return value, np.maximum(lowest - y, 0.0)

    def chance_above(self, rows: Rows, y: Array) -> Array:
        """P(D > y)."""
        return self._look_up(self._tail, rows, y)[0]

    def at(self, rows: Rows, y: Array) -> Array:
        """E(D − y)⁺."""
        value, below = self._look_up(self._first, rows, y)
        return value + below

    def between(self, rows: Rows, y: Array, span: Array) -> Array:
        """The mean of P(D > z) over the `span` levels z from y up."""
        first, last = self.at(rows, np.array([y, y + span]))
        return (first - last) / span

    def above(self, rows: Rows, y: Array) -> Array:
        """The sum of E(D − z)⁺ over all whole z above y."""
        value, below = self._look_up(self._second, rows, y)
        whole = np.floor(below)
        at_lowest = self._first[self._last[rows]]
        return value + below * at_lowest + whole * (below - (whole + 1) / 2)
