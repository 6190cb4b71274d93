"""The peaks of a likelihood in any number of coordinates, and bounds from their shape."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maintplan.fitting.likelihood import Sample
from maintplan.fitting.region import Bounds
from maintplan.fitting.search import Peaks, climb
from maintplan.life.arrays import Array, ignore_float_errors
from maintplan.life.base import LARGEST, Lifetime

Model = Callable[[Array], Lifetime]
"""The lifetime at a point, whose coordinates lie along the first axis."""

NUDGE = 1e-3  # standard errors, for a derivative

_BLOCK = 1 << 16  # values worked out at a time, to bound memory


@ignore_float_errors
def heights_at(model: Model, sample: Sample, points: Array) -> Array:
    """The log-likelihood at each row of points; −∞ where it cannot be computed."""
    blocks = np.array_split(points, min(len(points), 1 + len(points) * sample.size // _BLOCK))
    values = np.concatenate([sample.log_likelihood(model(rows.T[..., None])) for rows in blocks])
    return np.where(np.isfinite(values), values, -np.inf)


def climb_all(model: Model, sample: Sample, starts: Array, free: int, steps: int = 100) -> Peaks:
    """`climb` on the likelihood of one sample."""
    return climb(lambda points, _: heights_at(model, sample, points), starts, free, steps)


def error_axes(curvatures: Array) -> Array:
    """Columns that turn independent standard normal scores into errors in the coordinates."""
    return np.asarray(np.linalg.cholesky(np.linalg.inv(curvatures)), float)


@dataclass(frozen=True, eq=False)
class Linearised:
    """Bounds by the delta method, in logs, at `score` standard errors.

    `lives` lie a NUDGE ahead of the estimate along each independent error, and then a NUDGE behind.
    """

    lives: Lifetime
    score: float

    @ignore_float_errors
    def bounds(self, values: Array, positive: bool = True) -> Bounds:
        ahead, behind = np.split(logs := np.log(values), 2)
        spread = self.score * np.linalg.norm(ahead - behind) / (2 * NUDGE)
        low, high = (
            float(end) if 1 / LARGEST < end < LARGEST else None
            for end in np.exp([logs.mean() - spread, logs.mean() + spread])
        )
        return low, high


@dataclass(frozen=True, eq=False)
class Cloud:
    """`lives` cover the surface of a confidence region, so a quantity's extremes are its bounds."""

    lives: Lifetime

    def bounds(self, values: Array, positive: bool = True) -> Bounds:
        low, high = (float(end) if end < LARGEST else None for end in (values.min(), values.max()))
        return low, high
