"""The log-logistic life, in closed form."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from maintplan.life.arrays import Array, Numbers, ignore_float_errors
from maintplan.life.base import Lifetime


@dataclass(frozen=True)
class LogLogistic(Lifetime):
    """R = 1 / (1 + (t / scale)^shape). The mean is finite only for a shape above 1."""

    name = "loglogistic"
    times = ("scale",)
    shape: Numbers
    scale: Numbers

    @classmethod
    def from_keys(cls, **values: float) -> Self:
        if values["shape"] <= 1:
            why = "must be above 1: otherwise a log-logistic life has no finite mean"
            raise ValueError("shape", why)
        return cls(**values)

    @property
    @ignore_float_errors
    def mean(self) -> Numbers:
        return np.where(self.shape > 1, self.scale / np.sinc(1 / self.shape), np.inf)[()]

    @property
    @ignore_float_errors
    def variance(self) -> Numbers:
        second = np.square(self.scale) / np.sinc(2 / self.shape)
        return np.where(self.shape > 2, second - self.mean**2, np.inf)[()]

    @property
    def final_hazard(self) -> Numbers:
        return 0.0

    @property
    def wears_out(self) -> bool:
        return bool(self.shape > 1)

    @ignore_float_errors
    def _z(self, t: Numbers) -> Numbers:
        return self.shape * np.log(np.divide(t, self.scale))

    def cumulative_hazard(self, t: Numbers) -> Array:
        return -special.log_expit(-self._z(t))

    @ignore_float_errors
    def age_at_hazard(self, h: Numbers) -> Array:
        return self.scale * np.exp((h + np.log(-np.expm1(-h))) / self.shape)

    @ignore_float_errors
    def log_density(self, t: Numbers) -> Array:
        power = special.xlogy(self.shape - 1, t / self.scale)
        return np.log(self.shape / self.scale) + power - 2 * self.cumulative_hazard(t)

    @ignore_float_errors
    def running_time(self, t: Numbers) -> Array:
        z, a = self._z(t), 1 / self.shape
        young = special.betainc(a, 1 - a, special.expit(z))
        old = 1 - special.betainc(1 - a, a, special.expit(-z))
        return np.where(z < -40, t, self.mean * np.where(z < 0, young, old))

    @ignore_float_errors
    def remaining_life(self, t: Numbers) -> Array:
        z, a = self._z(t), 1 / self.shape
        r = special.expit(-z)
        old = self.mean * special.betainc(1 - a, a, r)
        tail = np.where(z < 0, self.mean - self.running_time(t), old)
        return np.where(z > 40, t / (self.shape - 1), tail / r)
