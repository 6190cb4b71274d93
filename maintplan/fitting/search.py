"""The numerical searches: many peaks, and many roots, at once."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from maintplan.fitting.likelihood import Likelihoods
from maintplan.life.arrays import Array, Mask, Numbers, Rows, ignore_float_errors

_H = 1e-4
_LEAST_GAIN = 1e-9
_LEAST_STEP = 1e-5  # Newton's next would be about its square

Surface = Callable[[Array, Rows], Array]
"""The height at each row of points, given the search that each belongs to."""


class Peaks(NamedTuple):
    """A row for each search. `curvatures` are minus the Hessians in the free coordinates."""

    points: Array
    heights: Array
    curvatures: Array
    converged: Mask


@ignore_float_errors
def climb(surface: Surface, starts: Array, free: int, steps: int = 100) -> Peaks:
    """Damped Newton steps uphill from each row of starts, in its first `free` coordinates."""
    points = starts.copy()
    heights, gradients, curvatures = _slopes(surface, points, np.arange(len(points)), free)
    reach, converged = np.ones(len(points)), np.zeros(len(points), bool)
    active: Rows = np.flatnonzero(heights > -np.inf)
    for _ in range(steps):
        bends, axes = np.linalg.eigh(curvatures[active])
        along = np.einsum("rij,ri->rj", axes, gradients[active])
        ahead = along / np.maximum(np.abs(bends), 1e-6)
        gain = (along * ahead).sum(-1) / 2
        is_short = np.abs(ahead).max(-1, initial=0) < _LEAST_STEP
        converged[active] = is_short | (gain < _LEAST_GAIN + 1e-13 * np.abs(heights[active]))
        ahead = np.clip(ahead, -reach[active, None], reach[active, None])
        going = ~converged[active] & (reach[active] > 1e-9)
        step = np.einsum("rij,rj->ri", axes, ahead)
        last = converged[active] & (np.abs(step).max(-1, initial=0) < 10 * _H)
        points[active[last], :free] += step[last]
        heights[active[last]] += gain[last]
        step, active = step[going], active[going]
        if not len(active):
            break
        trials = points[active]
        trials[:, :free] += step
        found = _slopes(surface, trials, active, free)
        better = found[0] > heights[active]
        moved = active[better]
        points[moved] = trials[better]
        heights[moved], gradients[moved], curvatures[moved] = (each[better] for each in found)
        longest = np.abs(step).max(-1)
        reach[active] = np.where(better, np.minimum(2 * reach[active], 2.0), longest / 4)
        converged[active] = ~better & (gain[going] < 1e-6)  # what is left is rounding error
        active = active[~converged[active]]
    return Peaks(points, heights, curvatures, converged)


@cache
def _stencil(free: int, size: int) -> Array:
    """The centre, and then a step ahead and a step behind along each axis and each pair of axes."""
    axes = np.eye(free, size)
    ways = np.array([*axes, *(axes[i] + axes[j] for i, j in combinations(range(free), 2))])
    return _H * np.vstack([0 * axes[0], ways, -ways])


def _slopes(surface: Surface, points: Array, rows: Rows, free: int) -> tuple[Array, Array, Array]:
    """Heights, gradients and curvatures, by central differences."""
    stencil = _stencil(free, points.shape[1])
    around = (points[:, None] + stencil).reshape(-1, points.shape[1])
    values = surface(around, rows.repeat(len(stencil))).reshape(len(points), -1)
    usable = np.isfinite(values).all(-1)
    values[~usable] = 0
    ahead, behind = (values[:, 1:] - values[:, :1]).reshape(len(points), 2, -1).swapaxes(0, 1)
    bends = -(ahead + behind) / _H**2
    curvatures = bends[:, :free, None] * np.eye(free)
    for way, (i, j) in enumerate(combinations(range(free), 2), free):
        curvatures[:, i, j] = curvatures[:, j, i] = (bends[:, way] - bends[:, i] - bends[:, j]) / 2
    gradients = (ahead - behind)[:, :free] / (2 * _H)
    return np.where(usable, values[:, 0], -np.inf), gradients, curvatures


@ignore_float_errors
def crossing(
    function: Callable[[Array, Rows], Array], start: Array, step: Numbers, limit: Numbers
) -> Array:
    """For each start, where a function that is negative there first reaches 0, or the limit.

    `function(x, which)` is given the problems that are still open. Steps double until they
    bracket the root, and the Illinois rule closes in on it.
    """
    step, limit = np.broadcast_to(step, start.shape), np.broadcast_to(limit, start.shape)
    near, far = start.copy(), start.copy()
    f_near = function(near, np.arange(len(start)))
    f_far = f_near.copy()
    for doubling in range(60):
        if not len(i := np.flatnonzero((f_far < 0) & (far != limit))):
            break
        near[i], f_near[i] = far[i], f_far[i]
        reach = start[i] + step[i] * 2.0**doubling
        far[i] = np.where(step[i] > 0, np.minimum(reach, limit[i]), np.maximum(reach, limit[i]))
        f_far[i] = function(far[i], i)
    i = np.flatnonzero((f_near < 0) & (f_far > 0))
    for _ in range(60):
        if not len(i):
            break
        share = f_far[i] / (f_far[i] - f_near[i])
        x = far[i] + np.where((share > 0) & (share < 1), share, 0.5) * (near[i] - far[i])
        f = function(x, i)
        flipped = (f < 0) != (f_far[i] < 0)
        near[i] = np.where(flipped, far[i], near[i])
        f_near[i] = np.where(flipped, f_far[i], f_near[i] / 2)
        far[i], f_far[i] = x, f
        i = i[(np.abs(f) > 1e-5) & (np.abs(far[i] - near[i]) > 1e-7)]
    return far


@ignore_float_errors
def best_levels(likelihood: Likelihoods, forms: Array, start: Array, rows: Rows) -> Array:
    """The likeliest level at each form, on the sample in each of `rows`."""

    def rise(level: Array, which: Rows) -> Array:
        twice = np.append(which, which)
        both = likelihood(np.append(level + _H, level - _H), forms[twice], rows[twice])
        slope = (both[: len(level)] - both[len(level) :]) / (2 * _H)
        # Where nothing can be computed, the way back is towards H = 1.
        return np.arcsinh(np.where(np.isnan(slope), np.where(level < -40, np.inf, -np.inf), slope))

    way = np.where(rise(start, np.arange(len(start))) > 0, 1.0, -1.0)
    limit = np.where(way > 0, likelihood.levels[1], likelihood.levels[0])
    return crossing(lambda x, which: -way[which] * rise(x, which), start, way / 4, limit)
