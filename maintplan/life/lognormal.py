"""The lognormal life, in closed form."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from maintplan.life.arrays import Array, Numbers, ignore_float_errors
from maintplan.life.base import Lifetime


@dataclass(frozen=True)
class Lognormal(Lifetime):
    """ln t is normal with mean mu and standard deviation sigma."""

    name = "lognormal"
    mu: Numbers
    sigma: Numbers

    @property
    @ignore_float_errors
    def mean(self) -> Numbers:
        return np.exp(self.mu + self.sigma**2 / 2)

    @property
    @ignore_float_errors
    def variance(self) -> Numbers:
        return self.mean**2 * np.expm1(self.sigma**2)

    @property
    def final_hazard(self) -> Numbers:
        return 0.0

    @property
    def wears_out(self) -> bool:
        return True

    @ignore_float_errors
    def stretched(self, factor: Numbers) -> Self:
        return replace(self, mu=self.mu + np.log(factor))

    @ignore_float_errors
    def _z(self, t: Numbers) -> Numbers:
        return (np.log(t) - self.mu) / self.sigma

    def cumulative_hazard(self, t: Numbers) -> Array:
        return -special.log_ndtr(-self._z(t))

    @ignore_float_errors
    def age_at_hazard(self, h: Numbers) -> Array:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(-h))

    @ignore_float_errors
    def log_density(self, t: Numbers) -> Array:
        inside = -(self._z(t) ** 2) / 2 - np.log(t * self.sigma * np.sqrt(2 * np.pi))
        return np.where(t > 0, inside, -np.inf)

    @ignore_float_errors
    def running_time(self, t: Numbers) -> Array:
        z = self._z(t)
        r = special.ndtr(-z)
        return self.mean * special.ndtr(z - self.sigma) + np.where(r > 0, t * r, 0.0)

    @ignore_float_errors
    def remaining_life(self, t: Numbers) -> Array:
        z = self._z(t)
        young = self.mean * special.ndtr(self.sigma - z) / special.ndtr(-z)
        old = t * special.erfcx((z - self.sigma) / np.sqrt(2)) / special.erfcx(z / np.sqrt(2))
        return np.where(z < 5, young, old) - t
