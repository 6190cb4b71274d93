"""Inspecting for a defect that gives warning of a failure: the P-F interval, or delay time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintplan.life.arrays import Array, Numbers, ignore_float_errors, part_by_part
from maintplan.life.base import Lifetime
from maintplan.life.modes import CompetingModes
from maintplan.life.parameters import Parameter
from maintplan.policies.base import Cycle
from maintplan.policies.inspected import TERMS, Check, Inspected, looks_reached, time_beyond
from maintplan.policies.inspection_modes import cycle_by_mode
from maintplan.words import Labels, listing, quoted

_CELLS = 64
_MOST_LOOKS = 1_000_000  # within one warning time


@dataclass(frozen=True, kw_only=True)
class DefectSearch(Check):
    """Looking at a part for a defect, or testing it for a hidden failure."""

    warning_time: Annotated[
        Numbers | Lifetime | tuple[float | Lifetime, ...],
        Parameter(
            "varying",
            "How long a defect shows before failure: a duration, a distribution, or one for each "
            "failure mode",
        ),
    ]
    detection: Annotated[
        Numbers, Parameter("share", "The chance that an inspection finds a defect that shows")
    ] = 1.0


@dataclass(frozen=True, kw_only=True)
class Inspection(Inspected):
    """A part that would fail at age X shows a defect from X − W, for a warning time W. Each look
    in that time finds it with the chance `detection`, and the part is then replaced. A tuple of
    warning times has one for each of the life's modes."""

    name = "inspection"
    title = "inspection for defects"
    assumes = (
        "A defect shows for a warning time; a look that finds it leads to a planned replacement."
    )
    instruction = "Inspect every {}, and replace the part if a defect shows"
    failure_instruction = "Do not inspect: run to failure"
    lends_section = True

    inspection: DefectSearch

    @property
    def by_mode(self) -> tuple["Inspection", ...]:
        """Each mode inspected alone, where each has its own warning time."""
        times = self.inspection.warning_time
        if not (isinstance(times, tuple) and isinstance(self.life, CompetingModes)):
            return ()
        return tuple(
            replace(self, life=life, inspection=replace(self.inspection, warning_time=time))
            for life, time in zip(self.life.lives, times, strict=True)
        )

    def warnings(self, t: Array, labels: Labels) -> tuple[str, ...]:
        if self.by_mode or not isinstance(self.life, CompetingModes) or not self.life.names[1:]:
            return ()
        modes = listing(map(quoted, self.life.names))
        return (
            f"inspection.warning_time is taken for every mode: {modes}. If one strikes without "
            "warning, map each mode to its own time, with 0 for none.",
        )

    def cycle(self, t: Array) -> Cycle:
        return self._cycle(t, 0.0, self.life.mean)

    def discounted(self, t: Array, rate: Numbers) -> tuple[Numbers, Numbers]:
        whole = time_beyond(self.life, np.zeros_like(t), rate)
        cycle = self._cycle(np.minimum(t, self.life.age_at_hazard(600.0)), rate, whole)
        return self.prices.at_present(cycle, rate)

    def _cycle(self, t: Array, rate: Numbers, whole_life: Numbers) -> Cycle:
        """With each count and time discounted at `rate`."""
        if self.by_mode:
            each = _modes_at_each_interval((self, rate), t)
            running, failures, looks = np.moveaxis(each, -1, 0)
            planned = np.maximum(1 - rate * running - failures, 0.0)
            costs = self.inspection.cost * looks, self.inspection.downtime * looks
            return Cycle(running, planned, failures, 1.0, *costs)
        found, lost, skipped = _early_ends((self.life, self.inspection, rate), t)
        looks = np.maximum(looks_reached(self.life, t, rate) - skipped, 0.0)
        planned, failures = found + rate * lost, np.maximum(1 - rate * whole_life - found, 0.0)
        costs = self.inspection.cost * looks, self.inspection.downtime * looks
        return Cycle(whole_life - lost, planned, failures, 1.0, *costs)

    def log_reliability(self, t: Array) -> Array:
        """The share of cycles that end with a defect found."""
        return np.log(np.minimum(self.cycle(t).planned, 1.0))

    def remaining_life(self, t: Array) -> Array:
        """The mean life that such a replacement throws away."""
        cycle = self.cycle(t)
        lost = np.maximum(self.life.mean - cycle.running, 0.0)
        return np.where(cycle.planned > 0, lost / cycle.planned, 0.0)

    def search_range(self) -> tuple[float, float]:
        # Below this, the inspections alone cost twice as much as running to failure.
        shortest = self.inspection.cost / self.failure_cost_rate() / 2
        if self.inspection.downtime:
            shortest /= 100
        return float(shortest), 100 * float(self.life.mean)

    def more_intervals(self) -> ArrayLike:
        """A fixed warning time gives the cost a corner wherever one more look fits into it."""
        given = self.inspection.warning_time
        times = given if isinstance(given, tuple) else (given,)
        usual = np.array([t.mean if isinstance(t, Lifetime) else t for t in times], float)
        usual = usual[usual > 0] if usual.any() else np.array([self.life.mean])
        even = np.geomspace(max(self.search_range()[0], usual.min() / 40), 3 * self.life.mean, 120)
        return np.append(usual[:, None] / np.arange(1, 41), even)


@part_by_part
def _modes_at_each_interval(terms: Any, t: Array) -> Array:
    policy, rate = terms
    modes = tuple(zip(policy.life.lives, policy.inspection.warning_time, strict=True))
    miss = 1 - float(policy.inspection.detection)
    return _each_once(lambda x: cycle_by_mode(modes, miss, float(rate), x), t)


def _each_once(figures: Callable[[float], Array], t: Array) -> Array:
    """Three figures at each interval. A lead time that varies asks for the same ones many times."""
    distinct, place = np.unique(t, return_inverse=True)
    return np.reshape(list(map(figures, distinct.tolist())), (-1, 3))[place.reshape(np.shape(t))]


def _early_ends(terms: tuple[Lifetime, DefectSearch, Numbers], t: Array) -> tuple[Array, ...]:
    """Per cycle: the chance that a defect is found, the life that this throws away, and the looks
    that it saves. Each is discounted, the chance from the failure that it prevents."""
    return tuple(np.moveaxis(_for_each_interval(terms, t), -1, 0))


@part_by_part
def _for_each_interval(terms: Any, t: Array) -> Array:
    life, look, rate = terms
    return _each_once(lambda x: _at_interval(life, look, rate, x), t)


@ignore_float_errors
def _at_interval(life: Lifetime, look: DefectSearch, rate: float, t: float) -> Array:
    """A failure comes a time y after look m. Counting back, look j < m is y + j·t before it, and
    sees a defect if the warning time is longer than that. y is cut into cells."""
    warning, miss = look.warning_time, 1 - float(look.detection)
    assert not isinstance(warning, tuple)
    longest = float(warning.age_at_hazard(18.0) if isinstance(warning, Lifetime) else warning)
    if not longest or miss == 1:
        return np.zeros(3)
    depth = min(math.floor(longest / t) + 1, _MOST_LOOKS)
    y = min(t, longest) * np.linspace(0, 1, 1 + min(_CELLS, 2 + 20_000 // depth)) ** 1.5
    if not isinstance(warning, Lifetime):
        y = np.unique(np.append(y, longest % t))
    middle, j = (y[1:] + y[:-1]) / 2, np.arange(depth)
    before = j[:, None] * t + y
    shown = (
        warning.running_time(before)
        if isinstance(warning, Lifetime)
        else np.minimum(before, warning)
    )
    shows = np.clip(np.diff(shown) / np.diff(y), 0.0, 1.0)

    # Failures in each cell after each look m, discounted from that look, and summed over m > j.
    m = np.arange(1, depth + TERMS + 1)[:, None]
    failures = -np.diff(life.reliability(m * t + y)) * np.exp(-rate * m * t)
    far = (depth + TERMS + 0.5) * t + middle
    later = np.exp(-rate * far) * life.reliability(far)
    if rate:
        later = (later - rate * time_beyond(life, far, rate)) * np.exp(
            np.minimum(rate * middle, 700)
        )
    seen = shows * (np.cumsum(failures[::-1], axis=0)[::-1][:depth] + later * np.diff(y) / t)

    # Check j is the last chance taken with chance (1 − miss)·miss^j; earlier finds skip looks.
    finds, growth = (1 - miss) * miss**j, math.exp(min(rate * t, 300))
    skips = (1 - miss) * (np.exp(np.minimum(rate * t * j, 300)) - miss**j) / (growth - miss)
    skipped = skips @ seen.sum(axis=1)
    lost = finds @ seen @ (middle * special.exprel(-rate * middle))
    lost += skipped * t * special.exprel(min(rate * t, 300))
    return np.array([finds @ seen @ np.exp(-rate * middle), lost, skipped])
