"""What the single-part jobs return. Field names are the JSON keys.

Times are in the config's time unit. An unbounded cost is infinite here, and null in JSON.
"""

import math
from dataclasses import dataclass
from typing import Any

from maintplan.decision.costing import Plan as Plan
from maintplan.life.findings import Estimate, LogCheck
from maintplan.policies.search import TurningPoints
from maintplan.words import Labels


def finite(value: float) -> float | None:
    """A number as a result gives it: None for an infinite interval, or for no value."""
    return value if math.isfinite(value) else None


@dataclass(frozen=True)
class About:
    """Which part a result is for; `config` and `records` are the files that were read.

    `usage` is the running in one calendar day. `files` lists every file that was read. `lifetime`
    is as a config takes it, and `two_modes` is any sign in the records that it hides two.
    """

    name: str
    config: str | None
    time_unit: str
    currency: str
    horizon: float | None
    units: int
    policy: str
    formulas: str
    lifetime: dict[str, Any]
    mean_life: float
    records: str | None
    lifetime_origin: str | None
    usage: float | None = None
    files: tuple[str, ...] = ()
    discount_rate: float | None = None
    two_modes: str | None = None

    @property
    def labels(self) -> Labels:
        return Labels(self.time_unit, self.currency, self.usage)


@dataclass(frozen=True)
class Candidate:
    """`excluded` is why it is not ranked. `exact_cost_rate` is set where a shortcut is in use."""

    interval: float
    cost_rate: float
    availability: float
    remaining_life: float
    reliability: float
    demand: float | None
    excluded: str | None
    exact_cost_rate: float | None
    present_value: float | None = None


@dataclass(frozen=True)
class RunToFailure:
    cost_rate: float
    availability: float
    demand: float | None
    present_value: float | None = None


@dataclass(frozen=True)
class ModeShare:
    """One failure mode at a plan's interval; in a list, the one that dominates comes first.

    `hazard_share` is its share of the failure rate at that age, and `failure_share` of the failures
    of new parts up to then. Where no age limits the life, there is only the second.
    """

    mode: str
    hazard_share: float | None
    failure_share: float


@dataclass(frozen=True)
class Evaluation:
    """`proposed` says that the config gave no intervals."""

    about: About
    candidates: tuple[Candidate, ...]
    run_to_failure: RunToFailure
    proposed: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class RankedCandidate:
    interval: float
    rank: int
    score: float
    scores: dict[str, float]


@dataclass(frozen=True)
class Matrices:
    """The pairwise matrix of each criterion; rows and columns follow `intervals`."""

    intervals: tuple[float, ...]
    criteria: dict[str, list[list[float]]]


@dataclass(frozen=True)
class Ranking:
    """Candidates, best first. A criterion that is `left_out` as equal for all has weight 0.

    `consistency_ratios` has an entry for each criterion, and one for any `comparisons`.
    """

    about: About
    weights: dict[str, float]
    left_out: tuple[str, ...]
    consistency_ratios: dict[str, float]
    candidates: tuple[RankedCandidate, ...]
    matrices: Matrices | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class GoalResult:
    """`level` counts from 1. For a missed goal, `if_first` is the plan that would meet it."""

    name: str
    target: float
    value: float
    met: bool
    level: int
    weight: float
    if_first: Plan | None = None


@dataclass(frozen=True)
class Alternatives:
    """Other plans to weigh the chosen one against; None where one does not apply.

    `prefer_cost` and `order_ahead` are the plans under those keys, where they save over 2%;
    the second also where it adds over 2 points of availability.
    `one_fewer` and `one_more` keep that many spares, where a stock-out has a price.
    """

    cheapest: Plan
    current: Plan | None
    run_to_failure: Plan
    without_budget: Plan | None
    without_min_order: Plan | None
    prefer_cost: Plan | None = None
    order_ahead: Plan | None = None
    one_fewer: Plan | None = None
    one_more: Plan | None = None


@dataclass(frozen=True)
class IntervalShare:
    interval: float | None
    share: float


@dataclass(frozen=True)
class Uncertainty:
    """How the plan fares over lifetimes resampled from its records.

    `total_cost_low` and `total_cost_high` hold the middle `confidence` share of its total cost.
    `expected_extra_cost` is its mean excess, where there is one, over the plan that each draw
    would have chosen. The plan holds in a draw if it keeps to the limits and the budget, and
    meets the goals that it meets now. `service_level` and `fill_rate` are its means over the draws.
    """

    draws: int
    seed: int
    method: str
    wins: tuple[IntervalShare, ...]
    infeasible_share: float
    plan_holds_share: float
    run_to_failure_cheaper_share: float
    confidence: float
    total_cost_low: float
    total_cost_high: float
    expected_extra_cost: float
    good_enough: bool
    verdict: str
    service_level: float | None = None
    fill_rate: float | None = None


@dataclass(frozen=True)
class Solution:
    """`equal_quantities` are the least and greatest (None: no limit) that meet the goals alike.

    `instructions` are the plan in words, and `advice` is what must be read with them.
    `changed` to `chance` are a `Verdict` on today's practice, under a Bayesian estimate or
    `change_only_if`. `log_check` needs dated records.
    """

    about: About
    plan: Plan
    goals: tuple[GoalResult, ...]
    equal_quantities: tuple[int, int | None] | None
    alternatives: Alternatives
    solver: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    uncertainty: Uncertainty | None = None
    instructions: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    modes: tuple[ModeShare, ...] = ()
    changed: bool | None = None
    reason: str | None = None
    saving: float | None = None
    saving_low: float | None = None
    saving_high: float | None = None
    chance: float | None = None
    estimate: Estimate | None = None
    log_check: LogCheck | None = None


@dataclass(frozen=True)
class Run:
    """`changed` compares the plan with the run one step back; `infeasible` is why it is None."""

    values: dict[str, Any]
    plan: Plan | None
    goals_missed: tuple[str, ...]
    changed: bool
    infeasible: str | None


@dataclass(frozen=True)
class Sweep:
    """`about.files` lists the files that any run read."""

    about: About
    runs: tuple[Run, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class NearOptimal:
    """The intervals that cost at most the share `within` more than the least; None is open."""

    within: float
    shortest: float | None
    longest: float | None


@dataclass(frozen=True)
class PolicyOptimum:
    policy: str
    interval: float | None
    cost_rate: float
    saving: float | None
    assumes: str


@dataclass(frozen=True)
class Optimum:
    """`interval` is None where it is best never to replace early, and `reason` says why.

    `saving` is the share of the run-to-failure cost rate saved; None where that is unbounded.
    `availability` is given for the tests of a hidden failure.
    """

    about: About
    interval: float | None
    cost_rate: float
    run_to_failure: RunToFailure
    saving: float | None
    reason: str | None
    near_optimal: tuple[NearOptimal, ...]
    current_cost_rate: float | None
    exact_cost_rate: float | None
    turning_points: TurningPoints | None
    comparison: tuple[PolicyOptimum, ...] | None
    warnings: tuple[str, ...]
    present_value: float | None = None
    availability: float | None = None
    modes: tuple[ModeShare, ...] = ()
