"""What stock is planned under, and the rule that comes of it."""

from dataclasses import dataclass

import numpy as np

from maintplan.life import Lifetime
from maintplan.life.arrays import Array, Mask, Numbers, Truths
from maintplan.life.doubt import RateDoubt
from maintplan.policies.base import Policy

USUAL_FILL = 0.95
"""The fill rate for issues whose waiting has no price."""

ON_TIME = 0.95
"""The share of deliveries that come in time for planned work, where the lead time varies."""


@dataclass(frozen=True)
class SupplyTerms:
    """`holding_cost` is for one spare over the horizon, and `budget` caps the spares used in it.

    A `min_order` of 0 stands for units·horizon/interval. Where the lead time varies, `lead_times`
    is its distribution and `lead_time` its mean. `stockout_cost` is per time unit, for each
    position that waits. With `order_ahead`, planned spares are ordered for their date.

    `per_job` is None for one piece a replacement. `max_stock` and `shelf_life` cap the max. A
    target that is not `target_stated` gives way to them. `least_availability` is a limit that
    counts the waiting. `reorder_below` says that the plant's system orders only below its min.
    Stock allows for any `doubt` in the rate of failures.
    """

    units: Numbers
    horizon: Numbers
    order_cost: Numbers
    holding_cost: Numbers
    unit_price: Numbers = 0.0
    budget: Numbers = np.inf
    pack_size: Numbers = 1
    min_order: Numbers = 1
    lead_time: Numbers = 0.0
    lead_times: Lifetime | None = None
    service_level: Numbers | None = 0.95
    fill_rate: Numbers | None = None
    stockout_cost: Numbers | None = None
    order_ahead: bool = False
    per_job: Numbers | None = None
    max_stock: Numbers = np.inf
    shelf_life: Numbers = np.inf
    target_stated: bool = False
    least_availability: Numbers = 0.0
    reorder_below: bool = False
    doubt: RateDoubt | None = None

    @property
    def joint(self) -> bool:
        """Whether the reorder point and the order quantity must be chosen together."""
        given = (self.stockout_cost, self.fill_rate, self.per_job)
        return self.order_ahead or any(value is not None for value in given)

    @property
    def capped(self) -> bool:
        """For one part: whether anything caps its max."""
        return bool(min(self.max_stock, self.shelf_life) < np.inf)

    @property
    def notice(self) -> Numbers:
        """How long before planned work its spares are ordered."""
        return self.lead_times.quantile(ON_TIME) if self.lead_times else self.lead_time

    def pieces(self, policy: Policy) -> Numbers:
        """The spares that one replacement takes."""
        return policy.spares_each * (1 if self.per_job is None else self.per_job)

    def most_stock(self, rate: Numbers, smallest: Numbers) -> Array:
        """The cap on the max, at this rate of use. A shelf life allows the `smallest` stock."""
        with np.errstate(invalid="ignore"):  # no use, for ever
            fresh = np.fmin(np.floor(rate * self.shelf_life + 1e-9), np.inf)
        return np.minimum(self.max_stock, np.maximum(fresh, smallest))

    def affords(self, purchase_cost: Numbers) -> Truths:
        """Forgives rounding error alone."""
        return purchase_cost <= self.budget * (1 + 1e-14)


@dataclass(frozen=True)
class StockRules:
    """At each interval: when stock falls to `reorder_point`, order `order_quantity`.

    Most fields are those of a plan, with NaN where a plan has None. `idle` is the share of the use
    that standing positions do not need, and `idle_saving` their maintenance cost over the horizon.
    `fits` marks the rules that keep to the caps, a stated target and the limit on availability.
    """

    order_quantity: Array
    reorder_point: Array
    order_every: Array
    inventory_cost: Array
    lead_time_demand: Array
    safety_stock: Array
    service_level: Array
    fill_rate: Array
    demand_method: Numbers
    stockout_cost: Array
    waiting: Array
    order_ahead: Mask
    operational_availability: Array
    min: Array
    max: Array
    idle: Array
    idle_saving: Array
    fits: Mask
