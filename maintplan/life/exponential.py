"""The exponential life, in closed form."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from maintplan.life.arrays import Array, Numbers
from maintplan.life.base import Lifetime


@dataclass(frozen=True)
class Exponential(Lifetime):
    """Failure at random: H(t) = t / scale, and the scale is the mean life."""

    name = "exponential"
    times = ("scale",)
    memoryless = True
    wears_out = False
    scale: Numbers

    @classmethod
    def needed_keys(cls) -> tuple[tuple[str, ...], ...]:
        return (("rate", "mean"),)

    @classmethod
    def from_keys(cls, **values: float) -> Self:
        return cls(values.get("mean") or 1 / values["rate"])

    @property
    def parameters(self) -> dict[str, float]:
        return {"mean": float(self.scale)}

    @property
    def mean(self) -> Numbers:
        return self.scale

    @property
    def variance(self) -> Numbers:
        return self.scale**2

    @property
    def final_hazard(self) -> Numbers:
        return 1 / self.scale

    def cumulative_hazard(self, t: Numbers) -> Array:
        return np.divide(t, self.scale)

    def hazard(self, t: Numbers) -> Array:
        return 1 / self.scale + np.zeros_like(t, dtype=float)

    def age_at_hazard(self, h: Numbers) -> Array:
        return np.multiply(self.scale, h)

    def log_density(self, t: Numbers) -> Array:
        return -np.log(self.scale) - t / self.scale

    def running_time(self, t: Numbers) -> Array:
        return self.scale * self.failure_probability(t)

    def remaining_life(self, t: Numbers) -> Array:
        return self.scale + np.zeros_like(t, dtype=float)
