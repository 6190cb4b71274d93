"""One part's likelihood on a grid over the Weibull's log shape and log mean life.

The grid closes in on where the lifetime may lie, so that it serves none or a million failures.
Each shape has its own range of mean lives, since heavy censoring leaves only a thin, bent ridge.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintplan.fitting.bayes.evidence import Evidence
from maintplan.fitting.bayes.prior import Normal, Prior
from maintplan.life.arrays import Array, Mask, Numbers, Rows, ignore_float_errors

SHAPES, MEANS = 33, 48

_LEAST_SHAPE, _MOST_SHAPE = 0.1, 200.0
_REACH = 14.0  # in logs, from the prior's mean life to the first grid's ends
_DROP = 12.0  # in log density, from the peak to where nothing is left: five standard deviations
_WIDER = 1.5  # than the first prior, so that the grid holds whatever prior a list then gives
_FILLED = 0.6  # of a range, from which closing in gains nothing
_CUT, _WIDEN = 7.0, 3.0  # a range that ends so near its peak grows by so many times its width
_ROUGH_MEANS, _ROUGH_PASSES = 24, 3  # half as many shapes too, until the ridge is found
_MOST_PASSES = 40


@dataclass(frozen=True)
class Grid:
    """Cells with a row for each shape. Several parts' grids may be stacked along a first axis.

    `log_shape` is a column, and `log_mean` is relative to the prior's anchor. `log_weight` is the
    log of the likelihood times the cell's area.
    """

    log_shape: Array
    log_mean: Array
    log_weight: Array

    def weights(self, prior: Prior) -> Array:
        """The posterior probability of each cell."""
        logs = self.log_weight + prior.log_density(self.log_shape, self.log_mean)
        found = np.exp(logs - logs.max(axis=(-2, -1), keepdims=True))
        return np.asarray(found / found.sum(axis=(-2, -1), keepdims=True))

    def moments(self, weights: Array) -> Prior:
        """The posterior's means and standard deviations."""

        def of(values: Array, weights: Array) -> Normal:
            mean = (values * weights).sum(axis=(-2, -1), keepdims=True)
            variance = ((values - mean) ** 2 * weights).sum(axis=(-2, -1), keepdims=True)
            return Normal(mean, np.sqrt(variance))

        by_shape = weights.sum(axis=-1, keepdims=True)
        return Prior(of(self.log_shape, by_shape), of(self.log_mean, weights))


@ignore_float_errors
def grid_of(evidence: Evidence, anchor: float, prior: Prior, shape: float | None = None) -> Grid:
    """`anchor` is the time that the prior's mean life is a multiple of; `shape` may be fixed."""
    wide = Prior(*(Normal(each.mean, _WIDER * each.sd) for each in (prior.shape, prior.life)))
    shapes = np.log([shape] if shape else np.geomspace(_LEAST_SHAPE, _MOST_SHAPE, SHAPES // 2))
    low, high = np.full((2, len(shapes)), [[-_REACH], [_REACH]]) + prior.life.mean
    columns = _ROUGH_MEANS
    for done in range(_MOST_PASSES):
        means = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, columns)
        logs = evidence.log_likelihood(shapes[:, None], means + math.log(anchor))
        grid = Grid(shapes[:, None], means, logs + np.log(high - low)[:, None])
        density = grid.log_weight + wide.log_density(grid.log_shape, means)
        rows, peak = _Rows.of(means, density), density.max()
        top, bottom = _extent(rows.ceiling >= peak - _DROP)
        fills, closer = bottom - top >= _FILLED * (len(shapes) - 1), shapes
        if columns == MEANS and fills and rows.settled[rows.ceiling >= peak - _DROP / 2].all():
            break
        found = np.count_nonzero(density.max(axis=1) >= peak - _DROP) > _FILLED * (bottom - top)
        if not (fills and columns == MEANS) and (found or done >= _ROUGH_PASSES):
            closer, columns = (
                np.linspace(shapes[top], shapes[bottom], 1 if shape else SHAPES),
                MEANS,
            )
        low, high = (np.interp(closer, shapes, ends) for ends in (rows.low, rows.high))
        shapes = closer
    if shape:  # as many rows as any other, so that it can be stacked with them
        return Grid(*(np.repeat(values, SHAPES, axis=0) for values in vars(grid).values()))
    return grid


class _Rows(NamedTuple):
    """For each shape: the next range of mean lives, whether the last one will do, and the most
    that the density can be. It is concave, so it stays under the line through any two cells."""

    low: Array
    high: Array
    settled: Mask
    ceiling: Array

    @classmethod
    def of(cls, means: Array, density: Array) -> "_Rows":
        rows, last, best = np.arange(len(means)), means.shape[1] - 1, density.argmax(axis=1)
        peaks = density[rows, best]
        left, right = _extent(density >= peaks[:, None] - _DROP)
        at = best + np.array([[-1], [1], [-2], [2]])
        known = np.where((at >= 0) & (at <= last), density[rows, at % (last + 1)], -np.inf)
        near, far = known[:2], known[2:]
        ceiling = np.fmin(2 * peaks - near[::-1], 2 * near - far).max(axis=0)
        ceiling[(best == 0) | (best == last)] = np.inf
        cut = density[:, [0, -1]] > peaks[:, None] - _CUT
        more = _WIDEN * (means[:, -1:] - means[:, :1]) * cut
        return cls(
            means[rows, left] - more[:, 0],
            means[rows, right] + more[:, 1],
            (right - left >= _FILLED * last) & ~cut.any(axis=1),
            np.where(peaks > -np.inf, np.fmax(ceiling, peaks), -np.inf),
        )


def _extent(inside: Mask) -> tuple[Rows, Rows]:
    """Along the last axis, the places just before the first that is inside and after the last."""
    last = inside.shape[-1] - 1
    first, final = inside.argmax(axis=-1), last - inside[..., ::-1].argmax(axis=-1)
    return np.maximum(first - 1, 0), np.minimum(final + 1, last)


def points_at(grid: Grid, weights: Array, first: Numbers, second: Numbers) -> tuple[Array, Array]:
    """The log shape with the share `first` of the posterior below it, and the log mean life with
    the share `second` below it at that shape. Uniform shares give draws from the posterior."""
    by_shape, rows = weights.sum(axis=1), np.arange(SHAPES)
    at = np.interp(first, np.append(0, by_shape.cumsum()), np.arange(SHAPES + 1) - 0.5)
    above = np.clip(at, 0, SHAPES - 2).astype(np.intp)
    # One table for all rows, in which row n runs from the share n to n + 1.
    cells = weights + 1e-300
    shares = np.pad(cells.cumsum(axis=1), ((0, 0), (1, 0))) / cells.sum(axis=1, keepdims=True)
    half = (grid.log_mean[:, 1:2] - grid.log_mean[:, :1]) / 2
    edges = np.hstack([grid.log_mean[:, :1] - half, grid.log_mean + half])
    table = (shares + rows[:, None]).ravel(), edges.ravel()
    one, other = (np.interp(row + second, *table) for row in (above, above + 1))
    log_shape = np.interp(at, rows, grid.log_shape[:, 0])
    return np.asarray(log_shape), one + (other - one) * np.clip(at - above, 0, 1)
