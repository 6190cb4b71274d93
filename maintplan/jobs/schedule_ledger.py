"""Adding the parts' schedules up, and what must be said about them."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from maintplan.jobs.schedule_ages import some_names
from maintplan.jobs.schedule_part import PartSchedule
from maintplan.jobs.schedule_results import (
    CalendarCosts,
    Job,
    Order,
    Period,
    ScheduledPart,
    ScheduleTotals,
    Shutdown,
    Work,
)
from maintplan.jobs.schedule_stock import StockSchedule
from maintplan.life.arrays import Array, Values
from maintplan.scheduling.dates import Positions, Programme
from maintplan.scheduling.tally import Spread, gamma_quantile, together
from maintplan.words import count, number, short_list

_RANGE = (0.05, 0.95)
_OTHER_PACE = 0.2  # the difference from the config's usage that is worth a note
_LOOKS = {"inspect": "inspection", "test": "test"}
_KEPT = 256  # distributions, before they are added up to free their memory


class Ledger:
    """Takes one part at a time, so that a long list needs no more memory than its result."""

    def __init__(self, today: datetime.date, ends: Array, listed: bool, compare: bool) -> None:
        self.today, self.ends, self.listed = today, ends, listed
        self.jobs: list[Job] = []
        self.orders: list[Order] = []
        self.parts: list[ScheduledPart] = []
        self.shelf = np.zeros((2, int(ends[-1]) + 1))
        self._amounts = np.zeros((6, len(ends)))
        self._spreads: list[Spread] = []
        self._wholes: list[Spread] = []
        self._costs = np.zeros(5) if compare else None
        self._work: dict[datetime.date, list[tuple[bool, float, Work | None]]] = defaultdict(list)
        self._notes: dict[str, list[str]] = defaultdict(list)
        self._warnings: list[str] = []
        self._issued = np.zeros((2, len(ends)))  # the mean and variance of the pieces, by period

    def _add_orders(
        self, part: PartSchedule | StockSchedule, price: Values, warnings: tuple[str, ...]
    ) -> None:
        self.orders += part.orders()
        self.parts.append(replace(part.summary(), warnings=warnings))
        ordered = part.outlook.by_period(np.arange(float(len(part.ordered))), part.ordered)
        self._amounts[[2, 4, 5]] += part.used, price * part.used, price * ordered
        shelf = part.store.shelf(part.demand, part.ordered)
        self.shelf += (shelf.clip(0), shelf.clip(max=0))
        if part.spares.on_hand is None and part.plan.order_quantity:
            note = "The stock on hand is not given, so it is taken as 0; set spares.on_hand."
            self._notes[note].append(part.config.name)
        if part.spares.unit_price is None:
            note = "There is no spares.unit_price, so purchases and orders show no cost."
            self._notes[note].append(part.config.name)

    def add_stock(self, part: StockSchedule) -> None:
        self._add_orders(part, part.price, part.part.warnings)
        self._amounts[3] += part.price * part.used
        self._issued += part.used, part.variance

    def add(self, part: PartSchedule, of_plan: tuple[str, ...]) -> None:
        """`of_plan` are the warnings that came with the part's plan."""
        tally, jobs = part.forecast.tally, list(part.jobs())
        self.jobs += jobs
        warnings = tuple(_warnings(part, jobs))
        self._add_orders(part, part.terms.unit_price, of_plan + warnings)
        self._amounts[[0, 1, 3]] += tally.planned, tally.failures, part.cost
        for kept, spread in (
            (self._spreads, part.detail.spread),
            (self._wholes, part.detail.whole),
        ):
            kept.append(spread.times(part.pieces))
            if len(kept) == _KEPT:
                kept[:] = [together(kept)]
        for date, assumed, expected, work in part.work():
            self._work[date].append((assumed, expected, work))
        if self._costs is not None:
            self._costs += part.compared()
        for note in _notes(part):
            self._notes[note].append(part.config.name)
        whose = f"{part.config.name}: " if self.listed else ""
        self._warnings += [whose + warning for warning in warnings]

    def sorted_jobs(self) -> tuple[Job, ...]:
        def place(job: Job) -> tuple[datetime.date, int, float]:
            return job.date or datetime.date.max, -job.days_overdue, -job.failure_risk

        return tuple(sorted(self.jobs, key=place))

    def periods(self) -> Iterator[Period]:
        dates = [self.today + datetime.timedelta(math.ceil(day)) for day in (0, *self.ends)]
        lows, highs = _range(self._spreads, self._issued)
        for span, amounts, low, high in zip(
            pairwise(dates), self._amounts.T.tolist(), lows, highs, strict=True
        ):
            planned, failures, spares, cost, purchases, ordered = amounts
            yield Period(*span, planned, failures, spares, low, high, cost, purchases, ordered)

    def totals(self) -> ScheduleTotals:
        planned, failures, spares, cost, purchases, ordered = self._amounts.sum(axis=1).tolist()
        (low,), (high,) = _range(self._wholes, self._issued.sum(axis=1, keepdims=True))
        needed = {part.name: part.spares_needed for part in self.parts}
        return ScheduleTotals(
            planned, failures, spares, low, high, cost, purchases, ordered, needed
        )

    def shutdowns(self) -> Iterator[Shutdown]:
        for date, entries in sorted(self._work.items()):
            assumed, expected, works = zip(*entries, strict=True)
            work = tuple(filter(None, works))
            jobs, spares = sum(w.jobs for w in work), sum(w.spares for w in work)
            yield Shutdown(date, all(assumed), jobs, spares, math.fsum(expected), work)

    def comparison(self) -> CalendarCosts | None:
        return None if self._costs is None else CalendarCosts(*self._costs.tolist())

    def notes(self) -> Iterator[str]:
        for note, names in self._notes.items():
            yield note if len(names) == len(self.parts) else f"For {some_names(names)}: {note}"

    def warnings(self) -> tuple[str, ...]:
        return short_list(self._warnings, "the JSON result has each part's own")


def _range(spreads: list[Spread], issued: Array) -> list[list[int]]:
    """The ends of the middle 90%, by period. Issues are known only by their mean and variance."""
    if spreads and not issued.any():
        return [together(spreads).quantile(level).tolist() for level in _RANGE]
    mean, variance = issued + sum(spread.moments() for spread in spreads)
    return [gamma_quantile(mean, variance, level).tolist() for level in _RANGE]


def _notes(part: PartSchedule) -> Iterator[str]:
    """Parts that have the same note share it."""
    store = part.store
    if store.notice and store.on_order and part.demand.known[store.notice - 1] > store.on_hand:
        yield "Jobs within the lead time count on spares that are on order; check their date."
    if part.fit:
        yield from part.fit.notes(*_in_view(part))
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
    positions = part.placed.positions
    pace = positions.count @ positions.pace / positions.count.sum()
    if abs(pace / part.in_place.pace - 1) > _OTHER_PACE:
        yield (
            f"The positions run {part.config.labels.time(pace, 3)} a day on average, but the stock "
            "rule is for the config's pace; set `usage` to that."
        )


def _in_view(part: PartSchedule) -> tuple[Programme, Positions, float]:
    return part.forecast.programme, part.placed.positions, part.outlook.ends[-1]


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
        yield from part.fit.warnings(*_in_view(part))
