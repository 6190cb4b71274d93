"""From a plant's plan and today's ages to dated jobs, orders and a forecast."""

import datetime
import math
from collections.abc import Sequence

from maintplan.decision.verdict import range_of_total
from maintplan.errors import Fault, InfeasibleError, InputError
from maintplan.jobs.plant.catalog_results import Skipped
from maintplan.jobs.plant.items import PlannedItem, PlantPlan, Progress, skipped
from maintplan.jobs.plant.part_schedule import PartSchedule, ages_matter
from maintplan.jobs.plant.schedule_results import Schedule
from maintplan.jobs.plant.stock_schedule import StockSchedule
from maintplan.jobs.plant.totals import ScheduleSums
from maintplan.life.arrays import Array
from maintplan.scheduling.dates import follows_calendar
from maintplan.scheduling.forecast import EFFORT
from maintplan.scheduling.periods import DECIMALS, MOST_DAYS, by_calendar, period_ends, whole_months
from maintplan.spelling import option
from maintplan.storeroom.options import PartToCost
from maintplan.storeroom.stocked import risks_taken

MOST_PERIODS = 600
_FULL_EFFORT = 4  # parts that are simulated in full; more share the effort, down to a fiftieth


def work_list(plan: PlantPlan, by: str | None, skip_invalid: bool, progress: Progress) -> Schedule:
    """`by` is the length of the forecast's periods."""
    read, today = plan.read, plan.read.plant.today
    assert today
    horizons = [
        round((e.item.settings.horizon or 0) / e.item.settings.daily_running, DECIMALS)
        for e in plan.items
    ]
    by, ends = _periods(plan, today, horizons, by)
    sums, unfit = _scheduled(plan, ends, progress)
    if unfit and not (skip_invalid and sums.parts):
        raise InfeasibleError("\n".join(row.reasons[0] for row in unfit))
    periods, differ = tuple(sums.periods()), min(horizons) < max(horizons) - 1
    longest = ["The parts differ in horizon; all are scheduled over the longest."] if differ else []
    accounts = tuple(reading.in_words() for reading in read.readings)
    left_out = {row.row for row in unfit}
    verdicts = [e.verdict for e in plan.items if e.verdict and e.item.row not in left_out]
    saving = math.fsum(verdict.saving or 0.0 for verdict in verdicts)
    return Schedule(
        today=today,
        today_from=read.today_from,
        end=periods[-1].end,
        by=by,
        name=plan.name,
        source=read.source or None,
        currency=plan.items[0].item.settings.currency,
        jobs=sums.sorted_jobs(),
        orders=tuple(sorted(sums.orders, key=lambda order: order.date)),
        periods=periods,
        totals=sums.totals(),
        shutdowns=tuple(sums.shutdowns()),
        comparison=sums.comparison(),
        parts=tuple(sums.parts),
        skipped=(*plan.skipped, *unfit),
        files=read.files,
        reading=(plan.origin, *accounts[1:]) if plan.origin else accounts,
        notes=(*plan.notes, *read.notes, *longest, *sums.notes()),
        warnings=(*read.warnings, *plan.warnings, *sums.warnings()),
        advice=plan.advice,
        shelf=sums.shelf,
        budget=plan.budget,
        later_rows=read.later_rows,
        readings=read.readings,
        saving=saving if verdicts else None,
        **range_of_total(saving, verdicts),
    )


def _risks(items: Sequence[PlannedItem]) -> dict[int, float]:
    """By index, the chance of running out that each stock rule takes, where ages bear on it."""
    aged = {
        n: (each.part, each.plan) for n, each in enumerate(items) if each.part and ages_matter(each)
    }
    parts = [PartToCost(p.policy, p.terms, [plan.age_limit]) for p, plan in aged.values()]
    rules = [(plan.reorder_point, plan.order_quantity) for _, plan in aged.values()]
    return dict(zip(aged, risks_taken(parts, rules).tolist(), strict=True))


def _scheduled(
    plan: PlantPlan, ends: Array, progress: Progress
) -> tuple[ScheduleSums, list[Skipped]]:
    """Every item's jobs and orders, added up; and the items whose limits no dates can meet."""
    read, today = plan.read, plan.read.plant.today
    assert today
    parts = [each.part for each in plan.items if each.part]
    compare = any(e.part and e.part.config.shutdowns and e.plan.interval for e in plan.items)
    sums, risks, unfit = ScheduleSums(today, ends, compare), _risks(plan.items), []
    inspected = sum(not part.policy.shows_ahead for part in parts)
    effort = EFFORT / min(max(inspected / _FULL_EFFORT, 1), 50)
    for n, each in enumerate(plan.items):
        try:
            if each.part:
                sums.add_part(PartSchedule(each, read, ends, risks.get(n, math.nan), effort))
            else:
                sums.add_stock(StockSchedule(each, read, ends))
        except InfeasibleError as error:
            unfit.append(skipped(read.source, each.item, str(error)))
        progress(f"scheduled {n + 1:,} of {len(plan.items):,} parts")
    return sums, unfit


def _periods(
    plan: PlantPlan, today: datetime.date, horizons: list[float], by: str | None
) -> tuple[str, Array]:
    """The periods' length, and the day on which each ends, up to the longest of the `horizons`.

    A horizon that is a multiple of an interval in months follows the calendar as that does, or a
    job on its last day could fall outside it.
    """
    days = max(horizons)
    if not 0 < days <= MOST_DAYS:
        item = plan.items[horizons.index(days)].item
        raise InputError(plan.read.fault(item, "horizon", "must be from a second to 200 years"))
    months = {
        follows_calendar(e.plan.age_limit, e.item.positions) for e in plan.items if e.item.positions
    }
    if any(whole_months(days) % interval == 0 for interval in months - {0}):
        days = by_calendar(today, days)
    by = by or ("month" if days < 3.1 * 365 else "quarter" if days < 10.1 * 365 else "year")
    if len(ends := period_ends(today, days, by)) > MOST_PERIODS:
        message = (
            f"gives {len(ends):,} periods, over the limit of {MOST_PERIODS}; take longer ones, or "
            "a shorter horizon"
        )
        raise InputError(Fault(message, option("by", by)))
    return by, ends
