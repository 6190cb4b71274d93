"""What a plan costs and delivers, estimated from independent replications."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from maintplan.fleet.model import Fleet, Plan
from maintplan.fleet.simulation.layout import COSTS, COUNTS, Batch, FleetArrays, to_decisions
from maintplan.fleet.simulation.workload import plan_orders
from maintplan.fleet.workers import Workers
from maintplan.life.arrays import Array
from maintplan.spelling import option
from maintplan.words import percent

Progress = Callable[[str], None]
REPLICATIONS = 2000
_ORDERS_A_TASK = 250_000  # about ten milliseconds


class Purpose(IntEnum):
    """Each purpose has its own random streams, so a search never sees those that are reported."""

    REPORT = 0
    SCREEN = 1
    JUDGE = 2
    BREED = 3


def stream_key(seed: int, purpose: Purpose, index: int = 0) -> int:
    sequence = np.random.SeedSequence(seed, spawn_key=(int(purpose), index))
    return int(sequence.generate_state(1, np.uint64)[0])


def silent(message: str) -> None:
    """The Progress that shows nothing."""


@dataclass(frozen=True)
class Estimate:
    """A mean over replications, and its standard error."""

    mean: float
    se: float


@dataclass(frozen=True)
class CostBreakdown:
    """Money per unit of time. They add up to the cost rate."""

    preventive: Estimate
    corrective: Estimate
    holding: Estimate
    replenishment: Estimate
    downtime: Estimate
    expediting: Estimate
    emergency: Estimate


@dataclass(frozen=True)
class Simulation:
    """Costs are per unit of time; counts and `holding_time` (spares × time) are per horizon.

    `uptime` is the share of the horizon that an asset runs, averaged over the assets.
    `preventive_fixed` and `preventive_quality` are the two shares of `costs.preventive`.
    """

    cost_rate: Estimate
    uptime: Estimate
    preventive_orders: Estimate
    corrective_orders: Estimate
    emergency_orders: Estimate
    replenishments: Estimate
    holding_time: Estimate
    costs: CostBreakdown
    preventive_fixed: Estimate
    preventive_quality: Estimate
    uptime_by_asset: Mapping[str, Estimate]
    replications: int
    seed: int
    warnings: tuple[str, ...]


def batches(first: int, count: int, orders: float) -> list[tuple[int, int]]:
    """Replications cut into tasks as (first, count), by their `orders` and not by the workers."""
    size = math.ceil(_ORDERS_A_TASK / max(orders, 50))
    return [(at, min(size, first + count - at)) for at in range(first, first + count, size)]


def measure(
    workers: Workers,
    fleet: Fleet,
    plan: Plan,
    replications: int,
    seed: int,
    progress: Progress = silent,
    sample: int = 0,
) -> Simulation:
    """Simulate a checked plan. Another `sample` gives independent replications."""
    decisions, key = to_decisions(plan), stream_key(seed, Purpose.REPORT, sample)
    tasks = ((decisions, key, *p) for p in batches(0, replications, plan_orders(fleet, plan)))
    moments = Moments()
    for piece in workers.map(_moments, FleetArrays(fleet), tasks):
        moments = moments.merged(piece)
        progress(f"simulated {moments.count:,} of {replications:,} replications")
    estimates = moments.estimates()
    named = dict(zip(_STATISTICS, estimates, strict=False))
    uptimes = zip(fleet.assets, estimates[len(named) :], strict=True)
    return Simulation(
        costs=CostBreakdown(
            **{name: named.pop(name) for name in CostBreakdown.__dataclass_fields__}
        ),
        **named,
        uptime_by_asset={asset.name: uptime for asset, uptime in uptimes},
        replications=replications,
        seed=seed,
        warnings=(*fleet.warnings, *precision_warnings(named["cost_rate"], replications)),
    )


def precision_warnings(cost: Estimate, replications: int) -> Iterable[str]:
    if cost.se > 0.02 * cost.mean:
        share = percent(cost.se / cost.mean)
        yield f"the cost rate's standard error is {share} of it; take more {option('replications')}"
    elif replications < 30:
        yield f"standard errors from {replications} replications are rough; take 30 or more"


@dataclass(frozen=True)
class Moments:
    """The means of some columns, and the sums of their squared deviations."""

    count: int = 0
    mean: Array | float = 0.0
    squares: Array | float = 0.0

    @classmethod
    def of(cls, rows: Array) -> "Moments":
        shifted = rows - rows[0]  # a constant column then has exactly no spread
        mean = shifted.mean(axis=0)
        return cls(len(rows), rows[0] + mean, np.square(shifted - mean).sum(axis=0))

    def merged(self, other: "Moments") -> "Moments":
        """Both samples as one, by Chan, Golub and LeVeque (1983): no digits cancel."""
        count, gap = self.count + other.count, other.mean - self.mean
        between = gap * (gap * (self.count * other.count / count))
        mean = self.mean + gap * (other.count / count)
        return Moments(count, mean, self.squares + other.squares + between)

    def estimates(self) -> list[Estimate]:
        errors = np.sqrt(self.squares / (self.count * (self.count - 1)))
        return list(map(Estimate, np.ravel(self.mean).tolist(), errors.tolist()))


_STATISTICS = ("cost_rate", "uptime", "preventive", *COSTS.split(), *COUNTS.split())


def _moments(layout: FleetArrays, decisions: Array, key: int, first: int, count: int) -> Moments:
    return Moments.of(_columns(layout.run(decisions, key, first, count), layout.horizon))


def _columns(batch: Batch, horizon: float) -> Array:
    """A column for each of _STATISTICS, then one for each asset's uptime."""
    totals, uptime = batch.totals, 1 - batch.by_asset["downtime"] / horizon
    return np.column_stack(
        [
            batch.cost / horizon,
            uptime.mean(axis=1),
            (totals["preventive_fixed"] + totals["preventive_quality"]) / horizon,
            *(totals[name] / horizon for name in COSTS.split()),
            *(totals[name] for name in COUNTS.split()),
            uptime,
        ]
    )
