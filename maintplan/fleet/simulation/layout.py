"""A fleet as the arrays that the kernel runs on.

A plan is one flat vector of decisions here, in the paper's order: every part's trigger, then
the spares' reorder points and order quantities, then the assets' expediting and quality.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maintplan.fleet.model import AssetRule, Fleet, Plan, StockRule
from maintplan.fleet.simulation import kernel
from maintplan.life.arrays import Array
from maintplan.life.base import Lifetime

Records = NDArray[Any]


def _record(reals: str, integers: str = "", unsigned: str = "") -> np.dtype[Any]:
    kinds = (("f8", reals), ("i8", integers), ("u8", unsigned))
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)


# `due` and `fails_at` are readings of the asset's usage clock; other times are by the calendar.
# A `_row` is a row of the quantile tables, or −1 for a constant.
PART = _record(
    "due arrival fails_at trigger life_fraction preventive_time corrective_time "
    "preventive_fixed preventive_quality corrective_cost expedite_cost emergency_cost",
    "spare life_row preventive corrective emergencies expedited",
    "stream",
)
ASSET = _record(
    "clock usage down_until downtime tick lead emergency_lead shortening downtime_cost",
    "first end ordering lead_row emergency_row",
)
SPARE = _record(
    "clock held lead holding_rate batch_cost",
    "reorder_point quantity on_hand ordered received ring mask lead_row",
    "stream",
)
NODE = _record("time", "asset")
COSTS = (
    "preventive_fixed preventive_quality corrective holding replenishment downtime expediting "
    "emergency"
)
COUNTS = "preventive_orders corrective_orders emergency_orders replenishments holding_time"
TOTAL = _record(f"{COSTS} {COUNTS}")
OWN = _record("downtime cost")


@dataclass(frozen=True)
class Batch:
    """Sums over the horizon, a row for each replication. `by_asset` has a column an asset."""

    totals: Records
    by_asset: Records

    @property
    def cost(self) -> Array:
        return np.asarray(sum(self.totals[name] for name in COSTS.split()))


def portions(fleet: Fleet) -> list[slice]:
    """Where the five kinds of decision lie in the vector."""
    spares, assets = len(fleet.spares), len(fleet.assets)
    sizes = [sum(1 for _ in fleet.parts()), spares, spares, assets, assets]
    return [slice(sum(sizes[:i]), sum(sizes[: i + 1])) for i in range(5)]


def to_decisions(plan: Plan) -> Array:
    """The vector of a plan that is in its fleet's order."""
    stock, rules = plan.spares.values(), plan.assets.values()
    return np.array(
        [
            *(age or math.inf for rule in rules for age in rule.triggers),
            *(rule.reorder_point for rule in stock),
            *(rule.order_quantity for rule in stock),
            *(rule.expedite for rule in rules),
            *(rule.quality for rule in rules),
        ]
    )


def to_plan(fleet: Fleet, decisions: Array) -> Plan:
    triggers, points, quantities, speeds, qualities = (
        decisions[portion].tolist() for portion in portions(fleet)
    )
    ages = (None if age == math.inf else age for age in triggers)
    return Plan(
        {
            spare.name: StockRule(int(point), int(quantity))
            for spare, point, quantity in zip(fleet.spares, points, quantities, strict=True)
        },
        {
            asset.name: AssetRule(speed, quality, tuple(next(ages) for _ in asset.parts))
            for asset, speed, quality in zip(fleet.assets, speeds, qualities, strict=True)
        },
    )


def quantile_table(life: Lifetime) -> Array:
    """The quantiles at the kernel's grid of probabilities: the lower tail, then the upper."""
    octave, cell = np.divmod(np.arange(kernel.SIDE), kernel.CELLS)
    tail = np.ldexp(1 + cell / kernel.CELLS, octave - kernel.OCTAVES - 1)
    ages = np.concatenate([life.quantile(tail), life.age_at_hazard(-np.log(tail))])
    return np.asarray(np.minimum(ages, 1e200))


class FleetArrays:
    """What a fleet's simulations share. `run` may be called from many threads at once."""

    def __init__(self, fleet: Fleet) -> None:
        self.horizon, self.portions = fleet.horizon, portions(fleet)
        self._rows: dict[Lifetime, int] = {}
        self.parts, self.assets = self._part_records(fleet), self._asset_records(fleet)
        self.spares = self._spare_records(fleet)
        self.quantiles = np.array([quantile_table(life) for life in self._rows])
        sizes = self.assets["end"] - self.assets["first"]
        self.asset_of = np.repeat(np.arange(len(sizes)), sizes)
        self.order_costs = np.array([(s.order_cost, s.order_cost_per_extra) for s in fleet.spares])
        # Each field of Maintenance as a column, with a row for each part.
        terms = [part.maintenance for _, part in fleet.parts()]
        self.terms = {
            name: np.array([getattr(m, name) or 0.0 for m in terms]) for name in vars(terms[0])
        }

    def _row(self, life: Lifetime | None) -> int:
        return -1 if life is None else self._rows.setdefault(life, len(self._rows))

    def _part_records(self, fleet: Fleet) -> Records:
        parts = [part for _, part in fleet.parts()]
        records = np.zeros(len(parts), PART)
        records["spare"] = [part.spare for part in parts]
        records["life_row"] = [self._row(part.life) for part in parts]
        records["emergency_cost"] = [part.maintenance.emergency_cost for part in parts]
        records["preventive_fixed"] = [part.maintenance.preventive_cost_fixed for part in parts]
        return records

    def _asset_records(self, fleet: Fleet) -> Records:
        assets = fleet.assets
        records = np.zeros(len(assets), ASSET)
        records["end"] = np.cumsum([len(asset.parts) for asset in assets])
        records["first"][1:] = records["end"][:-1]
        records["tick"] = math.ulp(fleet.horizon)
        records["downtime_cost"] = [asset.downtime_cost for asset in assets]
        records["lead"] = [asset.lead_time.factor for asset in assets]
        records["lead_row"] = [self._row(asset.lead_time.distribution) for asset in assets]
        records["emergency_lead"] = [asset.emergency_lead_time.factor for asset in assets]
        records["emergency_row"] = [self._row(a.emergency_lead_time.distribution) for a in assets]
        return records

    def _spare_records(self, fleet: Fleet) -> Records:
        leads = [spare.replenishment_lead_time for spare in fleet.spares]
        records = np.zeros(len(leads), SPARE)
        records["holding_rate"] = [spare.holding_rate for spare in fleet.spares]
        records["lead"] = [lead.factor for lead in leads]
        records["lead_row"] = [self._row(lead.distribution) for lead in leads]
        return records

    def _planned_parts(self, triggers: Array, expedite: Array, quality: Array) -> Records:
        parts, terms, quality = _copy(self.parts), self.terms, quality[self.asset_of]
        parts["trigger"] = triggers
        for amount in ("preventive_time", "corrective_time", "corrective_cost"):
            parts[amount] = terms[f"{amount}_fixed"] + terms[f"{amount}_per_quality"] * quality
        parts["preventive_quality"] = terms["preventive_cost_per_quality"] * quality
        parts["expedite_cost"] = terms["expedite_cost"] * expedite[self.asset_of]
        worst = terms["worst_life_fraction"]
        parts["life_fraction"] = (1 - worst) * quality + worst
        return parts

    def _planned_spares(self, points: Array, quantities: Array) -> Records:
        spares = _copy(self.spares)
        spares["reorder_point"], spares["quantity"] = points, quantities
        spares["batch_cost"] = self.order_costs[:, 0] + self.order_costs[:, 1] * (quantities - 1)
        # Each ring holds the most orders that can be on their way, rounded up to a power of two.
        sizes = 1 << np.frexp(points // quantities + 1)[1]
        spares["ring"], spares["mask"] = np.cumsum(sizes) - sizes, sizes - 1
        return spares

    def run(self, decisions: Array, key: int, first: int, count: int) -> Batch:
        """Simulate `count` replications of the random stream `key`, from number `first`."""
        triggers, points, quantities, expedite, quality = (decisions[p] for p in self.portions)
        assets, spares = _copy(self.assets), self._planned_spares(points, quantities)
        assets["shortening"] = 1 / (1 + expedite)
        queue = np.zeros(2 << (len(assets) - 1).bit_length(), NODE)
        queue["time"] = math.inf
        batch = Batch(np.zeros(count, TOTAL), np.zeros((count, len(assets)), OWN))
        kernel.replicate(
            np.uint64(key),
            first,
            self.horizon,
            (self._planned_parts(triggers, expedite, quality), assets, spares),
            self.quantiles,
            (np.empty(spares["ring"][-1] + spares["mask"][-1] + 1), queue),
            (batch.totals, batch.by_asset),
        )
        return batch


def _copy(records: Records) -> Records:
    """Much quicker than `records.copy()`, which goes field by field."""
    return records.view(np.uint8).copy().view(records.dtype)
