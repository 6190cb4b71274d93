"""Fitting a part's planned work to its shutdowns, within its limits and goals."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from maintplan.decision.candidates import allowed, allowed_range
from maintplan.decision.misfits import missed_target
from maintplan.decision.preferences import CRITERIA, LESS_IS_BETTER, Limit, Limits, Preferences
from maintplan.decision.program import GoalProgram
from maintplan.errors import InfeasibleError, InputError
from maintplan.inputs.build import preferences_of, shutdown_step_of
from maintplan.inputs.schedule import ShutdownsSpec
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Plan
from maintplan.life.arrays import Array, Mask
from maintplan.plant.model import Positions
from maintplan.scheduling.dates import Programme, Shutdowns, shutdown_days
from maintplan.scheduling.periods import DECIMALS, whole_months
from maintplan.words import Labels, count, listing, number

_UNEVEN_MONTHS = 2.5  # days by which calendar months differ from their mean length
_DAYS = Labels("day")


class ShutdownFit:
    """No job goes to a shutdown that would break a limit. Where the config gives no rule, none
    goes to one that would miss a goal that the plan meets, if another shutdown would not."""

    def __init__(self, part: Part, plan: Plan, spec: ShutdownsSpec, today: datetime.date) -> None:
        config, interval = part.config, plan.age_limit
        self.part, self.plan, self.spec, self.today = part, plan, spec, today
        gap = round((spec.every or interval) / config.daily_running, DECIMALS)
        if spec.every and gap < 1:
            raise InputError(config.fault(("shutdowns", "every"), "must be a day or more"))
        goals = preferences_of(config).goals
        met = tuple(
            Limit(goal.name, "max" if goal.name in LESS_IS_BETTER else "min", goal.target)
            for goal in goals
            if goal.name in CRITERIA and goal.is_met(getattr(plan, goal.figure))
        )
        self.limits, self.goals = self._before_waiting(part.limits), self._before_waiting(met)
        kept = self.limits if spec.rule else self.limits + self.goals
        bounded = "reliability" in [limit.name for limit in part.limits] + [g.name for g in goals]
        days, last_gap = shutdown_days(
            spec.dates or (), spec.first, gap if spec.every else max(gap // 1, 1), today
        )
        # Among even shutdowns, the last one before the due date may be far too early, each time.
        times = interval / config.daily_running / (gap if spec.every else last_gap)
        even = spec.every or (len(days) > 2 and np.ptp(np.diff(days)) <= 3)
        between = even and not round(times, 6).is_integer()
        self.shutdowns = Shutdowns(
            days,
            last_gap,
            spec.rule == "before" if spec.rule else bounded and not between,
            *allowed_range(part.policy, interval, kept),
            slack=_UNEVEN_MONTHS if spec.every and whole_months(gap) else 0.0,
        )

    def as_kept(
        self, programme: Programme, positions: Positions, end: float, quantity: int | None
    ) -> tuple[Plan, Plan | None]:
        """The plan to follow; and what it delivers, if even shutdowns give it another interval.

        The stock rule changes only if it would break a limit or miss a target in the shutdowns.
        `quantity` is a pinned one.
        """
        plan, terms, limits = self.plan, self.part.terms, Preferences(self.part.limits)
        intervals = self._intervals(programme, positions, end)
        kept = None
        for interval in (t for t in intervals if not math.isclose(t, plan.age_limit)):
            program = GoalProgram(self.part.policy, np.array([interval]), terms, limits)
            kept = program.plan_at(interval, plan.order_quantity, plan.reorder_point)
            worse = missed_target(kept, terms) and not missed_target(plan, terms)
            if worse or not program.keeps_limits(kept):
                kept = replace(replace(program, quantity=quantity).plan, score=None)
                rule = kept.order_quantity, kept.reorder_point
                plan = program.plan_at(plan.age_limit, *rule) if intervals[1:] else kept
        return plan, None if intervals[1:] else kept

    def _intervals(self, programme: Programme, positions: Positions, end: float) -> list[float]:
        """The running time between jobs; the shortest and the longest where that varies."""
        if every := self.spec.every:
            stops = replace(self.shutdowns, days=np.zeros(1), gap=every, slack=0.0)
            return [float(stops.chosen(self.plan.age_limit, 0.0, 1.0))]
        running = np.multiply(*self._stretches(programme, positions, end))
        return sorted({float(running.min()), float(running.max())}) if len(running) else []

    def _before_waiting(self, bounds: Limits) -> Limits:
        """A least availability, raised by what the wait for spares takes of it."""
        share = self.plan.operational_availability / self.plan.availability
        return tuple(
            each._replace(bound=each.bound / share) if each[:2] == ("availability", "min") else each
            for each in bounds
        )

    @property
    def free_interval(self) -> float:
        """The interval that the plan would have without shutdowns."""
        if not (shutdown_step_of(self.part.config) and len(self.part.intervals)):
            return self.plan.age_limit
        if self.part.rule:
            return self._advised_freely
        found = self.part.policy.criteria(self.part.intervals)
        if not (fits := allowed(found, self.limits + self.goals)).any():
            return self.plan.age_limit
        return float(found.interval[fits][found.cost_rate[fits].argmin()])

    @cached_property
    def _advised_freely(self) -> float:
        """A rule keeps today's practice on free dates too, unless a change is likely to pay."""
        program = self.part.program()
        try:
            return replace(
                program, preferences=replace(program.preferences, prefer_cost=True)
            ).plan.age_limit
        except InfeasibleError:
            return self.plan.age_limit

    def _outside(self, bounds: Limits, days: Array, pace: Array) -> Mask:
        """Which stretches between planned jobs break these bounds."""
        shortest, longest = allowed_range(self.part.policy, self.plan.age_limit, bounds)
        slack = self.shutdowns.slack + 1e-5
        return np.asarray((days > longest / pace + slack) | (days < shortest / pace - slack))

    def _names(self, bounds: Limits, running: Array) -> str:
        found = self.part.policy.criteria(np.unique(running))
        return listing(dict.fromkeys(each.name for each in bounds if each.broken(found).any()))

    def _stretches(
        self, programme: Programme, positions: Positions, end: float
    ) -> tuple[Array, Array]:
        """The days between planned jobs, with the pace in each. A wait for a shutdown that is
        longer than the plan's interval is one too, since some part is fitted at its start."""
        begun = programme.days[:, :-1] <= end
        days = np.diff(programme.days)[begun]
        paces = np.broadcast_to(positions.pace[:, None], begun.shape)[begun]
        if programme.timing.rounds is not None:
            paces = np.full(len(days), positions.pace.max())
        wait = np.diff(self.shutdowns.up_to(end), prepend=0).max()
        if wait * (fastest := positions.pace.max()) > self.plan.age_limit:
            return np.append(days, wait), np.append(paces, fastest)
        return days, paces

    def check(self, programme: Programme, positions: Positions, end: float) -> None:
        """Raises InfeasibleError if no choice among the shutdowns keeps the limits."""
        days, paces = self._stretches(programme, positions, end)
        if (broken := self._outside(self.limits, days, paces)).any():
            shortest, longest = allowed_range(self.part.policy, self.plan.age_limit, self.limits)
            worst, pace = days[broken].max(), paces[broken][days[broken].argmax()]
            too_long = worst * pace > longest
            bound = _DAYS.span((longest if too_long else shortest) / pace)
            found = f"the shutdowns leave {_DAYS.span(worst)} between jobs"
            if worst == self.shutdowns.days[0]:
                found = f"the first of the shutdowns is {_DAYS.span(worst)} away"
            raise InfeasibleError(
                f"{found}, but the limit on "
                f"{self._names(self.limits, np.array([worst * pace]))} allows "
                f"{'at most' if too_long else 'no less than'} {bound}. Change the shutdowns, or "
                "relax the limit"
            )

    def past_limit(self, programme: Programme, positions: Positions) -> Mask:
        """The positions that pass a limit before the first shutdown can reach them."""
        days = programme.days[:, 0] + programme.since / positions.pace
        longest = allowed_range(self.part.policy, self.plan.age_limit, self.limits)[1]
        return np.asarray(days > longest / positions.pace + self.shutdowns.slack + 1)

    def notes(self, programme: Programme, positions: Positions, end: float) -> Iterator[str]:
        spec, shutdowns = self.spec, self.shutdowns
        if spec.dates:
            last = max(spec.dates)
            if len(set(spec.dates)) == 1:
                yield (
                    f"Only one shutdown is listed, {last}; later ones follow at the plan's "
                    "interval."
                )
            elif (last - self.today).days < max(end, programme.days[:, 0].max()):
                gap = count(shutdowns.gap, "day")
                yield f"Past {last}, the last listed shutdown, one is assumed every {gap}."
        if not math.isclose(self.free_interval, self.plan.age_limit):
            yield "The interval is the best that the shutdowns allow."
        days, paces = self._stretches(programme, positions, end)
        if len(days) and np.abs(days * paces / self.plan.age_limit - 1).max() > 0.05:
            spans = dict.fromkeys(map(_DAYS.span, (days.min(), days.max())))
            yield f"In these shutdowns the work comes every {' to '.join(spans)}."
        if spec.rule == "nearest" and shutdowns.longest < math.inf:
            free = replace(shutdowns, shortest=0.0, longest=math.inf)
            jobs = programme.days[:, :-1]
            due = jobs + self.plan.age_limit / positions.pace[:, None]
            if (free.chosen(due, jobs, 1.0) > programme.days[:, 1:] + 1).any():
                yield "Where the nearest shutdown would break a limit, an earlier one is taken."

    def warnings(self, programme: Programme, positions: Positions, end: float) -> Iterator[str]:
        days, paces = self._stretches(programme, positions, end)
        if (missed := self._outside(self.goals, days, paces)).any():
            yield (
                f"with {_DAYS.span(days[missed].max())} between jobs, the shutdowns miss the goal "
                f"on {self._names(self.goals, (days * paces)[missed])}."
            )
        interval = self.plan.age_limit / self.part.config.daily_running
        wait = np.diff(self.shutdowns.up_to(end), prepend=0).max()
        if wait > interval * (1 if self.shutdowns.before else 1.5) + 3:
            yield (
                f"shutdowns are up to {count(wait, 'day')} apart, so they cannot keep the plan's "
                f"interval of {number(interval, 3)} days."
            )
