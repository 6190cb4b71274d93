"""The priors that the parts of a list learn from one another, by EM (empirical Bayes).

All share one for the shape, and each group one for the mean life. A part's prior leaves out its own
records, which would otherwise count twice; so a list of one keeps the prior that it started with.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from maintplan.fitting.bayes.grid import Grid
from maintplan.fitting.bayes.prior import Normal, Prior
from maintplan.life.arrays import Array, Rows, combine, plain_numbers, take

STARTING_WEIGHT = 6
"""The first prior counts for as much as this many parts whose lifetimes are known."""

_MOST_ROUNDS = 30
_SETTLED = 2e-3  # in logs
_TOGETHER = 250  # parts at a time, so that the arrays stay in the processor's cache


def learn(
    grids: Sequence[Grid], first: Sequence[Prior], groups: Sequence[tuple[Hashable, Hashable]]
) -> list[Prior]:
    """Each part's prior. Its `groups` name those that share the shape's, and the life's."""
    if len(grids) == 1:
        return list(first)
    batches = [np.s_[at : at + _TOGETHER] for at in range(0, len(grids), _TOGETHER)]
    stacked = [combine(grids[some], np.stack) for some in batches]
    prior = start = combine(first, lambda numbers: np.reshape(numbers, (-1, 1, 1)))
    by_shape, by_life = (_codes(names) for names in zip(*groups, strict=True))
    for _ in range(_MOST_ROUNDS):
        pairs = zip(stacked, batches, strict=True)
        found = combine([g.moments(g.weights(take(prior, some))) for g, some in pairs], np.vstack)
        before, prior = (
            prior,
            Prior(
                _of_the_others(found.shape, start.shape, by_shape),
                _of_the_others(found.life, start.life, by_life),
            ),
        )
        moves = combine([before, prior], lambda pair: np.abs(pair[1] - pair[0]).max())
        if max(moves.shape.mean, moves.shape.sd, moves.life.mean, moves.life.sd) < _SETTLED:
            break
    flat = combine([prior], lambda numbers: numbers[0].ravel())
    return [plain_numbers(take(flat, n)) for n in range(len(grids))]


def _codes(names: Sequence[Hashable]) -> Rows:
    codes: dict[Hashable, int] = {}
    return np.array([codes.setdefault(name, len(codes)) for name in names])


def _of_the_others(found: Normal, start: Normal, group: Rows) -> Normal:
    """For each part, the normal with the moments of the rest of its group and the first prior."""

    def mean_of(own: Array, first: Array) -> Array:
        others = np.bincount(group, own.ravel())[group] - own.ravel()
        size = np.bincount(group)[group] - 1 + STARTING_WEIGHT
        return ((others + STARTING_WEIGHT * first.ravel()) / size).reshape(own.shape)

    mean = mean_of(np.asarray(found.mean), np.asarray(start.mean))
    square = mean_of(*(np.square(each.mean) + np.square(each.sd) for each in (found, start)))
    return Normal(mean, np.sqrt(square - mean**2))
