"""The normal life, cut off at 0, in closed form."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from maintplan.life.arrays import Array, Numbers, ignore_float_errors
from maintplan.life.base import Lifetime

_NARROWEST = 1e-3  # of the mean; a Weibull's greatest shape gives about the same
_YOUNG = 1e-5  # standard deviations, within which differences from age 0 lose their digits
_OLD = 1e3


@dataclass(frozen=True)
class Normal(Lifetime):
    """R(t) = Φ((mu − t) / sd) / Φ(mu / sd): a normal curve without its part below 0.

    A config calls mu the `mean`. The cut makes the mean life longer, by under 1% if sd < 0.4·mu.
    """

    name = "normal"
    times = ("mu", "sd")
    final_hazard = np.inf
    wears_out = True
    mu: Numbers
    sd: Numbers

    @classmethod
    def needed_keys(cls) -> tuple[tuple[str, ...], ...]:
        return ("mean",), ("sd",)

    @classmethod
    def from_keys(cls, **values: float) -> Self:
        if values["sd"] < _NARROWEST * values["mean"]:
            raise ValueError("sd", "must be at least a thousandth of the mean; check its unit")
        return cls(values["mean"], values["sd"])

    @property
    def parameters(self) -> dict[str, float]:
        return {"mean": float(self.mu), "sd": float(self.sd)}

    @property
    def mean(self) -> Numbers:
        return self.mu + self.sd**2 * self.hazard(0.0)

    @property
    def variance(self) -> Numbers:
        return self.sd**2 * (1 - self.hazard(0.0) * self.mean)

    def _z(self, t: Numbers) -> Numbers:
        return np.divide(t - self.mu, self.sd)

    @ignore_float_errors
    def hazard(self, t: Numbers) -> Array:
        return np.sqrt(2 / np.pi) / (self.sd * special.erfcx(self._z(t) / np.sqrt(2)))

    @ignore_float_errors
    def cumulative_hazard(self, t: Numbers) -> Array:
        h = special.log_ndtr(self.mu / self.sd) - special.log_ndtr(-self._z(t))
        return np.where(t < _YOUNG * self.sd, np.maximum(t, 0.0) * self.hazard(t / 2), h)

    @ignore_float_errors
    def age_at_hazard(self, h: Numbers) -> Array:
        age = self.mu - self.sd * special.ndtri_exp(special.log_ndtr(self.mu / self.sd) - h)
        young = np.divide(h, self.hazard(0.0))
        return np.where(h > 0, np.where(young < 1e-3 * _YOUNG * self.sd, young, age), 0.0)

    @ignore_float_errors
    def log_density(self, t: Numbers) -> Array:
        kept = special.log_ndtr(self.mu / self.sd)
        return -(self._z(t) ** 2) / 2 - np.log(self.sd * np.sqrt(2 * np.pi)) - kept

    @ignore_float_errors
    def running_time(self, t: Numbers) -> Array:
        r, f = self.reliability(t), self.failure_probability(t)
        failed = self.mu * f + self.sd**2 * (self.hazard(0.0) - np.exp(self.log_density(t)))
        return np.where(t < _YOUNG * self.sd, t * (1 - f / 2), failed + np.where(r > 0, t * r, 0.0))

    @ignore_float_errors
    def remaining_life(self, t: Numbers) -> Array:
        z = self._z(t)
        return self.sd * np.where(z < _OLD, self.sd * self.hazard(t) - z, 1 / (z + 2 / z))
