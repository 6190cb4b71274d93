"""The gamma life, in closed form."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintplan.life.arrays import Array, Numbers, ignore_float_errors
from maintplan.life.base import Lifetime

UNDERFLOW = 1e-200


def gamma_fraction(a: Numbers, x: Numbers) -> Numbers:
    """T in Legendre's continued fraction Γ(a, x) = e⁻ˣ xᵃ / (x + 1 − a − T), for x ≫ a."""
    tail: Numbers = 0.0
    for n in range(24, 0, -1):
        tail = n * (n - a) / (x + 2 * n + 1 - a - tail)
    return tail


@dataclass(frozen=True)
class Gamma(Lifetime):
    """F is the regularised incomplete gamma function P(shape, t / scale)."""

    name = "gamma"
    times = ("scale",)
    shape: Numbers
    scale: Numbers

    @property
    def mean(self) -> Numbers:
        return self.shape * self.scale

    @property
    def variance(self) -> Numbers:
        return self.shape * self.scale**2

    @property
    def final_hazard(self) -> Numbers:
        return 1 / self.scale

    @property
    def wears_out(self) -> bool:
        return bool(self.shape > 1)

    @ignore_float_errors
    def cumulative_hazard(self, t: Numbers) -> Array:
        k, x = self.shape, np.divide(t, self.scale)
        lower = special.gammainc(k, x)
        young = lower < 0.99
        upper = special.gammaincc(k, np.where(young, 0.0, x))
        h = np.where(young, -np.log1p(-lower), -np.log(upper))
        if np.any(far := (upper < UNDERFLOW) & (x < np.inf)):
            rest = np.log(x + 1 - k - gamma_fraction(k, x))
            h = np.where(far, x - k * np.log(x) + special.gammaln(k) + rest, h)
        return h

    def age_at_hazard(self, h: Numbers) -> Array:
        young = np.less(h, 1)  # each inverse is slow, except at 0
        early = special.gammaincinv(self.shape, np.where(young, -np.expm1(-h), 0.0))
        late = special.gammainccinv(self.shape, np.where(young, 0.0, np.exp(-h)))
        return self.scale * np.where(young, early, late)

    def log_density(self, t: Numbers) -> Array:
        x = t / self.scale
        return (
            special.xlogy(self.shape - 1, x) - x - special.gammaln(self.shape) - np.log(self.scale)
        )

    @ignore_float_errors
    def running_time(self, t: Numbers) -> Array:
        r = self.reliability(t)
        failed = self.mean * special.gammainc(self.shape + 1, t / self.scale)
        return failed + np.where(r > 0, t * r, 0.0)

    @ignore_float_errors
    def remaining_life(self, t: Numbers) -> Array:
        k, x = self.shape, np.divide(t, self.scale)
        r = self.reliability(t)
        life = k * special.gammaincc(k + 1, x) / r - x
        if np.any(far := r < UNDERFLOW):
            life = np.where(far, 1 - gamma_fraction(k, x), life)
        return self.scale * life
