"""Demand in a lead time when all positions are replaced together, and each on failure.

What follows a demand depends on where in the block it falls, so the cases are: one of the planned
replacements, or a failure at each of a grid of phases. Given the phase, positions are independent.
"""

import math

import numpy as np

from maintplan.life.base import Array, Lifetime
from maintplan.life.counts import Count, add_up, failures_by, from_tails
from maintplan.life.renewal import renewal_function

_PHASES = 24
_SLICES = np.linspace(0, 1, 17)


def block_demand(life: Lifetime, interval: float, stop: float, window: float, units: int) -> Count:
    """The further demands in `window` after one. A block draws its spares as `stop` begins."""
    period = stop + interval
    blocks = math.floor(window / period * (1 + 1e-12))
    turn = period * (blocks + 1) - window - stop  # failures after this phase see one block more
    split = min(max(turn, 0.0), interval)
    edges = np.unique(np.r_[np.linspace(0, split, _PHASES), np.linspace(split, interval, _PHASES)])
    start = np.r_[-stop, (edges[:-1] + edges[1:]) / 2]
    weight = np.r_[1.0, np.maximum(np.diff(renewal_function(life, edges)), 0.0)]
    passed, phase = blocks + (start > turn), np.maximum(start, 0.0)
    before = np.maximum(np.minimum(start + window, interval) - phase, 0.0)
    after = np.where(passed > 0, np.maximum(start + window - passed * period, 0.0), 0.0)

    from_new = failures_by(life, min(window, interval))
    # k or more failures fall in (u, v] if one falls at some x there and just k − 1 follow it.
    x = before[:, None] * _SLICES
    rate = np.diff(renewal_function(life, (phase[:, None] + x).ravel()).reshape(x.shape))
    following = from_new(before[:, None] - (x[:, 1:] + x[:, :-1]) / 2)
    others = from_tails(np.einsum("px,pxk->pk", rate, following))
    failures = add_up(
        [
            (from_new(before), 1),
            (others, units - 1),
            (from_new(np.array([min(window, interval)])), units * np.maximum(passed - 1, 0)),
            (from_new(after), units),
        ]
    )
    cases = [Count(c.first + units * n, c.chances) for c, n in zip(failures, passed, strict=True)]
    cases[0] = _plus_rest_of_block(cases[0], units)
    return _mixture(cases, weight / weight.sum())


def _plus_rest_of_block(count: Count, units: int) -> Count:
    """A planned demand is equally likely to be any of the block's, so 0 to units − 1 follow."""
    below = np.cumsum(np.r_[count.chances, np.zeros(units - 1)])
    return Count(count.first, (below - np.r_[np.zeros(units), below[:-units]]) / units)


def _mixture(cases: list[Count], weights: Array) -> Count:
    first = min(case.first for case in cases)
    chances = np.zeros(max(case.first + len(case.chances) for case in cases) - first)
    for case, weight in zip(cases, weights, strict=True):
        chances[case.first - first :][: len(case.chances)] += weight * case.chances
    return Count(int(first), chances)
