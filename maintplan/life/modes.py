"""Competing failure modes: the first to strike ends the life."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np

from maintplan.life.arrays import Array, Numbers, Truths, ignore_float_errors
from maintplan.life.base import Lifetime, panel_edges
from maintplan.life.quadrature import Integral


@dataclass(frozen=True)
class CompetingModes(Lifetime):
    """Independent modes, each with a name and a life. Reliabilities multiply, so hazards add."""

    name = "modes"
    names: tuple[str, ...]
    lives: tuple[Lifetime, ...]

    @property
    def parameters(self) -> dict[str, Any]:
        return {"modes": {n: life.settings for n, life in zip(self.names, self.lives, strict=True)}}

    @property
    def settings(self) -> dict[str, Any]:
        return self.parameters

    def cumulative_hazard(self, t: Numbers) -> Array:
        return reduce(np.add, (life.cumulative_hazard(t) for life in self.lives))

    def hazard(self, t: Numbers) -> Array:
        return reduce(np.add, (life.hazard(t) for life in self.lives))

    def age_at_hazard(self, h: Numbers) -> Array:
        """By that age some mode has its even share of H, and none has more than all of it."""
        low, high = (
            reduce(np.minimum, (life.age_at_hazard(h / n) for life in self.lives))
            for n in (len(self.lives), 1)
        )
        return self.age_between(h, low, high)

    def landmarks(self, hazards: Array) -> Array:
        return np.concatenate([life.landmarks(hazards) for life in self.lives])

    @cached_property
    def mean(self) -> Numbers:
        return super().mean

    @property
    def final_hazard(self) -> Numbers:
        return sum(life.final_hazard for life in self.lives)

    @property
    def wears_out(self) -> bool:
        return any(life.wears_out for life in self.lives)

    @property
    def memoryless(self) -> Truths:
        return reduce(np.logical_and, (life.memoryless for life in self.lives))

    def stretched(self, factor: Numbers) -> Self:
        return replace(self, lives=tuple(life.stretched(factor) for life in self.lives))

    @ignore_float_errors
    def hazard_shares(self, age: float) -> Array:
        """Each mode's share of the failure rate at this age; NaN if nothing can fail then."""
        rates = np.array([life.hazard(np.array(age)) for life in self.lives])
        return np.asarray(rates / rates.sum())

    @ignore_float_errors
    def failure_shares(self, age: float) -> Array:
        """Each mode's share of the failures up to this age: ∫hᵢ·R / F, for its own hazard hᵢ."""

        def densities(u: Array) -> Array:
            rates = np.array([life.hazard(u) for life in self.lives])
            return np.nan_to_num(rates * self.reliability(u), posinf=0.0)

        caused = Integral(densities, panel_edges(self)).up_to(np.array([age]))[:, 0]
        return np.asarray(caused / caused.sum())
