"""The orders of a part that is planned from its issues. It has no jobs."""

import datetime
import math
from collections.abc import Iterator

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.inputs.build import issue_terms_of
from maintplan.inputs.config import StockItem
from maintplan.inputs.installed import daily_running
from maintplan.jobs.catalog_results import CatalogPart
from maintplan.jobs.schedule_results import Order, ScheduledPart
from maintplan.life.arrays import Array
from maintplan.scheduling.orders import Demand, Store
from maintplan.scheduling.periods import MOST_DAYS, Outlook, by_calendar, whole_days
from maintplan.scheduling.tally import gamma_quantile


class StockSchedule:
    """Pieces are used at their mean rate. `used` and `variance` are by period."""

    def __init__(
        self, config: StockItem, part: CatalogPart, today: datetime.date, ends: Array
    ) -> None:
        assert config.spares and part.history
        self.config, self.spares, self.part, self.today = config, config.spares, part, today
        self.plan, terms, pace = part.plan, issue_terms_of(config), daily_running(config)
        if (lead := whole_days(by_calendar(today, terms.notice / pace))) > MOST_DAYS:
            message = "is over 200 years; check it"
            raise InputError(Fault(message, f"row {part.row}", "spares.lead_time"))
        self.outlook, self.price = Outlook(ends, int(lead)), float(terms.unit_price)
        daily = self.plan.demand / float(terms.horizon) * pace
        self.demand = Demand.flow(daily * np.arange(self.outlook.days, dtype=float))
        stock = self.spares.on_hand or 0, self.spares.on_order
        # Any fraction over the reorder point is enough, unless the system orders below its min.
        least = self.plan.min if terms.reorder_below else self.plan.reorder_point + 1e-6
        rule = least or 0, self.plan.order_quantity
        self.store = Store(*stock, *rule, self.outlook.notice, False, part.history.step)
        self.ordered = self.store.orders(self.demand)
        self.used = daily * np.diff(ends, prepend=0)
        self.variance = self.used * part.history.dispersion

    def orders(self) -> Iterator[Order]:
        days = np.flatnonzero(self.ordered)
        for day, n in zip(days.tolist(), self.ordered[days].tolist(), strict=True):
            date = self.today + datetime.timedelta(day)
            arrives = date + datetime.timedelta(self.store.notice)
            yield Order(self.config.name, date, int(n), n * self.price, day == 0, arrives)

    def _instruction(self) -> str:
        point, quantity = self.plan.reorder_point, self.plan.order_quantity
        if not quantity:
            return "It has no issues, and so no rule."
        when = (
            f"stock on hand plus on order falls to {point:,}" if point >= 0 else "a piece is owed"
        )
        doubt = (
            " This is tentative: it has few issues, or one burst."
            if self.part.evidence == "few"
            else ""
        )
        return f"When {when}, order in lots of {quantity:,}.{doubt}"

    def summary(self) -> ScheduledPart:
        used, level, step = float(self.used.sum()), self.spares.service_level, self.store.step
        needed = step * gamma_quantile(used / step, self.variance.sum() / step**2, level)
        return ScheduledPart(
            name=self.config.name,
            description=self.config.description,
            policy=self.part.policy,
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
