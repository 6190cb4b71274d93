"""What planning a parts list returns. Field names are the JSON keys."""

import datetime
from dataclasses import dataclass

from maintplan.inputs.account import Reading
from maintplan.jobs.part.results import Plan
from maintplan.life.findings import Estimate, LogCheck


@dataclass(frozen=True)
class PartIssues:
    """A part in the history: its `issues` net of returns, and the `pieces` that they took.

    `evidence` is "enough", "few" (a rule from them is tentative) or "none" (they give no rule).
    Issues that all came in one burst are "few". Stock is counted in `step`s: 1, or a fraction.
    `dispersion` is the variance of the pieces in any stretch of time, over their mean.
    """

    issues: int
    pieces: float
    largest: float
    evidence: str
    dispersion: float
    step: float = 1


@dataclass(frozen=True)
class CurrentRule:
    """Today's settings, and what they give; the fill rate and cost are None with no issues.

    `min` and `max` are as the plant's system holds them. Where one is not set it is None, and the
    rule takes the proposed reorder point or quantity.
    """

    reorder_point: float
    order_quantity: float
    fill_rate: float | None
    inventory_cost: float | None
    min: float | None = None
    max: float | None = None


@dataclass(frozen=True)
class PartBacktest:
    """The rule that the earlier history gave, and how it and today's settings then did.

    `pieces` were asked for in the replay, and a `stock` is the mean number on the shelf. A fill
    rate is None where nothing was asked for, and any figure where there is no such rule.
    """

    pieces: float
    reorder_point: float | None
    order_quantity: float | None
    claimed_fill_rate: float | None
    fill_rate: float | None
    stock: float | None
    current_fill_rate: float | None
    current_stock: float | None
    min: float | None = None
    max: float | None = None


@dataclass(frozen=True)
class CatalogPart:
    """`saving` is over the `baseline`: "current_interval" where the row has one, else
    "run_to_failure". It is None where that cost is unbounded, or 0 only as a limit.

    `moved` says that the budget changed the plan; `cheapest_interval` (None: run to failure) and
    `extra_cost` then say from what, and at what price.

    A part whose `demand_source` is "history" has the policy "stock", no interval and no baseline.
    `excess_stock` is the money on the shelf above the plan's max, and `stockout_risk` the chance
    that stock on hand and on order does not last one lead time.

    Under a Bayesian estimate or `change_only_if`, `saving` and `changed` to `chance` are a
    `Verdict` on the baseline. `log_check` needs dated records.
    """

    name: str
    description: str
    row: int
    policy: str
    time_unit: str
    plan: Plan
    baseline: str
    saving: float | None
    moved: bool
    cheapest_interval: float | None
    extra_cost: float
    warnings: tuple[str, ...]
    usage: float | None = None
    demand_source: str = "lifetime"
    unit_price: float | None = None
    history: PartIssues | None = None
    on_hand: float | None = None
    current: CurrentRule | None = None
    excess_stock: float | None = None
    stockout_risk: float | None = None
    backtest: PartBacktest | None = None
    changed: bool | None = None
    reason: str | None = None
    saving_low: float | None = None
    saving_high: float | None = None
    chance: float | None = None
    estimate: Estimate | None = None
    log_check: LogCheck | None = None
    current_interval: float | None = None

    @property
    def evidence(self) -> str:
        """That of the issues, where the plan rests on them."""
        by_issues = self.history if self.demand_source == "history" else None
        return by_issues.evidence if by_issues else "enough"


@dataclass(frozen=True)
class Totals:
    """The saving has its middle 90%, and the chance that there is any, where a part's has."""

    total_cost: float
    purchase_cost: float
    inventory_cost: float
    saving: float
    saving_low: float | None = None
    saving_high: float | None = None
    chance: float | None = None


@dataclass(frozen=True)
class Skipped:
    name: str
    row: int
    reasons: tuple[str, ...]


@dataclass(frozen=True)
class FrontierPoint:
    """The least total cost at one level of purchases."""

    purchase_cost: float
    total_cost: float


@dataclass(frozen=True)
class Unlisted:
    """An item that has issues, but no row in the list."""

    name: str
    issues: int
    pieces: float


@dataclass(frozen=True)
class HistoryRead:
    """`days` were covered, from `first` to `last` where the history has dates."""

    source: str
    reading: tuple[str, ...]
    first: datetime.date | None
    last: datetime.date | None
    days: float
    issues: int
    unlisted: tuple[Unlisted, ...]


@dataclass(frozen=True)
class StockReview:
    """Today's settings beside the proposed ones, over the `parts` that have both.

    Fill rates are means over parts. `excess_stock` is money, and None where no stock is given;
    `idle_stock` is the money in parts that have no issues, and so no max.
    """

    parts: int
    current_fill_rate: float | None
    fill_rate: float | None
    current_inventory_cost: float
    inventory_cost: float
    excess_stock: float | None
    idle_stock: float


@dataclass(frozen=True)
class Reached:
    """Means over the `parts` that were asked for both before and in the replay, except that
    `piece_fill_rate` counts all their pieces alike, and `stock_value` is the mean money on the
    shelf in every part that had a rule."""

    parts: int
    claimed_fill_rate: float
    fill_rate: float
    piece_fill_rate: float
    stock_value: float


@dataclass(frozen=True)
class Backtest:
    """A replay of the last `days`. `new_parts` had their first issue in it, and so no rule.

    `proposed_beside_current` is over only those parts that have today's settings too.
    """

    days: float
    new_parts: int
    proposed: Reached | None
    current: Reached | None
    proposed_beside_current: Reached | None


@dataclass(frozen=True)
class Catalog:
    """`gap` is the proven most by which the total cost can exceed the least, as a share of it.

    `stopped` is why the search ended: "no_budget", "budget_not_binding", "optimal",
    "gap_reached", "time_limit", "solver_failed" or "goals". `marginal_saving` is what one more
    unit of budget would save. `horizon` is None where the rows differ in it. `advice` is what
    must be read with the plan, and `notes` say what was assumed. `readings` are the
    accounts of all the tables that were read, the list's first.
    """

    source: str
    config: str | None
    records: tuple[str, ...]
    reading: tuple[str, ...]
    currency: str
    time_unit: str | None
    horizon: float | None
    by: str
    budget: float | None
    totals: Totals
    gap: float | None
    stopped: str
    marginal_saving: float | None
    parts: tuple[CatalogPart, ...]
    skipped: tuple[Skipped, ...]
    frontier: tuple[FrontierPoint, ...]
    warnings: tuple[str, ...]
    advice: tuple[str, ...] = ()
    history: HistoryRead | None = None
    review: StockReview | None = None
    backtest: Backtest | None = None
    notes: tuple[str, ...] = ()
    readings: tuple[Reading, ...] = ()
