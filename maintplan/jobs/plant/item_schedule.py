"""What the schedule of any item has: a store, its demand, and the orders that follow."""

import datetime
import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from maintplan.errors import InputError
from maintplan.inputs.plant import PlantInput
from maintplan.jobs.plant.items import PlannedItem
from maintplan.jobs.plant.schedule_results import Order
from maintplan.life.arrays import Array
from maintplan.scheduling.orders import Demand, Store
from maintplan.scheduling.periods import MOST_DAYS, Outlook, by_calendar, whole_days
from maintplan.stock.terms import SupplyTerms


@lru_cache(maxsize=4096)
def date_in(today: datetime.date, days: float) -> datetime.date | None:
    """The date so many whole days on; None for never."""
    if math.isinf(days):
        return None
    return today + datetime.timedelta(min(days, (datetime.date.max - today).days))


class ItemSchedule:
    """A subclass works out the `demand`, the `store`, what is `ordered` by day, and what is `used`
    by period."""

    demand: Demand
    store: Store
    ordered: Array
    used: Array

    def __init__(
        self, planned: PlannedItem, read: PlantInput, ends: Array, terms: SupplyTerms
    ) -> None:
        settings = planned.item.settings
        assert settings.spares and read.plant.today
        self.planned, self.name, self.plan = planned, planned.item.name, planned.plan
        self.spares, self.terms, self.today = settings.spares, terms, read.plant.today
        lead = whole_days(by_calendar(self.today, float(terms.notice) / settings.daily_running))
        if lead > MOST_DAYS:
            raise InputError(
                read.fault(planned.item, "spares.lead_time", "is over 200 years; check it")
            )
        self.outlook, self.price = Outlook(ends, int(lead)), float(terms.unit_price)

    def _date(self, days: float) -> datetime.date:
        return date_in(self.today, days) or datetime.date.max

    def orders(self) -> Iterator[Order]:
        days = np.flatnonzero(self.ordered)
        for day, n in zip(days.tolist(), self.ordered[days].tolist(), strict=True):
            arrives = self._date(day + self.store.notice)
            yield Order(self.name, self._date(day), int(n), n * self.price, day == 0, arrives)
