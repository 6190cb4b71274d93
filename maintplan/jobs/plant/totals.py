"""Adding the parts' schedules up, and what must be said about them."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import astuple, replace
from itertools import pairwise

import numpy as np

from maintplan.jobs.plant.item_schedule import ItemSchedule
from maintplan.jobs.plant.part_schedule import PartSchedule
from maintplan.jobs.plant.schedule_results import (
    CalendarCosts,
    Job,
    Order,
    Period,
    ScheduledPart,
    ScheduleTotals,
    Shutdown,
    Work,
)
from maintplan.jobs.plant.stock_schedule import StockSchedule
from maintplan.life.arrays import Array, Rows
from maintplan.life.counts import Count
from maintplan.scheduling.tally import gamma_quantile, together
from maintplan.words import count, number, once_each, short_list, some_names

_AMOUNTS = ("planned", "failures", "spares", "cost", "purchases", "ordered")  # fields of a Period
_RANGE = (0.05, 0.95)
_OTHER_PACE = 0.2  # the difference from the config's usage that is worth a note
_LOOKS = {"inspect": "inspection", "test": "test"}
_KEPT = 256  # distributions, before they are added up to free their memory


class ScheduleSums:
    """Takes one item at a time, so that a long list needs no more memory than its result.

    With `compare`, it adds up what the same parts would cost without their shutdowns.
    """

    def __init__(self, today: datetime.date, ends: Array, compare: bool) -> None:
        self.today, self.ends = today, ends
        self.jobs: list[Job] = []
        self.orders: list[Order] = []
        self.parts: list[ScheduledPart] = []
        self.shelf = np.zeros((2, int(ends[-1]) + 1))
        self._by_period = {field: np.zeros(len(ends)) for field in _AMOUNTS}
        self._issued, self._issued_variance = np.zeros(len(ends)), np.zeros(len(ends))
        self._spreads: list[Count[Rows]] = []
        self._wholes: list[Count[Rows]] = []
        self._costs: list[CalendarCosts] | None = [] if compare else None
        self._work: dict[datetime.date, list[tuple[bool, float, Work | None]]] = defaultdict(list)
        self._notes: dict[str, list[str]] = defaultdict(list)
        self._warnings: list[tuple[str, str]] = []

    def _add_amounts(self, **amounts: Array) -> None:
        for field, by_period in amounts.items():
            self._by_period[field] += by_period

    def _add_item(
        self, item: ItemSchedule, summary: ScheduledPart, warnings: tuple[str, ...] = ()
    ) -> None:
        self.orders += item.orders()
        self.parts.append(replace(summary, warnings=item.planned.warnings + warnings))
        ordered = item.outlook.by_period(np.arange(float(len(item.ordered))), item.ordered)
        self._add_amounts(
            spares=item.used, purchases=item.price * item.used, ordered=item.price * ordered
        )
        shelf = item.store.shelf(item.demand, item.ordered)
        self.shelf += (shelf.clip(0), shelf.clip(max=0))
        if item.spares.on_hand is None and item.plan.order_quantity:
            note = "The stock on hand is not given, so it is taken as 0; set spares.on_hand."
            self._notes[note].append(item.name)
        if item.spares.unit_price is None:
            note = "There is no spares.unit_price, so purchases and orders show no cost."
            self._notes[note].append(item.name)

    def add_stock(self, item: StockSchedule) -> None:
        self._add_item(item, item.summary())
        self._add_amounts(cost=item.price * item.used)
        self._issued += item.used
        self._issued_variance += item.variance

    def add_part(self, part: PartSchedule) -> None:
        tally, jobs = part.forecast.tally, list(part.jobs())
        self.jobs += jobs
        warnings = tuple(_warnings(part, jobs))
        self._add_item(part, part.summary(), warnings)
        self._add_amounts(planned=tally.planned, failures=tally.failures, cost=part.cost)
        for kept, counts in (
            (self._spreads, part.detail.spread),
            (self._wholes, part.detail.whole),
        ):
            kept.append(counts.times(part.pieces))
            if len(kept) == _KEPT:
                kept[:] = [together(kept)]
        for date, assumed, expected, work in part.work():
            self._work[date].append((assumed, expected, work))
        if self._costs is not None:
            self._costs.append(part.compared())
        for note in _notes(part):
            self._notes[note].append(part.name)
        whose = part.name if part.planned.item.row else ""
        self._warnings += [(whose, warning) for warning in warnings]

    def sorted_jobs(self) -> tuple[Job, ...]:
        def place(job: Job) -> tuple[datetime.date, int, float]:
            return job.date or datetime.date.max, -job.days_overdue, -job.failure_risk

        return tuple(sorted(self.jobs, key=place))

    def periods(self) -> Iterator[Period]:
        dates = [self.today + datetime.timedelta(math.ceil(day)) for day in (0, *self.ends)]
        lows, highs = _range(self._spreads, self._issued, self._issued_variance)
        for n, (start, end) in enumerate(pairwise(dates)):
            amounts = {field: float(values[n]) for field, values in self._by_period.items()}
            yield Period(start, end, spares_low=lows[n], spares_high=highs[n], **amounts)

    def totals(self) -> ScheduleTotals:
        amounts = {field: float(values.sum()) for field, values in self._by_period.items()}
        issued = self._issued.sum(keepdims=True), self._issued_variance.sum(keepdims=True)
        (low,), (high,) = _range(self._wholes, *issued)
        needed = {part.name: part.spares_needed for part in self.parts}
        return ScheduleTotals(spares_low=low, spares_high=high, spares_needed=needed, **amounts)

    def shutdowns(self) -> Iterator[Shutdown]:
        for date, entries in sorted(self._work.items()):
            assumed, expected, works = zip(*entries, strict=True)
            work = tuple(filter(None, works))
            jobs, spares = sum(w.jobs for w in work), sum(w.spares for w in work)
            yield Shutdown(date, all(assumed), jobs, spares, math.fsum(expected), work)

    def comparison(self) -> CalendarCosts | None:
        if not self._costs:
            return None
        return CalendarCosts(*map(math.fsum, zip(*map(astuple, self._costs), strict=True)))

    def notes(self) -> Iterator[str]:
        for note, names in self._notes.items():
            yield note if len(names) == len(self.parts) else f"For {some_names(names)}: {note}"

    def warnings(self) -> tuple[str, ...]:
        return short_list(once_each(self._warnings), "the JSON result has each part's own")


def _range(spreads: list[Count[Rows]], issued: Array, variance: Array) -> list[list[int]]:
    """The ends of the middle 90%, by period. Issues are known only by their mean and variance."""
    if spreads and not issued.any():
        return [together(spreads).quantile(level).tolist() for level in _RANGE]
    mean, variance = np.array([issued, variance]) + sum(spread.moments() for spread in spreads)
    return [gamma_quantile(mean, variance, level).tolist() for level in _RANGE]


def _notes(part: PartSchedule) -> Iterator[str]:
    """Parts that have the same note share it."""
    store = part.store
    if store.notice and store.on_order and part.demand.known[store.notice - 1] > store.on_hand:
        yield "Jobs within the lead time count on spares that are on order; check their date."
    if part.fit:
        yield from part.fit.notes(*part.in_view)
    if part.ordered[0] > part.order_by_rule:
        yield (
            "More failures are near than the min and max allow for, so today's order is larger "
            "than theirs."
        )
    elif part.ordered[0] < part.order_by_rule:
        yield (
            "Few failures are near, so today's order is smaller than the min and max would make "
            "it. Hold those back until the next order."
        )
    positions = part.positions
    pace = positions.count @ positions.pace / positions.count.sum()
    if abs(pace / part.in_place.pace - 1) > _OTHER_PACE:
        yield (
            f"The positions run {part.config.labels.time(pace, 3)} a day on average, but the stock "
            "rule is for the config's pace; set `usage` to that."
        )


def _warnings(part: PartSchedule, jobs: list[Job]) -> Iterator[str]:
    if late := sorted((job for job in jobs if job.spare_arrives), key=lambda job: str(job.date)):
        unless = "with none on hand, " if part.spares.on_hand is None else ""
        yield (
            f"{unless}no spare can arrive in time for {count(len(late), 'job')} "
            f"({some_names([job.position for job in late])}), from {late[0].date} on: an order "
            f"placed today comes on {late[0].spare_arrives}. Hurry it, or move the work."
        )
    if over := [job for job in jobs if job.past_limit]:
        yield (
            f"{count(sum(job.count for job in over), 'position')} "
            f"({some_names([job.position for job in over])}) will be past a limit before the first "
            f"shutdown, on {over[0].date}. Do the work sooner."
        )
    if part.unchecked:
        yield (
            f"{count(part.unchecked, 'position')} with no date for the last {_LOOKS[part.action]}, "
            "so all are taken to have been on time. Add it to the installed file as Last tested."
        )
    stock = part.store.on_hand + part.store.on_order - part.demand.known[part.store.notice]
    if part.reserve and part.spares.on_hand is not None and part.failing_soon > max(stock, 0.5):
        yield (
            f"failures will take about {number(part.failing_soon, 3)} spares before an order can "
            f"come, and there are {number(max(stock, 0))} for them. Hurry the order."
        )
    if (needed := part.order_without_cap) > part.ordered[0]:
        yield (
            f"spares.max_stock holds today's order at {number(part.ordered[0])}, where today's "
            f"ages call for {needed:,}."
        )
    if (kept := part.in_shutdowns) and not part.terms.affords(kept.purchase_cost):
        money = part.config.labels.money
        yield (
            f"in these shutdowns the spares used come to {money(kept.purchase_cost)}, over "
            f"spares.budget of {money(float(part.terms.budget))}. Leave the interval and "
            "shutdowns.rule to the plan, with `prefer: cost`."
        )
    if part.fit:
        yield from part.fit.warnings(*part.in_view)
