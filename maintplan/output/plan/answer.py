"""A plant's plan in a few sentences, which the screen, the page and the workbook all start with.
They name no key and no flag, since a manager reads them too."""

import math
from collections import Counter
from collections.abc import Iterator

from maintplan.jobs.plan.results import ItemStock, PlanOfPlant, Strategy
from maintplan.jobs.plan.work_results import Budget, DeferredJob
from maintplan.policies import POLICIES
from maintplan.words import Labels, apart, count, listing, number, percent

_WAITS = {"crew": "the crew", "spare": "a spare", "budget": "money", "shutdown": "a shutdown"}
_CROWDED = 3  # times the hours that a week usually has


def rough(money: float, plan: PlanOfPlant | None = None) -> str:
    """To three digits, which is more than any forecast here is good for."""
    return whole(float(f"{money:.3g}"), plan)


def whole(money: float, plan: PlanOfPlant | None = None) -> str:
    return f"{round(money):,} {plan.currency if plan else ''}".strip()


def hours(value: float) -> str:
    return number(round(value) if value >= 10 else round(value, 1))


def share(value: float | None) -> str:
    return (
        ""
        if value is None
        else ">99%"
        if value > 0.99
        else "<1%"
        if value < 0.01
        else f"{value:.0%}"
    )


def interval(value: float | None, plan: PlanOfPlant) -> str:
    return Labels(plan.time_unit).time(value, 3) if value else "on failure"


def new_interval(strategy: Strategy, plan: PlanOfPlant) -> str:
    """Where it is the time between looks, it must not be taken for that between replacements."""
    looks = strategy.interval and not POLICIES[strategy.policy].shows_ahead
    return ("look: " if looks else "") + interval(strategy.interval, plan)


def by_saving(plan: PlanOfPlant) -> list[Strategy]:
    return sorted(plan.strategies, key=lambda each: (not each.changed, -abs(each.saving)))


def by_gain(plan: PlanOfPlant) -> list[ItemStock]:
    return sorted(plan.stock, key=lambda each: (not each.changed, -abs(each.gain)))


def scope(plan: PlanOfPlant) -> str:
    items = {each.item for each in plan.stock} | {each.item for each in plan.strategies}
    failures = sum(each.failures for each in plan.strategies)
    seen = f" and {count(failures, 'failure')}" if plan.strategies else ""
    last = plan.last_entry if is_stale(plan) else plan.today
    return f"{count(len(items), 'item')}{seen}, from {plan.since} to {last}"


def is_stale(plan: PlanOfPlant) -> bool:
    return any(finding.kind == "old_exports" for finding in plan.findings)


def all_of_it(plan: PlanOfPlant) -> dict[str, str]:
    """By topic, for those that the plan has."""
    found = {
        "Old exports": f"This plan is for {plan.today}, but the exports end on {plan.last_entry}."
        * is_stale(plan),
        "Since the last plan": since_last(plan),
        "Intervals": intervals(plan),
        "Min and max": stock(plan),
        "Work": work(plan),
        "Orders": orders(plan),
    }
    return {topic: text for topic, text in found.items() if text}


def intervals(plan: PlanOfPlant) -> str:
    totals, changed = plan.totals, sum(each.changed for each in plan.strategies)
    if not changed:
        judged = any(each.planned for each in plan.strategies)
        why = "no change is likely enough to pay" if judged else "none could be planned"
        return f"Keep today's intervals: {why}." if plan.strategies else ""
    which = f"{changed:,} of {count(len(plan.strategies), 'interval')}"
    low, high = sorted((totals.saving_low, totals.saving_high))
    text = f"In all, {which} change" if plan.changes else f"Change {which}"
    if totals.saving >= 0:
        part = percent(totals.saving / (totals.cost + totals.saving), 0)
        text += f", to save about {rough(totals.saving, plan)} a year"
        text += f", {part} of the cost of jobs and lost production."
    else:
        low, high, gains = -high, -low, [each.saving for each in plan.strategies if each.saving > 0]
        cost = rough(-totals.saving, plan)
        text += f", at a cost of about {cost} a year, as the planner requires"
        text += (
            f"; that is after {rough(sum(gains))} saved by {len(gains):,} of them."
            if gains
            else "."
        )
    if rough(low) != rough(high):
        text += f" Nine times in ten it is {rough(low)} to {rough(high)}."
    if totals.saving > 0 and (crew := plan.workload.crew) and plan.workload.steady > crew:
        text += " That takes a larger crew."
    return text


def stock(plan: PlanOfPlant) -> str:
    totals, changed = plan.totals, [each for each in plan.stock if each.changed]
    if not changed:
        judged = any(each.demand_source for each in plan.stock)
        why = "no change is worth the typing" if judged else "none could be planned"
        return f"Keep today's min and max: {why}." if plan.stock else ""
    verb = "Change" if any(each.current_cost is not None for each in changed) else "Set"
    text = f"{verb} the min and max of {len(changed):,} of {count(len(plan.stock), 'item')}"
    raised = sum(s.current_min is not None and (s.min or 0) > s.current_min for s in changed)
    text += f"; for {raised:,} the min rises, to run out less often." if raised else "."
    if verb == "Set":
        text += f" The mean stock is then {rough(totals.stock_value, plan)}."
    else:
        more = totals.stock_cost - totals.current_stock_cost
        text += (
            f" The mean stock goes from {rough(totals.current_stock_value)} to "
            f"{rough(totals.stock_value, plan)}, and holding and ordering cost "
            f"{rough(abs(more))} a year {'more' if more > 0 else 'less'}."
        )
    if any(each.interval for each in plan.strategies):
        text += " Planned jobs need their own orders on top."
    return text


def work(plan: PlanOfPlant) -> str:
    if not (plan.jobs or plan.deferred):
        return f"No job is due by {plan.end}." if plan.strategies else ""
    return " ".join([*_jobs(plan), *_backlog(plan)])


def is_crowded(plan: PlanOfPlant) -> bool:
    """Whether a week has far more work than the plant does, for want of the crew's hours."""
    load, most = plan.workload, max(week.hours for week in plan.weeks)
    return not load.crew and most > max(_CROWDED * (load.logged or load.steady), 24)


def _jobs(plan: PlanOfPlant) -> Iterator[str]:
    taken, every = hours(plan.totals.hours), (*plan.jobs, *plan.deferred)
    if plan.workload.crew:
        taken += f" of the crew's {hours(sum(week.crew or 0 for week in plan.weeks))}"
    done = f"Do {count(len(plan.jobs), 'job')} by {plan.end}, in {taken} hour{'s' * (taken != '1')}"
    yield f"{done}." if plan.jobs else f"No job can be done by {plan.end}."
    if reasons := Counter(map(waits_for, plan.deferred)):
        waits = listing(f"{n:,} for {why}" for why, n in reasons.most_common())
        cost = f", at a cost of about {rough(plan.totals.waiting, plan)}"
        yield f"Others must wait{cost if plan.totals.waiting >= 1 else ''}: {waits}."
    tasks = [job for job in every if not job.item]
    late = {"fixed task": sum(job.overdue for job in tasks)}
    late["other job" if late["fixed task"] else "job"] = sum(j.overdue for j in every if j.item)
    if any(late.values()):
        yield f"Overdue: {listing(count(n, kind) for kind, n in late.items() if n)}."
    if unlisted := sum(not job.date for job in tasks):
        yield f"{count(unlisted, 'fixed task')} cannot be done at all with this crew."
    if missed := sum(bool(job.date and job.date > job.due and not job.overdue) for job in tasks):
        yield f"{count(missed, 'fixed task')} cannot be on time."
    if past := sum(job.past_limit for job in every):
        yield f"{count(past, 'job')} cannot be done within a limit."


def waits_for(job: DeferredJob) -> str:
    return "hours in a shutdown" if job.reason == "crew" and job.in_shutdown else _WAITS[job.reason]


def _backlog(plan: PlanOfPlant) -> Iterator[str]:
    load = plan.workload
    if is_crowded(plan):
        usual = f", where the log shows {hours(load.logged)}" if load.logged else ""
        most = hours(max(week.hours for week in plan.weeks))
        yield f"The crew's hours are not given, so one week has {most}{usual}."
    elif load.crew and load.steady > load.crew:
        needed, there = hours(load.steady), hours(load.crew)
        needed, there = apart(load.steady, load.crew) if needed == there else (needed, there)
        fate = "will grow" if load.backlog_cleared else "never clears"
        yield f"The work takes {needed} hours a week and the crew has {there}, so"
        yield f"the backlog {fate}."
    elif not load.backlog_cleared:
        yield "The backlog never clears, as a job is longer than the crew's week."
    elif load.backlog_jobs and load.backlog_cleared > plan.today:
        jobs, days = count(load.backlog_jobs, "job"), (load.backlog_cleared - plan.today).days
        weeks = count(math.ceil(days / 7), "week")
        yield f"The backlog of {jobs} takes {weeks} to clear{_why(plan)}."
    if load.crew and load.ten_more_hours >= 1:
        worth = rough(load.ten_more_hours, plan)
        yield f"Ten more hours a week would save about {worth} by {plan.end}."
    elif load.crew and all(job.cost is not None for job in plan.deferred):
        yield "Ten more hours a week would save nothing."


def _why(plan: PlanOfPlant) -> str:
    """What the last of the backlog waits for, where that is not the crew."""
    if waiting := [job for job in plan.deferred if job.due <= plan.today]:
        causes = dict.fromkeys(map(waits_for, waiting))
        return "" if list(causes) == [_WAITS["crew"]] else f", waiting for {listing(causes, 'or')}"
    last = [job for job in plan.jobs if job.due <= plan.today][-1]
    if last.date != plan.workload.backlog_cleared:
        return ""
    if last.in_shutdown:
        return ", as its last waits for a shutdown"
    arrivals = (order.arrives for order in plan.orders if order.firm and order.item == last.item)
    if last.date and any(0 <= (last.date - day).days <= 2 for day in arrivals):  # or a weekend
        return ", as its last waits for a spare"
    return ", as its last waits to share a stop" if last.shares_stop else ""


def orders(plan: PlanOfPlant) -> str:
    if not plan.stock:
        return (
            "With no list of items there are no orders for the budget to cap."
            if plan.budget
            else ""
        )
    firm, budget = [order for order in plan.orders if order.firm], plan.budget
    now = sum(order.cost for order in firm)
    text = f"Order {count(len(firm), 'item')} today" if firm else "Order nothing today"
    text += f", for {whole(now, plan)}" if now else ""
    if (later := plan.totals.ordered - now) >= 1:
        text += f", and about {f'{rough(later)} more' if now else rough(later, plan)} by {plan.end}"
    if not budget:
        return f"{text}."
    if not (budget.cuts or budget.jobs):
        return f"{text}, within the budget of {whole(budget.limit)}."
    return f"{text}. {_given_up(budget)}"


def _given_up(budget: Budget) -> str:
    lost = [f"less is ordered of {count(len(budget.cuts), 'item')}"] if budget.cuts else []
    lost += [f"{count(budget.jobs, 'job')} must wait"] if budget.jobs else []
    short = rough(budget.wanted - budget.limit)
    text = f"The budget of {whole(budget.limit)} is {short} short, so {listing(lost)}."
    if under := sum(cut.under_min for cut in budget.cuts):
        text += f" {count(under, 'item')} will be under the min, at a risk that has no price here."
    return text


def since_last(plan: PlanOfPlant) -> str:
    if not (changes := plan.changes):
        return ""
    moved = [
        count(len(changes.intervals), "interval") if changes.intervals else "no interval",
        count(len(changes.rules), "stock rule") if changes.rules else "no stock rule",
    ]
    text = f"Since {changes.since}, {listing(moved)} moved."
    jobs = {
        "done": changes.jobs_done,
        "missed": changes.jobs_missed,
        "overtaken by a failure": changes.jobs_failed_first,
    }
    if any(jobs.values()):
        shown = (f"{len(some):,} {what}" for what, some in jobs.items() if some or " " not in what)
        text += f" Jobs: {listing(shown)}."
    if changes.failures_forecast or changes.failures_seen:
        seen, low, high = changes.failures_seen, changes.failures_low, changes.failures_high
        until = f" up to {changes.until}" * (changes.until < plan.today)
        verdict = (
            "as forecast"
            if low <= seen <= high
            else f"{'more' if seen > high else 'fewer'} than forecast"
        )
        text += f" {count(seen, 'failure')} came{until}, {verdict} ({low:,} to {high:,})."
    return text
