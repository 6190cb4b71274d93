"""`plan`: a door from a plant's exports to intervals, stock rules, jobs and orders."""

import datetime
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

from maintplan.cores import in_batches
from maintplan.decision.verdict import Verdict, range_of_total
from maintplan.errors import Fault, InputError
from maintplan.inputs.exports.configs import Configs
from maintplan.inputs.exports.plant import JoinedPlant, read_plant
from maintplan.inputs.exports.previous import (
    FORMAT,
    SavedPlan,
    last_of_an_earlier_day,
    load_previous,
)
from maintplan.inputs.exports.records import PlantRecords
from maintplan.inputs.exports.spec import load_plant
from maintplan.jobs.plan.changes import Since
from maintplan.jobs.plan.findings import Findings
from maintplan.jobs.plan.items import ItemPlan, ItemPlanner
from maintplan.jobs.plan.results import PlanOfPlant, PlantTotals
from maintplan.jobs.plan.routines import PlantWork
from maintplan.jobs.plan.stock_rules import all_issues
from maintplan.jobs.plan.work import Work
from maintplan.jobs.plan.work_findings import work_findings
from maintplan.jobs.plant.items import Progress
from maintplan.spelling import option
from maintplan.words import short_list

_TOGETHER = 250  # items at a time


def plan(
    config: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    previous: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> PlanOfPlant:
    """Plan a whole plant. `config` is its plant.yaml, by default the one in this folder.

    `overrides` maps dotted keys to values. `previous` is the last plan's JSON file. `progress` is
    called with a line on each step.
    """
    progress = progress or (lambda _: None)
    spec = load_plant(config, overrides)
    before = None if previous is None else load_previous(previous)
    plant = read_plant(spec, progress, before)
    if before:
        _check_it_is_of_this_plant(before, plant, str(previous))
        before = last_of_an_earlier_day(before, str(previous), plant.exports.date)
    exports = plant.exports
    planner = ItemPlanner(Configs(plant), PlantRecords.of(plant), all_issues(exports))
    plans = _item_plans(plant, planner, progress)
    strategies = [each for plan in plans for each in plan.strategies]
    stock = [plan.stock for plan in plans if plan.stock]

    work = Work.of(PlantWork(plant, plans, progress), progress)

    horizon, readings = work.given.horizon, exports.readings()
    ruled = [each for each in stock if each.cost is not None and each.current_cost is not None]
    doubts = [warning for reading in readings.values() for warning in reading.warnings]
    return PlanOfPlant(
        format=FORMAT,
        name=spec.name,
        config=str(spec.document.file),
        currency=exports.currency,
        time_unit=spec.time_unit,
        today=horizon.today,
        end=horizon.date(horizon.end),
        since=_first_day(plant),
        last_entry=datetime.date.fromordinal(int(exports.last_entry)),
        reorder_when=_reorder_when(spec.spares.get("reorder_when")),
        totals=PlantTotals(
            **_saving(plans),
            cost=math.fsum(each.cost or 0.0 for each in strategies),
            stock_value=math.fsum(each.value for each in stock),
            current_stock_value=math.fsum(each.current_value for each in stock),
            stock_cost=math.fsum(each.cost or 0.0 for each in ruled),
            current_stock_cost=math.fsum(each.current_cost or 0.0 for each in ruled),
            **work.totals(),
        ),
        strategies=tuple(strategies),
        stock=tuple(stock),
        jobs=work.jobs,
        deferred=work.deferred,
        orders=work.orders,
        weeks=work.weeks,
        workload=work.workload(),
        budget=work.budget(),
        changes=Since(before, plant, plans).changes() if before else None,
        findings=Findings(plant, plans, planner.issues, readings).ranked(work_findings(work)),
        reading=readings,
        conditions=tuple(c for _, export in spec.files if export for c in export.where or ()),
        warnings=(
            *spec.document.warnings.values(),
            *short_list(doubts, "the JSON result has them all, under reading", most=4),
        ),
    )


def _check_it_is_of_this_plant(before: SavedPlan, plant: JoinedPlant, path: str) -> None:
    names, today = plant.exports.names, plant.exports.date
    items = [each.item for each in before.stock] or [each.item for each in before.strategies]
    for noun, had, known in (
        ("items", set(items), names.parts),
        ("assets", {job.asset for job in before.jobs}, names.assets),
    ):
        if 2 * sum(known.find(name) is None for name in had) > len(had):
            message = f"most of its {noun} are not in these exports; name this plant's last plan"
            raise InputError(Fault(message, path))
    if before.today > today:
        message = (
            f"it is of {before.today}, and this plan of {today}; export the files again, or give "
            f"an earlier plan to {option('previous')}"
        )
        raise InputError(Fault(message, path))


def _item_plans(plant: JoinedPlant, planner: ItemPlanner, progress: Progress) -> list[ItemPlan]:
    """The items that `parts` states go first, so that all its faults are told at once."""
    progress("estimating the lifetimes")
    _ = plant.other_use  # found here, once for all batches, as the estimates are
    if planner.records and plant.spec.estimate == "bayes":
        _ = planner.records.learnt
    found = planner.plans([item for item in plant.items if item.stated])
    rest = [item for item in plant.items if not item.stated]
    found += in_batches(
        planner.plans, rest, _TOGETHER, lambda n: progress(f"planned {n:,} of {len(rest):,} items")
    )
    return sorted(found, key=lambda plan: plan.code)


def _saving(plans: Sequence[ItemPlan]) -> dict[str, Any]:
    changed = [plan for plan in plans if any(each.changed for each in plan.strategies)]
    saving = math.fsum(each.saving for plan in changed for each in plan.strategies)
    found = range_of_total(saving, [Verdict(True, "", savings=plan.savings) for plan in changed])
    return {"saving": saving, "saving_low": 0.0, "saving_high": 0.0, "chance": None} | found


def _first_day(plant: JoinedPlant) -> datetime.date:
    exports = plant.exports
    window = exports.logged if plant.history else exports.moved or exports.logged
    return datetime.date.fromordinal(int(window.first if window else exports.today))


def _reorder_when(stated: object) -> str:
    return "below" if str(stated).strip().lower() == "below" else "at_or_below"
