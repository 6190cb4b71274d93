"""The orders of a part that is planned from its issues. It has no jobs."""

import math

import numpy as np

from maintplan.inputs.build import issue_terms_of
from maintplan.inputs.config import StockItem
from maintplan.inputs.plant import PlantInput
from maintplan.jobs.plant.item_schedule import ItemSchedule
from maintplan.jobs.plant.items import PlannedItem
from maintplan.jobs.plant.schedule_results import ScheduledPart
from maintplan.life.arrays import Array
from maintplan.scheduling.orders import Demand, Store
from maintplan.scheduling.tally import gamma_quantile


class StockSchedule(ItemSchedule):
    """Pieces are used at their mean rate. `variance` is that of each period's use."""

    def __init__(self, planned: PlannedItem, read: PlantInput, ends: Array) -> None:
        config = planned.item.settings
        assert isinstance(config, StockItem) and planned.issues
        super().__init__(planned, read, ends, terms := issue_terms_of(config))
        self.config, self.issues, pace = config, planned.issues, config.daily_running
        daily = self.plan.demand / float(terms.horizon) * pace
        self.demand = Demand.flow(daily * np.arange(self.outlook.days, dtype=float))
        stock = self.spares.on_hand or 0, self.spares.on_order
        # Any fraction over the reorder point is enough, unless the system orders below its min.
        least = self.plan.min if terms.reorder_below else self.plan.reorder_point + 1e-6
        rule = least or 0, self.plan.order_quantity
        self.store = Store(*stock, *rule, self.outlook.notice, False, self.issues.step)
        self.ordered = self.store.orders(self.demand)
        self.used = daily * np.diff(ends, prepend=0)
        self.variance = self.used * self.issues.dispersion

    def _instruction(self) -> str:
        point, quantity = self.plan.reorder_point, self.plan.order_quantity
        if not quantity:
            return "It has no issues, and so no rule."
        when = (
            f"stock on hand plus on order falls to {point:,}" if point >= 0 else "a piece is owed"
        )
        doubt = (
            " This is tentative: it has few issues, or one burst."
            if self.issues.evidence == "few"
            else ""
        )
        return f"When {when}, order in lots of {quantity:,}.{doubt}"

    def summary(self) -> ScheduledPart:
        used, level, step = float(self.used.sum()), self.spares.service_level, self.store.step
        needed = step * gamma_quantile(used / step, self.variance.sum() / step**2, level)
        return ScheduledPart(
            name=self.config.name,
            description=self.config.description,
            policy="stock",
            time_unit=self.config.time_unit,
            instructions=(self._instruction(),),
            positions=0,
            ages_from="none",
            method="issues",
            shutdown_rule=None,
            on_hand=self.spares.on_hand,
            on_order=self.spares.on_order,
            reserved=0,
            order_today=int(self.ordered[0]),
            planned=0.0,
            failures=0.0,
            spares=used,
            cost=used * self.price,
            spares_needed=math.ceil(needed - 1e-9),
            service_level=level,
            plan=self.plan,
        )
