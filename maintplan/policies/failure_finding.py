"""Testing a standby or protective part, whose failure stays hidden until the next test."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintplan.life.arrays import Array, Numbers
from maintplan.life.parameters import Parameter
from maintplan.policies.base import Cycle
from maintplan.policies.inspected import Check, Inspected, looks_reached, time_beyond


@dataclass(frozen=True, kw_only=True)
class FunctionTest(Check):
    """Testing a part for a hidden failure."""

    undetected_cost: Annotated[
        Numbers,
        Parameter("rate", "`failure_finding`: the cost while a failure is hidden, as 200/day"),
    ] = 0.0


@dataclass(frozen=True, kw_only=True)
class FailureFinding(Inspected):
    """A cycle takes n = Σ R(kt) tests, over k ≥ 0, and lasts t·n. The part works for its mean life
    μ, and lies failed for the other t·n − μ."""

    name = "failure_finding"
    title = "testing for hidden failure"
    assumes = "A failure stays hidden until the next test, and the part is replaced then."
    instruction = "Test every {}, and replace the part if it has failed"
    failure_instruction = "Do not test: a failure then stays hidden"
    doing_nothing = "never testing"
    replaces_early = False
    comparable = False

    inspection: FunctionTest

    def cycle(self, t: Array) -> Cycle:
        return self._cycle(t, 0.0, self.life.mean)

    def discounted(self, t: Array, rate: Numbers) -> tuple[Numbers, Numbers]:
        never = np.isinf(t)
        working = time_beyond(self.life, np.zeros_like(t), rate)
        cost, length = self.prices.at_present(
            self._cycle(np.where(never, 1.0, t), rate, working), rate
        )
        return np.where(never, self._untested * (1 / rate - working), cost), np.where(
            never, 1 / rate, length
        )

    def _cycle(self, t: Array, rate: Numbers, working: Numbers) -> Cycle:
        """With each count and time discounted at `rate`."""
        test, begun = self.inspection, 1 + looks_reached(self.life, t, rate)
        length, tests = begun * t * special.exprel(-rate * t), begun * np.exp(-rate * t)
        hidden, found = np.maximum(length - working, 0.0), 1 - rate * length
        cost = test.cost * tests + test.undetected_cost * hidden
        return Cycle(working, 0.0, found, 1.0, cost, hidden + test.downtime * tests)

    @property
    def _untested(self) -> Numbers:
        """Without a price on hidden failure, never testing must not look free."""
        return np.where(self.inspection.undetected_cost, self.inspection.undetected_cost, np.inf)

    def run_to_failure_cycle(self) -> Cycle:
        return Cycle(0.0, 0.0, 0.0, 0.0, self._untested, 1.0)

    def remaining_life(self, t: Array) -> Array:
        return np.zeros_like(t)

    def search_range(self) -> tuple[float, float]:
        return 1e-7 * float(self.life.mean), 1e4 * float(self.life.mean)

    def more_intervals(self) -> ArrayLike:
        """A narrow life gives a dip wherever a test falls just after its usual end."""
        return self.life.mean * np.geomspace(0.02, 3, 250)
