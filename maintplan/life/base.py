"""What every lifetime offers, with a numerical default for all but its hazard.

Ages are arrays. Parameters are numbers, or arrays that broadcast against the ages, so that one
call serves a whole parts list.
"""

from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np

from maintplan.life.arrays import Array, Numbers, Truths, ignore_float_errors, part_by_part
from maintplan.life.parameters import parameters_of
from maintplan.life.quadrature import Integral

SHAPES = (0.02, 1000.0)
"""The range of a shape parameter."""
LARGEST = 1e100
"""No time, cost or parameter may be larger than this, or smaller than its inverse."""

_MULTIPLES = 2.0 ** np.r_[-60:-6:2.0, -6:24:0.25, 24:200:1.0]
_HAZARDS = np.r_[0.0, 2.0 ** np.arange(-40, 10, 0.5)]
_STEP = 1e-6  # of the age, for a derivative


class Lifetime:
    """The age at which a new part fails.

    R(t) is the chance of lasting to age t, F = 1 − R, H = −ln R is the cumulative hazard, and
    its slope h is the hazard rate. A family is a frozen dataclass of its parameters that gives
    `cumulative_hazard`, `hazard` or both. Closed forms for the rest only make it quicker.
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]
    name: ClassVar[str]
    times: ClassVar[tuple[str, ...]] = ()
    """The parameters that stretch with the life, if stretching changes nothing else."""

    location: float = 0.0
    """No part fails before this age."""

    @classmethod
    def needed_keys(cls) -> tuple[tuple[str, ...], ...]:
        """The keys that a config must give: one of each group."""
        return tuple((key,) for key, (_, default) in parameters_of(cls).items() if default is None)

    @classmethod
    def from_keys(cls, **values: float) -> Self:
        """The lifetime with these config keys. Raises ValueError(key, why) if there is none."""
        return cls(**values)

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters as a config spells them."""
        values = {f.name: float(getattr(self, f.name)) for f in fields(self)}
        return {key: v for key, v in values.items() if v or key != "location"}

    @property
    def settings(self) -> dict[str, Any]:
        """The `lifetime` section of a config that gives this life."""
        return {"distribution": self.name, **self.parameters}

    def cumulative_hazard(self, t: Numbers) -> Array:
        """H(t), accurate both where F is tiny and where R underflows."""
        return _integrated_hazard(self, t)

    @ignore_float_errors
    def hazard(self, t: Numbers) -> Array:
        later, earlier = (self.cumulative_hazard(t * (1 + step)) for step in (_STEP, -_STEP))
        return (later - earlier) / (2 * _STEP * t)

    def age_at_hazard(self, h: Numbers) -> Array:
        """The inverse of H."""
        return np.where(h > 0, self.age_between(h, 0.0, np.inf), 0.0)

    @ignore_float_errors
    def age_between(self, h: Numbers, low: Numbers, high: Numbers) -> Array:
        """The age from `low` to `high` at which H reaches h, by bisection on its logarithm."""
        start, end = (np.clip(age, 1 / LARGEST, LARGEST) for age in (low, high))
        age, factor = np.sqrt(start * end), np.sqrt(end / start)
        while np.any(factor > 1 + 4e-16):
            factor = np.sqrt(factor)
            age = age * np.where(self.cumulative_hazard(age) < h, factor, 1 / factor)
        return np.where(h > 0, np.where(np.isinf(h), high, age), low)

    def landmarks(self, hazards: Array) -> Array:
        """Ages that show every hump and corner: where H reaches each of `hazards`, in this life
        and in any that it is made of. For one part, not a stack."""
        within = (getattr(self, field.name) for field in fields(self))
        inner = [life.landmarks(hazards) for life in within if isinstance(life, Lifetime)]
        return np.concatenate([self.age_at_hazard(hazards), *inner])

    @ignore_float_errors
    def log_density(self, t: Numbers) -> Array:
        return np.log(self.hazard(t)) - self.cumulative_hazard(t)

    def running_time(self, t: Numbers) -> Array:
        """∫₀ᵗR: the mean time in service of a part that is removed at age t at the latest."""
        return reliability_up_to((self, 1, 0.0), t)

    @ignore_float_errors
    def remaining_life(self, t: Numbers) -> Array:
        """∫ₜ^∞R / R(t): the mean life left in a part that has reached age t."""
        r = self.reliability(t)
        return np.where(r > 1e-200, reliability_beyond((self, 1, 0.0), t) / r, 1 / self.hazard(t))

    @property
    def mean(self) -> Numbers:
        return self.running_time(np.array(np.inf))[()]

    @property
    def variance(self) -> Numbers:
        """2∫t·R − mean². Infinite for a heavy enough tail."""
        return _second_moment(self, np.array(np.inf))[()] - self.mean**2

    @property
    @ignore_float_errors
    def final_hazard(self) -> Numbers:
        """The limit of the hazard rate at great age."""
        old = self.age_at_hazard(100.0)
        first, last = self.hazard(100 * old), self.hazard(1e4 * old)
        return np.where(last < 1.01 * first, last * (last > 0.99 * first), np.inf)

    @property
    def wears_out(self) -> bool:
        """Whether the hazard rate rises at any age."""
        rates = self.hazard(self.age_at_hazard(np.geomspace(1e-6, 20, 100)))
        return bool((rates[1:] > rates[:-1] * (1 + 1e-6)).any())

    @property
    def memoryless(self) -> Truths:
        """Whether the hazard rate is known to be constant."""
        return False

    def stretched(self, factor: Numbers) -> "Lifetime":
        """The same shape, with every life `factor` times as long."""
        if not self.times:
            return Stretched(self, factor)
        return replace(self, **{key: getattr(self, key) * factor for key in self.times})

    def given_age(self, age: Numbers) -> "Lifetime":
        """The life that is left in a part which has reached this age."""
        return Aged(self, age)

    def reliability(self, t: Numbers) -> Array:
        return np.exp(-self.cumulative_hazard(t))

    def failure_probability(self, t: Numbers) -> Array:
        return -np.expm1(-self.cumulative_hazard(t))

    def quantile(self, p: Numbers) -> Array:
        """The age by which the fraction p has failed."""
        return self.age_at_hazard(-np.log1p(-p))


@dataclass(frozen=True)
class Stretched(Lifetime):
    life: Lifetime
    factor: Numbers

    def cumulative_hazard(self, t: Numbers) -> Array:
        return self.life.cumulative_hazard(t / self.factor)

    def hazard(self, t: Numbers) -> Array:
        return self.life.hazard(t / self.factor) / self.factor

    def landmarks(self, hazards: Array) -> Array:
        return self.life.landmarks(hazards) * self.factor


@dataclass(frozen=True)
class Aged(Lifetime):
    life: Lifetime
    age: Numbers

    def cumulative_hazard(self, t: Numbers) -> Array:
        return self.life.cumulative_hazard(self.age + t) - self.life.cumulative_hazard(self.age)

    def hazard(self, t: Numbers) -> Array:
        return self.life.hazard(self.age + t)

    def landmarks(self, hazards: Array) -> Array:
        ahead = self.life.landmarks(hazards) - self.age
        return np.append(self.age_at_hazard(hazards), ahead[ahead > 0])


@lru_cache(maxsize=64)
def _hazard_integral(life: Lifetime) -> Integral:
    return Integral(life.hazard, 2.0 ** np.arange(-333, 333, 0.25))


@part_by_part
def _integrated_hazard(life: Lifetime, t: Numbers) -> Array:
    return np.where(np.isinf(t), np.inf, _hazard_integral(life).up_to(np.asarray(t)))


@ignore_float_errors
def panel_edges(life: Lifetime, growth: float = 0.0) -> Array:
    """Ages between which R, and exp(growth·age), are smooth enough for one quadrature rule."""
    ages = life.landmarks(_HAZARDS)
    typical = life.landmarks(np.ones(1)).min() - life.location
    steps = np.arange(8, 800, 8) / abs(growth) if growth else ()
    return np.concatenate([(0.0, life.location), life.location + typical * _MULTIPLES, ages, steps])


@part_by_part
def _second_moment(life: Lifetime, t: Numbers) -> Array:
    """2∫t·R, in the shape of t; infinite if it is still growing at 2¹⁸⁰ typical lives."""
    return np.full(np.shape(t), _converged_moment(life))


@lru_cache(maxsize=1024)
def _converged_moment(life: Lifetime) -> float:
    moment = Integral(lambda u: 2 * u * life.reliability(u), panel_edges(life))
    nearly, whole = moment.up_to(np.array([2.0**180 * life.mean, np.inf]))
    return float(whole) if nearly > whole * (1 - 1e-4) else np.inf


@lru_cache(maxsize=64)
def _reliability_integral(life: Lifetime, power: float, growth: float) -> Integral:
    def integrand(u: Array) -> Array:
        log = growth * u - power * life.cumulative_hazard(u)  # a huge factor times a tiny one
        return np.exp(np.where(np.isnan(log), -np.inf, log))

    return Integral(integrand, panel_edges(life, growth))


@part_by_part
def reliability_up_to(terms: tuple[Lifetime, float, Numbers], t: Numbers) -> Array:
    """∫₀ᵗ exp(growth·u)·R(u)^power du, for terms (life, power, growth); t may be infinite."""
    life, power, growth = terms
    value = _reliability_integral(*terms[:2], float(terms[2])).up_to(np.asarray(t))
    diverges = growth > 0 and growth >= power * life.final_hazard
    return np.where(diverges & np.isinf(t), np.inf, value)


@part_by_part
def reliability_beyond(terms: tuple[Lifetime, float, Numbers], t: Numbers) -> Array:
    """The same integral from t on, where it converges."""
    return _reliability_integral(*terms[:2], float(terms[2])).beyond(np.asarray(t))
