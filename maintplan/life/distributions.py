"""The five lifetime distributions, in closed form."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from maintplan.inputs.lifetime import DistributionSpec
from maintplan.life.base import Lifetime, Values, quiet

_UNDERFLOW = 1e-200


def _gamma_fraction(a: Values, x: Values) -> Values:
    """T in Legendre's continued fraction Γ(a, x) = e⁻ˣ xᵃ / (x + 1 − a − T), for x ≫ a."""
    tail = 0.0
    for n in range(24, 0, -1):
        tail = n * (n - a) / (x + 2 * n + 1 - a - tail)
    return tail


@dataclass(frozen=True)
class Weibull(Lifetime):
    """H = ((t − location) / scale)^shape."""

    name = "weibull"
    shape: float
    scale: float
    location: float = 0.0

    @property
    def mean(self) -> Values:
        return self.location + self.scale * special.gamma(1 + 1 / self.shape)

    @property
    @quiet
    def variance(self) -> Values:
        first, second = special.gamma(1 + 1 / self.shape), special.gamma(1 + 2 / self.shape)
        return np.square(self.scale) * (second - first**2)

    @property
    def final_hazard(self) -> Values:
        return np.where(self.shape > 1, np.inf, (self.shape == 1) / self.scale)

    @property
    def wears_out(self) -> bool:
        return self.shape > 1 or self.location > 0

    @quiet
    def cumulative_hazard(self, t: Values) -> Values:
        return (np.maximum(t - self.location, 0.0) / self.scale) ** self.shape

    @quiet
    def age_at_hazard(self, h: Values) -> Values:
        return self.location + self.scale * np.power(h, 1 / self.shape)

    @quiet
    def log_density(self, t: Values) -> Values:
        z = np.maximum(t - self.location, 0.0) / self.scale
        inside = np.log(self.shape / self.scale) + special.xlogy(self.shape - 1, z) - z**self.shape
        return np.where(t < self.location, -np.inf, inside)

    def running_time(self, t: Values) -> Values:
        h, a = self.cumulative_hazard(t), 1 / self.shape
        worn = self.scale * special.gamma(1 + a) * special.gammainc(a, h)
        return np.where(h < 1e-17, t, self.location + worn)

    @quiet
    def remaining_life(self, t: Values) -> Values:
        h, a = self.cumulative_hazard(t), 1 / self.shape
        # The upper function is slow at small h, where 1 − lower loses nothing.
        young = h < 2
        upper = np.where(
            young, 1 - special.gammainc(a, h), special.gammaincc(a, np.where(young, np.inf, h))
        )
        life = self.scale * special.gamma(1 + a) * upper * np.exp(h)
        if np.any(far := upper < _UNDERFLOW):
            life = np.where(
                far, a * (t - self.location) / (h + 1 - a - _gamma_fraction(a, h)), life
            )
        return np.where(h < 1e-17, self.mean - t, life)


@dataclass(frozen=True)
class Exponential(Lifetime):
    """H = t / scale; the scale is the mean."""

    name = "exponential"
    scale: float

    @property
    def parameters(self) -> dict[str, float]:
        return {"mean": float(self.scale)}

    @property
    def mean(self) -> Values:
        return self.scale

    @property
    def variance(self) -> Values:
        return self.scale**2

    @property
    def final_hazard(self) -> Values:
        return 1 / self.scale

    @property
    def wears_out(self) -> bool:
        return False

    def cumulative_hazard(self, t: Values) -> Values:
        return np.divide(t, self.scale)

    def age_at_hazard(self, h: Values) -> Values:
        return self.scale * h

    def log_density(self, t: Values) -> Values:
        return -np.log(self.scale) - t / self.scale

    def running_time(self, t: Values) -> Values:
        return self.scale * self.failure_probability(t)

    def remaining_life(self, t: Values) -> Values:
        return self.scale * np.ones_like(t, dtype=float)


@dataclass(frozen=True)
class Gamma(Lifetime):
    """F is the regularised incomplete gamma function P(shape, t / scale)."""

    name = "gamma"
    shape: float
    scale: float

    @property
    def mean(self) -> Values:
        return self.shape * self.scale

    @property
    def variance(self) -> Values:
        return self.shape * self.scale**2

    @property
    def final_hazard(self) -> Values:
        return 1 / self.scale

    @property
    def wears_out(self) -> bool:
        return self.shape > 1

    @quiet
    def cumulative_hazard(self, t: Values) -> Values:
        k, x = self.shape, np.divide(t, self.scale)
        lower = special.gammainc(k, x)
        young = lower < 0.99
        upper = special.gammaincc(k, np.where(young, 0.0, x))
        h = np.where(young, -np.log1p(-lower), -np.log(upper))
        if np.any(far := (upper < _UNDERFLOW) & (x < np.inf)):
            rest = np.log(x + 1 - k - _gamma_fraction(k, x))
            h = np.where(far, x - k * np.log(x) + special.gammaln(k) + rest, h)
        return h

    def age_at_hazard(self, h: Values) -> Values:
        young = special.gammaincinv(self.shape, -np.expm1(-h))
        return self.scale * np.where(h < 1, young, special.gammainccinv(self.shape, np.exp(-h)))

    def log_density(self, t: Values) -> Values:
        x = t / self.scale
        return (
            special.xlogy(self.shape - 1, x) - x - special.gammaln(self.shape) - np.log(self.scale)
        )

    @quiet
    def running_time(self, t: Values) -> Values:
        r = self.reliability(t)
        failed = self.mean * special.gammainc(self.shape + 1, t / self.scale)
        return failed + np.where(r > 0, t * r, 0.0)

    @quiet
    def remaining_life(self, t: Values) -> Values:
        k, x = self.shape, np.divide(t, self.scale)
        r = self.reliability(t)
        life = k * special.gammaincc(k + 1, x) / r - x
        if np.any(far := r < _UNDERFLOW):
            life = np.where(far, 1 - _gamma_fraction(k, x), life)
        return self.scale * life


@dataclass(frozen=True)
class Lognormal(Lifetime):
    """ln t is normal with mean mu and standard deviation sigma."""

    name = "lognormal"
    mu: float
    sigma: float

    @property
    @quiet
    def mean(self) -> Values:
        return np.exp(self.mu + self.sigma**2 / 2)

    @property
    @quiet
    def variance(self) -> Values:
        return self.mean**2 * np.expm1(self.sigma**2)

    @property
    def final_hazard(self) -> Values:
        return 0.0

    @property
    def wears_out(self) -> bool:
        return True

    @quiet
    def stretched(self, factor: float) -> Self:
        return replace(self, mu=self.mu + float(np.log(factor)))

    @quiet
    def _z(self, t: Values) -> Values:
        return (np.log(t) - self.mu) / self.sigma

    def cumulative_hazard(self, t: Values) -> Values:
        return -special.log_ndtr(-self._z(t))

    @quiet
    def age_at_hazard(self, h: Values) -> Values:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(-h))

    @quiet
    def log_density(self, t: Values) -> Values:
        inside = -(self._z(t) ** 2) / 2 - np.log(t * self.sigma * np.sqrt(2 * np.pi))
        return np.where(t > 0, inside, -np.inf)

    @quiet
    def running_time(self, t: Values) -> Values:
        z = self._z(t)
        r = special.ndtr(-z)
        return self.mean * special.ndtr(z - self.sigma) + np.where(r > 0, t * r, 0.0)

    @quiet
    def remaining_life(self, t: Values) -> Values:
        z = self._z(t)
        young = self.mean * special.ndtr(self.sigma - z) / special.ndtr(-z)
        old = t * special.erfcx((z - self.sigma) / np.sqrt(2)) / special.erfcx(z / np.sqrt(2))
        return np.where(z < 5, young, old) - t


@dataclass(frozen=True)
class LogLogistic(Lifetime):
    """R = 1 / (1 + (t / scale)^shape). The mean is finite only for a shape above 1."""

    name = "loglogistic"
    shape: float
    scale: float

    @property
    @quiet
    def mean(self) -> Values:
        return np.where(self.shape > 1, self.scale / np.sinc(1 / self.shape), np.inf)[()]

    @property
    @quiet
    def variance(self) -> Values:
        second = np.square(self.scale) / np.sinc(2 / self.shape)
        return np.where(self.shape > 2, second - self.mean**2, np.inf)[()]

    @property
    def final_hazard(self) -> Values:
        return 0.0

    @property
    def wears_out(self) -> bool:
        return self.shape > 1

    @quiet
    def _z(self, t: Values) -> Values:
        return self.shape * np.log(np.divide(t, self.scale))

    def cumulative_hazard(self, t: Values) -> Values:
        return -special.log_expit(-self._z(t))

    @quiet
    def age_at_hazard(self, h: Values) -> Values:
        return self.scale * np.exp((h + np.log(-np.expm1(-h))) / self.shape)

    @quiet
    def log_density(self, t: Values) -> Values:
        power = special.xlogy(self.shape - 1, t / self.scale)
        return np.log(self.shape / self.scale) + power - 2 * self.cumulative_hazard(t)

    @quiet
    def running_time(self, t: Values) -> Values:
        z, a = self._z(t), 1 / self.shape
        young = special.betainc(a, 1 - a, special.expit(z))
        old = 1 - special.betainc(1 - a, a, special.expit(-z))
        return np.where(z < -40, t, self.mean * np.where(z < 0, young, old))

    @quiet
    def remaining_life(self, t: Values) -> Values:
        z, a = self._z(t), 1 / self.shape
        r = special.expit(-z)
        old = self.mean * special.betainc(1 - a, a, r)
        tail = np.where(z < 0, self.mean - self.running_time(t), old)
        return np.where(z > 40, t / (self.shape - 1), tail / r)


def from_spec(spec: DistributionSpec) -> Lifetime:
    """The distribution that checked parameters describe."""
    shape, scale = spec.shape or 1.0, spec.scale or 1.0
    match spec.distribution:
        case "weibull":
            return Weibull(
                shape, spec.alpha ** (-1 / shape) if spec.alpha else scale, spec.location
            )
        case "exponential":
            return Exponential(spec.mean or 1 / (spec.rate or 1.0))
        case "gamma":
            return Gamma(shape, scale)
        case "lognormal":
            return Lognormal(spec.mu or 0.0, spec.sigma or 1.0)
        case _:
            return LogLogistic(shape, scale)
