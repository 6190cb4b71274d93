"""What planning a plant returns. Field names are the JSON keys."""

import datetime
from dataclasses import dataclass, field, replace
from typing import Any

from maintplan.inputs.account import Reading
from maintplan.jobs.plan.work_results import (
    Budget,
    Changes,
    DeferredJob,
    Purchase,
    Week,
    WorkJob,
    Workload,
)


@dataclass(frozen=True)
class ByKind:
    """A figure for a planned job, and for a failure."""

    preventive: float | None
    corrective: float


@dataclass(frozen=True)
class Strategy:
    """An item's interval at its positions of one criticality; None is running to failure.

    Attributes:
        pieces: What most of its jobs take.
        failures, planned_jobs: All that the log shows at these positions.
        costs: Of one job, with its parts and the production lost. `downtime` is in hours.
        hours: The work in a planned job.
        saving: In a year's maintenance, without stock; `saving_low` to `saving_high` is its middle
            90%. All are 0 where the interval is not `changed`.
        chance: That the change pays; or else that the cheapest other interval would.
        planned: False where no interval could be chosen, and today's practice stays.
        cost: A year's maintenance, under the `interval`.
        curve: For a change's chart: intervals in days, each with that cost.
    """

    item: str
    description: str
    criticality: str | None
    assets: tuple[str, ...]
    pieces: int
    failures: int
    planned_jobs: int
    lifetime: dict[str, Any] | None
    costs: ByKind | None
    downtime: ByKind | None
    hours: float | None
    current_interval: float | None
    interval: float | None
    changed: bool
    saving: float
    saving_low: float
    saving_high: float
    chance: float | None
    reason: str
    planned: bool
    cost: float | None
    policy: str = "age"
    curve: tuple[tuple[float, float], ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True)
class ItemStock:
    """The rule that is to be in the system: the new one if it is `changed`, and else today's.

    Attributes:
        reorder_point: Order at or below it. `min` and `max` are as the plant's system reads them.
        demand_source: "lifetime" or "history"; None where no rule could be worked out.
        cost, current_cost: A year's holding and ordering, without stock-outs.
        gain: What the change is worth in a year, with stock-outs at their price; else 0.
        value, current_value: The mean money on the shelf.
        issued: The pieces in all the movements, net of returns.
    """

    item: str
    description: str
    reorder_point: float | None
    order_quantity: float | None
    min: float | None
    max: float | None
    current_min: float | None
    current_max: float | None
    changed: bool
    fill_rate: float | None
    current_fill_rate: float | None
    reason: str
    demand_source: str | None
    cost: float | None
    current_cost: float | None
    gain: float
    value: float
    current_value: float
    unit_price: float | None
    on_hand: float | None
    on_order: float | None
    issued: float


@dataclass(frozen=True)
class PlantTotals:
    """`saving` is a year's, from intervals alone, with its middle 90% and the `chance` of any.
    `cost` is a year's maintenance under the plan. Those of the stock are sums of the items'.

    The rest are for the horizon: what is `ordered`, the jobs' `hours`, what their `shared_stops`
    save, and what the deferred ones cost by `waiting`. No work list gains more than this one over
    leaving every job out, but by the share `gap`.
    """

    saving: float
    saving_low: float
    saving_high: float
    chance: float | None
    cost: float
    stock_value: float
    current_stock_value: float
    stock_cost: float
    current_stock_cost: float
    ordered: float
    hours: float
    gap: float
    shared_stops: float
    waiting: float


@dataclass(frozen=True)
class Finding:
    """One kind of doubt. `at_stake` is the money in a year that rests on it. The message ends
    with any `setting`, which is for whoever edits plant.yaml."""

    kind: str
    message: str
    items: tuple[str, ...] = ()
    at_stake: float = 0.0
    setting: str = field(default="", repr=False)

    def with_stake(self, at_stake: float) -> "Finding":
        return replace(self, at_stake=at_stake)

    def with_setting(self, setting: str) -> "Finding":
        return replace(self, message=f"{self.message} {setting}".rstrip(), setting=setting)

    @property
    def plain(self) -> str:
        return self.message.removesuffix(self.setting).rstrip()


@dataclass(frozen=True)
class PlanOfPlant:
    """The records run from `since` to `last_entry`. `findings` have the costliest first, and
    `reading` is by the kind of export. `changes` are None without a previous plan. `conditions`
    picked the exports' rows."""

    format: int
    name: str
    config: str
    currency: str
    time_unit: str
    today: datetime.date
    end: datetime.date
    since: datetime.date
    last_entry: datetime.date
    reorder_when: str
    totals: PlantTotals
    strategies: tuple[Strategy, ...]
    stock: tuple[ItemStock, ...]
    jobs: tuple[WorkJob, ...]
    deferred: tuple[DeferredJob, ...]
    orders: tuple[Purchase, ...]
    weeks: tuple[Week, ...]
    workload: Workload
    budget: Budget | None
    changes: Changes | None
    findings: tuple[Finding, ...]
    reading: dict[str, Reading]
    warnings: tuple[str, ...]
    conditions: tuple[str, ...] = field(default=(), repr=False)
