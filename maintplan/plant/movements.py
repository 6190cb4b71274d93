"""Movements that undo one another: a return and its issue, and the two halves of a transfer."""

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import firsts, grouped, lasts
from maintplan.stock.issues import ENOUGH

RECENT_DAYS = 31
"""Within these, a return is matched with an issue of its own size."""

OUTSIZE = 10  # times the next largest issue

_NOTHING = 1e-9


def net_of_returns(item: Rows, when: Array, size: Array, recent: float) -> tuple[Array, int]:
    """What is left of each issue, and the number of returns that had no earlier issue to undo.

    Issues are above 0 and returns below. A return undoes its item's issue of the same size within
    `recent`, or else the latest issues.
    """
    order = np.lexsort((size < 0, when, item))
    item, when, left, unmatched = item[order], when[order], size[order], 0
    returns = np.flatnonzero(left < 0)
    for row, first in zip(returns.tolist(), item.searchsorted(item[returns]).tolist(), strict=True):
        owed, left[row] = -left[row], 0
        near = first + np.searchsorted(when[first:row], when[row] - recent)
        same = near + np.flatnonzero(left[near:row] == owed)
        for earlier in same[-1:].tolist() or range(row - 1, first - 1, -1):
            taken = min(owed, left[earlier])
            owed, left[earlier] = owed - taken, left[earlier] - taken
            if owed < _NOTHING:
                break
        unmatched += owed >= _NOTHING
    net = np.empty(len(size))
    net[order] = np.where(left > _NOTHING, left, 0)
    return net, unmatched


def reverse_recent_issues(item: Rows, when: Array, size: Array, recent: float) -> bool:
    """Whether nine returns in ten follow an issue of their own item and size within `recent`."""
    kind = grouped(item, np.abs(size))
    order = np.lexsort((size < 0, when, kind))
    kind, when, is_return = kind[order], when[order], size[order] < 0
    issue = np.maximum.accumulate(np.where(is_return, 0, np.arange(len(kind))))
    follows = ~is_return[issue] & (kind[issue] == kind) & (when - when[issue] <= recent)
    return bool(follows[is_return].mean() >= 0.9)


def transfers(booking: Rows, store: Rows, change: Array) -> Mask:
    """The rows whose booking takes as much out of one store as it puts into another.

    A booking is one item on one day, or in one document. `change` has a sign for each way.
    """
    pair = grouped(booking, np.abs(change))
    rows = np.flatnonzero(np.isin(pair, np.intersect1d(pair[change > 0], pair[change < 0])))
    found = np.zeros(len(pair), bool)
    waiting: dict[tuple[int, bool], list[int]] = {}
    for row in rows.tolist():
        others = waiting.get((pair[row], change[row] < 0), [])
        if (match := next((y for y in others if store[y] != store[row]), None)) is None:
            waiting.setdefault((pair[row], change[row] > 0), []).append(row)
        else:
            others.remove(match)
            found[[row, match]] = True
    return found


def outsize(item: Rows, size: Array) -> Mask:
    """The issues that are ten times their item's next largest, as a mistyped one is; a hundred
    times, if the item has too few to show its range."""
    order = np.lexsort((size, item))
    item, size, found = item[order], size[order], np.zeros(len(item), bool)
    times = np.where(np.bincount(item)[item] >= ENOUGH, OUTSIZE, OUTSIZE**2)
    found[order] = lasts(item) & ~firsts(item) & (size > times * np.roll(size, 1))
    return found
