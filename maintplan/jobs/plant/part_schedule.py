"""One part's jobs, orders and work in shutdowns."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from maintplan.inputs.plant import PlantInput
from maintplan.jobs.part.instructions import instructions
from maintplan.jobs.plant.item_schedule import ItemSchedule, date_in
from maintplan.jobs.plant.items import PlannedItem
from maintplan.jobs.plant.schedule_results import CalendarCosts, Job, ScheduledPart, Work
from maintplan.jobs.plant.shutdowns import ShutdownFit
from maintplan.life.arrays import Array, ignore_float_errors
from maintplan.policies.failure_finding import FailureFinding
from maintplan.scheduling.forecast import InPlace
from maintplan.scheduling.orders import Demand, Store
from maintplan.scheduling.periods import Outlook, whole_days
from maintplan.scheduling.reserve import Reserve
from maintplan.scheduling.simulation import failure_risk

_LEAST_RISK = 1e-7  # that the forecast can tell from none


def ages_matter(planned: PlannedItem) -> bool:
    """Whether today's ages bear on today's order."""
    assert planned.part and planned.item.positions
    plan, policy = planned.plan, planned.part.policy
    at_random = policy.system.memoryless and not isinstance(policy, FailureFinding)
    waits = plan.lead_time_demand is not None and plan.order_quantity
    are_known = planned.item.positions.origin != "new" and not planned.item.positions.guessed.all()
    return bool(waits and policy.renewed_by_failure and are_known and not at_random)


class PartSchedule(ItemSchedule):
    def __init__(
        self, planned: PlannedItem, read: PlantInput, ends: Array, risk: float, effort: float
    ) -> None:
        """`risk` is the chance of running out that the stock rule takes; NaN unless ages matter."""
        part, plan, positions = planned.part, planned.plan, planned.item.positions
        assert part and positions
        super().__init__(planned, read, ends, part.terms)
        if fitted := part.source.fitted:  # no guess may make a job overdue
            oldest = min(
                fitted.watch.practice, part.policy.age_limit(np.array([plan.age_limit]))[0]
            )
            positions = replace(positions, at_most=oldest).likely(part.policy.life)
        self.source = part.source
        config, policy, today = part.config, part.policy, self.today
        self.config, self.policy, self.positions = config, policy, positions
        self.in_place = InPlace(
            policy, positions, config.daily_running, self.outlook, effort, today, part.doubt
        )
        spec = config.shutdowns if plan.interval else None
        self.fit = ShutdownFit(part, plan, spec, today) if spec else None
        self.shutdowns = self.fit.shutdowns if self.fit else None
        with config.placing_faults():
            self.forecast = self.in_place.forecast(plan.age_limit, self.shutdowns)
        self.interval, self.in_shutdowns = plan.age_limit, None
        self.in_view = self.forecast.programme, positions, ends[-1]
        if self.fit:
            self.fit.check(*self.in_view)
            plan, self.in_shutdowns = self.fit.as_kept(*self.in_view, planned.quantity)
            self.plan = plan
        tally, days = self.forecast.tally, self.forecast.programme.days
        assert tally.detail
        self.detail = tally.detail
        self.pieces = int(self.terms.pieces(policy))
        self.each = self.pieces if policy.shows_ahead else 0  # spares for a job
        self.demand = Demand(
            self.pieces * self.detail.replaced_by_day,
            self.each * self.detail.planned_by_day,
            self.each * self.outlook.by_day(days, positions.count[:, None]),
        )
        stock = self.spares.on_hand or 0, self.spares.on_order
        rule = plan.reorder_point + 1, plan.order_quantity
        self.store = Store(*stock, *rule, self.outlook.notice, plan.order_ahead)
        self.reserve = self._reserve(risk)
        self.ordered = self.store.orders(self.demand, self.reserve)
        self.cost = self.in_place.cost(tally)
        self.used = self.pieces * (tally.planned + policy.renewed_by_failure * tally.failures)

    def _reserve(self, risk: float) -> Reserve | None:
        if not (risk < 1 - _LEAST_RISK and self.outlook.notice):
            return None
        terms, pace, interval = self.terms, self.in_place.pace, self.interval
        lead_time = Outlook(np.array([terms.lead_time / pace]))
        soon = replace(self.in_place, outlook=lead_time).forecast(interval, self.shutdowns)
        assert soon.tally.detail
        replaced = self.pieces * soon.tally.detail.whole.quantile(1 - max(risk, _LEAST_RISK))[0]
        jobs = lead_time.by_period(soon.programme.days, self.positions.count[:, None])[0]
        found = self.policy.criteria(np.array([interval]))
        failing = (found.usage - found.planned_usage)[0] / self.policy.spares_each * self.pieces
        return Reserve(
            today=max(replaced - self.each * jobs, 0),
            expected=self.pieces * (soon.tally.planned + soon.tally.failures)[0] - self.each * jobs,
            risk=max(risk, _LEAST_RISK),
            usual=failing * terms.units * self.outlook.notice * pace,
            pieces=self.pieces,
            most=float(terms.max_stock) - self.plan.order_quantity + 1,
        )

    @cached_property
    def failing_soon(self) -> float:
        """The mean spares that failures take within a lead time from today."""
        return float(self.demand.failing(self.store.notice)[0])

    @cached_property
    def order_by_rule(self) -> int:
        """What the stock rule alone would order today."""
        return int(self.store.orders(self.demand)[0] if self.reserve else self.ordered[0])

    @property
    def order_without_cap(self) -> int:
        if not self.reserve or math.isinf(self.reserve.most):
            return int(self.ordered[0])
        return int(self.store.orders(self.demand, replace(self.reserve, most=math.inf))[0])

    @cached_property
    def unchecked(self) -> int:
        """The positions that should have had a test or an inspection, but have no date for it."""
        positions = self.positions
        if self.action not in ("inspect", "test"):
            return 0
        unknown = True if positions.checked is None else np.isnan(positions.checked)
        return int(positions.count @ (unknown & (positions.age > self.interval)))

    @cached_property
    def action(self) -> str:
        if math.isinf(self.forecast.programme.timing.interval):
            return "run to failure"
        if self.policy.shows_ahead:
            return "replace"
        return "test" if isinstance(self.policy, FailureFinding) else "inspect"

    @cached_property
    def _names(self) -> list[str]:
        return [place.name for place in self.positions.places]

    @ignore_float_errors
    def jobs(self) -> Iterator[Job]:
        """The spares that there are go to the earliest jobs, and among those to the oldest."""
        plan, positions, store = self.forecast.programme, self.positions, self.store
        day, due, name = plan.days[:, 0], plan.due, self.config.name
        running = np.where(np.isinf(day), self.outlook.ends[-1], day) * positions.pace
        risk = failure_risk(self.policy, plan.timing.interval, positions, running)
        spares = np.where(np.isinf(day), 0, self.each * positions.count).astype(int)
        order = np.lexsort((-positions.age, day))
        short = np.empty(len(day), bool)
        short[order] = spares[order].cumsum() > store.on_hand + store.on_order
        columns = (
            *(positions.age, whole_days(due.clip(0)), np.floor(day), due < 0, risk),
            *(positions.count.astype(int), spares, np.ceil(-due).clip(0, 1e9).astype(int)),
            short & (day < store.notice),
            self.fit.past_limit(plan, positions) if self.fit else np.full(len(day), False),
            positions.guessed,
        )
        arrives = self._date(store.notice)
        for position, *row in zip(self._names, *(each.tolist() for each in columns), strict=True):
            age, due_in, done_in, overdue, chance, n, takes, past, late, over, guessed = row
            yield Job(
                part=name,
                position=position,
                age=age,
                due=date_in(self.today, due_in),
                date=date_in(self.today, done_in),
                overdue=overdue,
                failure_risk=chance,
                action=self.action,
                count=n,
                spares=takes,
                days_overdue=past,
                spare_arrives=arrives if late else None,
                time_unit=self.config.time_unit,
                past_limit=over,
                age_is_guessed=guessed,
            )

    def work(self) -> Iterator[tuple[datetime.date, bool, float, Work | None]]:
        """Each shutdown in the horizon: whether it is assumed, its mean spares, and its work."""
        if self.shutdowns is None or (spec := self.config.shutdowns) is None:
            return
        days, names = self.forecast.programme.days, self._names
        daily, last = (
            np.diff(self.demand.planned, prepend=0),
            max(spec.dates or [datetime.date.max]),
        )
        for day in self.shutdowns.up_to(self.outlook.ends[-1])[:-1].tolist():
            rows, work, date = np.flatnonzero((days == day).any(axis=1)), None, self._date(day // 1)
            if jobs := int(self.positions.count[rows].sum()):
                order_by = self._date(max(day // 1 - self.store.notice, 0)) if self.each else None
                positions = tuple(names[row] for row in rows.tolist())
                work = Work(
                    self.config.name, self.action, positions, jobs, self.each * jobs, order_by
                )
            yield date, date > last, float(daily[int(day)]), work

    @ignore_float_errors
    def compared(self) -> CalendarCosts:
        def cost(interval: float) -> float:
            tally = self.in_place.forecast(interval, in_full=False).tally
            return float(self.in_place.cost(tally).sum())

        own, positions = float(self.cost.sum()), self.positions
        running = positions.count @ positions.pace * self.outlook.ends[-1]
        free = self.fit.free_interval if self.fit else self.interval
        return CalendarCosts(
            shutdowns=own,
            free_dates=cost(free) if self.shutdowns else own,
            run_to_failure=cost(math.inf) if self.plan.interval else own,
            long_run_plan=float(running * self.policy.criteria(np.array([free])).cost_rate[0]),
            long_run_failure=float(running * self.policy.failure_cost_rate()),
        )

    def summary(self) -> ScheduledPart:
        config, tally, level = self.config, self.forecast.tally, self.spares.service_level
        return ScheduledPart(
            name=config.name,
            description=config.description,
            policy=config.policy,
            time_unit=config.time_unit,
            instructions=instructions(self.plan, self.policy, self.terms, config.labels),
            positions=int(self.positions.count.sum()),
            ages_from=self.positions.origin,
            method="simulated" if self.forecast.simulated else "computed",
            shutdown_rule=self.shutdowns.rule if self.shutdowns else None,
            on_hand=self.spares.on_hand,
            on_order=self.spares.on_order,
            reserved=int(self.demand.known[self.store.notice]),
            order_today=int(self.ordered[0]),
            planned=float(tally.planned.sum()),
            failures=float(tally.failures.sum()),
            spares=float(self.used.sum()),
            cost=float(self.cost.sum()),
            spares_needed=self.pieces * int(self.detail.whole.quantile(level)[0]),
            service_level=level,
            plan=self.plan,
            failing_soon=self.failing_soon,
            unchecked=self.unchecked,
            in_shutdowns=self.in_shutdowns,
            estimate=self.source.estimate,
            log_check=self.source.log_check,
            **(self.planned.verdict.figures if self.planned.verdict else {}),
        )
