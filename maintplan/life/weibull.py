"""The Weibull life, in closed form."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from maintplan.life.arrays import Array, Numbers, Truths, ignore_float_errors
from maintplan.life.base import Lifetime
from maintplan.life.gamma import UNDERFLOW, gamma_fraction


def lower_gamma(a: Numbers, x: Numbers) -> Array:
    """P(a, x). Just above x = 1 SciPy's takes fifty times as long, so there it is found from
    P(a + 1, x), by their recurrence."""
    slow = np.logical_and(x > 1, x <= 1.1)
    if not slow.any():
        return np.asarray(special.gammainc(a, x))
    found = np.asarray(special.gammainc(a + slow, x))
    a, x, slow = np.broadcast_arrays(a, x, slow)
    a, x = a[slow], x[slow]
    found[slow] += np.exp(a * np.log(x) - x - special.gammaln(a + 1))
    return found


@dataclass(frozen=True)
class Weibull(Lifetime):
    """H(t) = ((t − location) / scale)^shape. A shape above 1 is wear-out."""

    name = "weibull"
    times = ("scale", "location")
    shape: Numbers
    scale: Numbers
    location: float = 0.0

    @classmethod
    def needed_keys(cls) -> tuple[tuple[str, ...], ...]:
        return ("shape",), ("scale", "alpha", "mean")

    @classmethod
    def from_keys(cls, **values: float) -> Self:
        if alpha := values.pop("alpha", None):
            if abs(np.log10(alpha) / values["shape"]) > 100:
                why = "gives a scale beyond 1e100 or below 1e-100; check it and the shape"
                raise ValueError("alpha", why)
            values["scale"] = alpha ** (-1 / values["shape"])
        if mean := values.pop("mean", None):
            if (worn := mean - values.get("location", 0.0)) <= 0:
                raise ValueError("mean", "must be above the location")
            values["scale"] = worn / math.gamma(1 + 1 / values["shape"])
        return cls(**values)

    @property
    def memoryless(self) -> Truths:
        return (self.shape == 1) & (self.location == 0)

    @property
    def mean(self) -> Numbers:
        return self.location + self.scale * special.gamma(1 + 1 / self.shape)

    @property
    @ignore_float_errors
    def variance(self) -> Numbers:
        first, second = special.gamma(1 + 1 / self.shape), special.gamma(1 + 2 / self.shape)
        return np.square(self.scale) * (second - first**2)

    @property
    def final_hazard(self) -> Numbers:
        return np.where(self.shape > 1, np.inf, (self.shape == 1) / self.scale)

    @property
    def wears_out(self) -> bool:
        return bool(self.shape > 1 or self.location > 0)

    @ignore_float_errors
    def cumulative_hazard(self, t: Numbers) -> Array:
        return (np.maximum(t - self.location, 0.0) / self.scale) ** self.shape

    @ignore_float_errors
    def hazard(self, t: Numbers) -> Array:
        z = np.maximum(t - self.location, 0.0) / self.scale
        return np.where(t < self.location, 0.0, self.shape / self.scale * z ** (self.shape - 1))

    @ignore_float_errors
    def age_at_hazard(self, h: Numbers) -> Array:
        return self.location + self.scale * np.power(h, 1 / self.shape)

    @ignore_float_errors
    def log_density(self, t: Numbers) -> Array:
        z = np.maximum(t - self.location, 0.0) / self.scale
        inside = np.log(self.shape / self.scale) + special.xlogy(self.shape - 1, z) - z**self.shape
        return np.where(t < self.location, -np.inf, inside)

    def running_time(self, t: Numbers) -> Array:
        h, a = self.cumulative_hazard(t), 1 / self.shape
        worn = self.scale * special.gamma(1 + a) * lower_gamma(a, h)
        return np.where(h < 1e-17, t, self.location + worn)

    @ignore_float_errors
    def remaining_life(self, t: Numbers) -> Array:
        h, a = self.cumulative_hazard(t), 1 / self.shape
        # The upper function is slow at small h, where 1 − lower loses nothing.
        young = h < 2
        upper = np.where(
            young, 1 - lower_gamma(a, h), special.gammaincc(a, np.where(young, np.inf, h))
        )
        life = self.scale * special.gamma(1 + a) * upper * np.exp(h)
        if np.any(far := upper < UNDERFLOW):
            life = np.where(far, a * (t - self.location) / (h + 1 - a - gamma_fraction(a, h)), life)
        return np.where(h < 1e-17, self.mean - t, life)
