"""A mixture: each new part comes from one of several populations."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Self

import numpy as np

from maintplan.life.arrays import Array, Numbers, ignore_float_errors
from maintplan.life.base import Lifetime


@dataclass(frozen=True)
class Mixture(Lifetime):
    """R = Σ share·R over the populations, whose shares add up to 1."""

    name = "mixture"
    shares: tuple[float, ...]
    lives: tuple[Lifetime, ...]

    @property
    def parameters(self) -> dict[str, Any]:
        pairs = zip(self.shares, self.lives, strict=True)
        return {"mixture": [{"share": float(share), **life.settings} for share, life in pairs]}

    @property
    def settings(self) -> dict[str, Any]:
        return self.parameters

    def _average(self, value: Callable[[Lifetime], Numbers]) -> Array:
        pairs = zip(self.shares, self.lives, strict=True)
        return reduce(np.add, (np.multiply(share, value(life)) for share, life in pairs))

    def _log_terms(self, log_value: Callable[[Lifetime], Array]) -> list[Array]:
        return [
            np.log(s) + log_value(life) for s, life in zip(self.shares, self.lives, strict=True)
        ]

    @ignore_float_errors
    def _among_survivors(self, t: Numbers, value: Callable[[Lifetime], Array]) -> Array:
        """The mean of a value over the parts that reach age t, when the weak have dropped out."""
        logs = self._log_terms(lambda life: -np.minimum(life.cumulative_hazard(t), 1e300))
        top = reduce(np.maximum, logs)
        weights = [np.exp(log - top) for log in logs]
        pairs = zip(weights, self.lives, strict=True)
        total = sum(np.where(w > 0, w * value(life), 0.0) for w, life in pairs)
        return np.divide(total, sum(weights))

    @ignore_float_errors
    def cumulative_hazard(self, t: Numbers) -> Array:
        hazards = [life.cumulative_hazard(t) for life in self.lives]
        pairs = list(zip(self.shares, hazards, strict=True))
        failed = sum(share * -np.expm1(-h) for share, h in pairs)
        old = -reduce(np.logaddexp, (np.log(share) - h for share, h in pairs))
        return np.where(failed < 0.5, -np.log1p(-failed), old)

    def hazard(self, t: Numbers) -> Array:
        return self._among_survivors(t, lambda life: life.hazard(t))

    @ignore_float_errors
    def log_density(self, t: Numbers) -> Array:
        return reduce(np.logaddexp, self._log_terms(lambda life: life.log_density(t)))

    def age_at_hazard(self, h: Numbers) -> Array:
        ages = [life.age_at_hazard(h) for life in self.lives]
        return self.age_between(h, reduce(np.minimum, ages), reduce(np.maximum, ages))

    def landmarks(self, hazards: Array) -> Array:
        return np.concatenate([life.landmarks(hazards) for life in self.lives])

    def running_time(self, t: Numbers) -> Array:
        return self._average(lambda life: life.running_time(t))

    def remaining_life(self, t: Numbers) -> Array:
        return self._among_survivors(t, lambda life: life.remaining_life(t))

    @property
    def mean(self) -> Numbers:
        return self._average(lambda life: life.mean)

    @property
    def variance(self) -> Numbers:
        mean = self.mean
        return self._average(lambda life: life.variance + (life.mean - mean) ** 2)

    @property
    def final_hazard(self) -> Numbers:
        return reduce(np.minimum, (life.final_hazard for life in self.lives))

    @property
    def wears_out(self) -> bool:
        """Mixing failure rates that never rise gives one that never rises (Proschan 1963)."""
        return any(life.wears_out for life in self.lives)

    def stretched(self, factor: Numbers) -> Self:
        return replace(self, lives=tuple(life.stretched(factor) for life in self.lives))
