"""The policies as their papers publish them, with shortcuts that the exact ones avoid."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from maintplan.life.arrays import Array, Numbers, ignore_float_errors
from maintplan.policies import POLICIES, Age, Block, Parallel
from maintplan.policies.base import Cycle, Policy
from maintplan.policies.search import Cheapest, TurningPoints, cheapest, scan
from maintplan.words import Labels, percent

_SHOCKS = "shocks are charged for the whole interval, even after a failure"


class Published(Policy):
    shortcut: ClassVar[str] = ""

    def _shortcuts(self) -> str:
        shocks = _SHOCKS if getattr(self, "shocks", None) else ""
        return ", and ".join(filter(None, (self.shortcut, shocks)))

    def exact_cost_rate(self, t: Array) -> Array | None:
        return (
            POLICIES[self.name](**vars(self)).criteria(t).cost_rate if self._shortcuts() else None
        )

    @ignore_float_errors
    def warnings(self, t: Array, labels: Labels) -> tuple[str, ...]:
        """How far the shortcut strays, at the worst of intervals t."""
        t = np.where(np.isinf(t), self.life.mean, t)
        if not len(t) or (exact := self.exact_cost_rate(t)) is None:
            return ()
        gaps = np.nan_to_num(exact / self.cost_rate(t) - 1, nan=0.0)
        gap = gaps[worst := int(np.abs(gaps).argmax())]
        size = "far" if not -1 < gap < 100 else percent(abs(gap))
        where = labels.time(t[worst], 5) + (", where it strays most," if len(t) > 1 else "")
        return (
            f"formulas: published takes a shortcut: {self._shortcuts()}. At {where} the exact "
            f"cost is {labels.rate(exact[worst])}, {size} {'above' if gap >= 0 else 'below'} the "
            "figure shown.",
        )


@dataclass(frozen=True)
class PublishedAge(Published, Age):
    def exposure(self, growth: Numbers, t: Array, working: int) -> Array:
        """∫₀ᵗ exp(growth·u), with no regard to failure (Khorshidvand et al. 2014, eq 2)."""
        forever = np.where(growth < 0, np.divide(-1, growth), np.inf)
        return np.where(np.isinf(t), forever, t * special.exprel(growth * t))


@dataclass(frozen=True)
class PublishedParallel(Parallel, PublishedAge):
    shortcut = "a cycle in which just one unit has failed costs nothing"

    def cycle(self, t: Array) -> Cycle:
        cycle = super().cycle(t)
        just_one = 2 * self.life.reliability(t) * self.life.failure_probability(t)
        return cycle._replace(own_cost=cycle.own_cost - self.prices.preventive * just_one)


@dataclass(frozen=True)
class PublishedBlock(Published, Block):
    """Berrehal and Benissaad (2016). Running to failure stays exact: the shortcut's limit is 0."""

    shortcut = "at most one failure is counted in an interval (M = F)"

    def cycle(self, t: Array) -> Cycle:
        failures = self.life.failure_probability(t)
        return Cycle(t, 1.0, failures, 1 + failures)

    @ignore_float_errors
    def turning_points(self) -> TurningPoints:
        """The roots of t·f − F = Cp/Cf (eq 9), for the density f; its peak bounds condition 17.

        Downtime shifts the factor t, and leaves the peak at the density's mode.
        """
        life, ratio = self.life, float(self.prices.preventive / self.prices.corrective)
        shift = self.prices.preventive_downtime - ratio * self.prices.corrective_downtime

        def excess(t: Numbers) -> Array:
            return (t + shift) * np.exp(life.log_density(t)) - life.failure_probability(t) - ratio

        t = life.age_at_hazard(np.geomspace(1e-14, 600, 200))
        for _ in range(8):
            peak = int(np.clip(np.nanargmax(excess(t)), 1, len(t) - 2))
            t = np.linspace(t[peak - 1], t[peak + 1], 21)
        mode = float(t[10])
        limit = max(float(excess(mode)) + ratio, 0.0)
        if ratio >= limit or not life.wears_out:
            return TurningPoints(ratio, limit, False, None, None)
        first, last = (
            _root(excess, mode, 0.0),
            _root(excess, mode, float(life.age_at_hazard(600.0))),
        )
        return TurningPoints(ratio, limit, True, first, last)


@cheapest.register
def _first_local_minimum(policy: PublishedBlock) -> Cheapest:
    """The paper's optimum, even where running to failure is cheaper."""
    turning, failure = policy.turning_points(), float(policy.failure_cost_rate())
    at = turning.minimum
    least = float(policy.cost_rate(np.array([at]))[0]) if at else failure
    return Cheapest(at or np.inf, least, failure, None, False, scan(policy), turning)


def _root(function: Callable[[float], Numbers], positive: float, negative: float) -> float:
    for _ in range(1100):
        middle = (positive + negative) / 2
        if middle in (positive, negative):
            break
        positive, negative = (middle, negative) if function(middle) > 0 else (positive, middle)
    return float(positive)


PUBLISHED = {kind.name: kind for kind in (PublishedAge, PublishedBlock, PublishedParallel)}
