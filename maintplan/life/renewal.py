"""The renewal function M(t): the mean number of failures by time t if each is replaced at once.

M = F + F*F + F*F*F + ... The first term is exact. The rest is summed on a lattice that is refined,
with Richardson extrapolation, until it settles. Each band (T/4, T] has a lattice of its own, so
the relative error is the same at every t and does not depend on which other times are asked for.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from maintplan.life import lattice
from maintplan.life.arrays import Array, ignore_float_errors, part_by_part
from maintplan.life.base import Lifetime

_TOLERANCE = 2e-8
_MOST_CELLS = 1 << 20
_NODES = np.arange(-2, 4)
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True)).T


@part_by_part
@ignore_float_errors
def renewal_function(life: Lifetime, t: Array) -> Array:
    """M(t), to better than 1e-6 relative."""
    if life.memoryless:
        return np.asarray(t / life.mean)
    unit = float(life.age_at_hazard(1.0))  # so that parts which differ in scale share lattices
    life, t = life.stretched(1 / unit), t / unit
    total: Array = np.array(life.failure_probability(t))
    settled = t >= _settling_time(life)
    total[settled] = t[settled] / life.mean + (life.variance / life.mean**2 - 1) / 2
    # F ≤ M ≤ F / (1 − F), which where F is tiny is tighter than the lattice's rounding error.
    first = total[rest := ~settled & (total > 1e-9)]
    total[rest] += np.minimum(_later_failures(life, t[rest]), first**2 / (1 - first))
    return total


@lru_cache(maxsize=16)
def renewal_curve(life: Lifetime, longest: float) -> Callable[[Array], Array]:
    """M up to `longest`, for one part. It is quicker, and as accurate beside M(longest)."""
    if life.location or not life.wears_out or longest > 4 * life.mean:
        return lambda t: renewal_function(life, t.ravel()).reshape(t.shape)
    unit = float(life.age_at_hazard(1.0))
    standard = life.stretched(1 / unit)
    end = float(standard.mean) * 4.0 ** math.ceil(math.log2(longest / unit / standard.mean) / 2)
    band = _band(standard, end, 2, True)

    def curve(t: Array) -> Array:
        later = _interpolate(band, t.ravel() / (unit * end)).reshape(t.shape)
        return np.asarray(life.failure_probability(t) + np.maximum(later, 0.0))

    return curve


@lru_cache(maxsize=4096)
def _settling_time(life: Lifetime) -> float:
    """When M has joined its asymptote: its waves have died down, and the life's tail has ended."""
    if not math.isfinite(life.variance):
        return math.inf
    t = life.mean * max(8.0, 1.5 * life.mean**2 / life.variance) * 2.0 ** np.arange(60)
    tail = life.reliability(t / 2) * life.remaining_life(t / 2) * t / life.mean**2
    return float(t[tail < 1e-10].min(initial=np.inf))


def _later_failures(life: Lifetime, t: Array) -> Array:
    if not life.location:
        return _sum_of_lives(life, t, 2, True)
    # The k-th failure starts abruptly at k·location. A lattice would blur the first few starts.
    sharp = min(20, math.ceil(4 / life.parameters.get("shape", 1.0)))
    bare = replace(life, location=0.0)
    early = (_sum_of_lives(bare, t - k * life.location, k, False) for k in range(2, sharp + 1))
    return sum(early, _sum_of_lives(life, t, sharp + 1, True))


def _sum_of_lives(life: Lifetime, t: Array, k: int, and_later: bool) -> Array:
    """The chance that k lives end by t; `and_later` adds the same for every greater k."""
    result = np.zeros_like(t)
    possible = life.failure_probability(np.maximum(t - (k - 1) * life.location, 0.0)) > 1e-12
    if not and_later:
        result[certain := life.cumulative_hazard(np.maximum(t, 0.0) / k) > 30] = 1.0
        possible &= ~certain
    bands = np.ceil(np.log2(t / life.mean) / 2)
    for band in np.unique(bands[possible]):
        end = life.mean * 4.0**band
        inside = possible & (bands == band)
        result[inside] = _interpolate(_band(life, end, k, and_later), t[inside] / end)
    return np.maximum(result, 0.0)


@lru_cache(maxsize=4096)
def _band(life: Lifetime, end: float, k: int, and_later: bool) -> Array:
    """Values on an even grid from 0 to `end`, accurate from end/4 on."""
    # Start fine enough to see the life's own spread, or coarse lattices might agree by chance.
    spread = min(life.mean, math.sqrt(life.variance))
    cells = 1 << min(16, max(9, math.ceil(math.log2(8 * end / spread))))
    while True:
        x = np.arange(cells + 5, dtype=np.float64) * (end / cells)
        limited_mean = life.running_time(x)
        coarse, middle, fine = (
            _on_lattice(limited_mean[::s][: cells // s + 2], x[s], k, and_later) for s in (4, 2, 1)
        )
        rough, sharp = (4 * middle[::2] - coarse) / 3, (4 * fine[::2] - middle) / 3
        size = sharp[::2] + life.failure_probability(x[: cells + 1 : 4]) + 1e-9
        error = (np.abs(sharp[::2] - rough) / size)[cells // 16 :].max() / 4
        if error < _TOLERANCE or cells >= _MOST_CELLS:
            return np.asarray(sharp)
        cells = min(_MOST_CELLS, cells * (2 if error < 16 * _TOLERANCE else 4))


def _on_lattice(limited_mean: Array, step: float, k: int, and_later: bool) -> Array:
    one = lattice.transform(lattice.masses(limited_mean, step))
    return lattice.cumulative(one**k / (1 - one) if and_later else one**k)


def _interpolate(values: Array, fraction: Array) -> Array:
    """The quintic through the six nearest grid values."""
    position = fraction * (len(values) - 1)
    index = np.clip(position.astype(int), 2, len(values) - 4)
    *lower, total = _TO_POWERS.T @ values[index + _NODES[:, None]]
    for coefficient in reversed(lower):
        total = total * (position - index) + coefficient
    return total
