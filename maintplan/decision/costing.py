"""From criteria and stock rules to whole plans, with their costs over the horizon."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from maintplan.life.arrays import Array, Index, ignore_float_errors
from maintplan.policies.base import Criteria
from maintplan.stock.rules import Stock
from maintplan.stock.terms import StockRules


@dataclass(frozen=True)
class Plan:
    """An interval (None: run to failure) and an order rule, with what they deliver.

    `cost_rate` is per position; `demand` and the other costs are for all positions over the
    horizon. `lead_time_demand` to `demand_method` are None without a lead time; with `order_ahead`
    they are of the demand that the calendar does not show. A `reorder_point` of -1 keeps no spare
    in reserve. `stockout_cost` is part of `inventory_cost`, and `waiting` is the mean number of
    positions without a spare, where that is worked out. With discounting, `present_value` is that
    of all of one new position's costs.

    `operational_availability` counts the waiting for spares, and `availability` does not. `min` and
    `max` are what to type into the plant's system; None where no spare is ever needed. They and
    the `reorder_point` are whole numbers, except for goods that are issued in fractions.
    """

    interval: float | None
    order_quantity: int
    order_every: float
    reorder_point: float
    demand: float
    cost_rate: float
    availability: float
    remaining_life: float
    reliability: float
    score: float | None
    inventory_cost: float
    purchase_cost: float
    total_cost: float
    lead_time_demand: float | None = None
    safety_stock: float | None = None
    service_level: float | None = None
    fill_rate: float | None = None
    demand_method: str | None = None
    stockout_cost: float = 0.0
    waiting: float | None = None
    order_ahead: bool = False
    present_value: float | None = None
    operational_availability: float = math.nan
    min: float | None = None
    max: float | None = None

    @property
    def age_limit(self) -> float:
        """The interval as the formulas take it: infinite for running to failure."""
        return self.interval or math.inf


_PLAN_FIELDS = [(field.name, field.type) for field in fields(Plan)]
_OPTIONAL = float | None
_WHOLE = ("order_quantity", "reorder_point", "min", "max")


@dataclass(frozen=True)
class Costing:
    """One plan an interval, as arrays. `score` is NaN where the intervals were not ranked.
    `maintenance_cost` is that of the jobs alone, as if none had to wait."""

    criteria: Criteria
    rules: StockRules
    demand: Array
    purchase_cost: Array
    maintenance_cost: Array
    total_cost: Array
    score: Array

    @classmethod
    @ignore_float_errors
    def of(cls, stock: Stock, rules: StockRules, score: Array | None = None) -> "Costing":
        terms, criteria = stock.terms, stock.criteria
        demand = stock.rate * terms.horizon * (1 - rules.idle)
        maintenance = terms.units * criteria.cost_rate * terms.horizon
        return cls(
            criteria,
            rules,
            demand,
            purchase_cost=terms.unit_price * demand,
            maintenance_cost=maintenance,
            total_cost=maintenance - rules.idle_saving + rules.inventory_cost,
            score=np.full(len(demand), np.nan) if score is None else score,
        )

    def column(self, name: str) -> Array:
        """The values of one field of Plan."""
        holder = (
            self.rules
            if name in vars(self.rules)
            else self
            if name in vars(self)
            else self.criteria
        )
        return getattr(holder, name)

    def plans(self, rows: Index) -> list[Plan]:
        columns: list[list[Any]] = []
        for name, kind in _PLAN_FIELDS:
            values = self.column(name)[rows].tolist()
            if name in _WHOLE:
                blank = None if kind == _OPTIONAL else 0
                values = [int(v) if math.isfinite(v) else blank for v in values]
            elif kind == _OPTIONAL:
                values = [v if math.isfinite(v) else None for v in values]
            columns.append(values)
        return list(map(Plan, *columns))

    def plan(self, row: int) -> Plan:
        return self.plans([row])[0]
