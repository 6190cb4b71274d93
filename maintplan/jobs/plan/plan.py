"""`plan`: a door from a plant's exports to every item's intervals, and its min and max."""

import datetime
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

from maintplan.cores import in_batches
from maintplan.decision.verdict import Verdict, range_of_total
from maintplan.inputs.exports.configs import Configs
from maintplan.inputs.exports.plant import JoinedPlant, read_plant
from maintplan.inputs.exports.records import PlantRecords
from maintplan.inputs.exports.spec import load_plant
from maintplan.jobs.plan.findings import Findings
from maintplan.jobs.plan.items import ItemPlan, ItemPlanner
from maintplan.jobs.plan.results import PlanOfPlant, PlantTotals
from maintplan.jobs.plan.stock_rules import all_issues
from maintplan.jobs.plant.items import Progress
from maintplan.words import HOURS, short_list

FORMAT = 1
_TOGETHER = 250  # items at a time
_USUAL_HORIZON = 3 * HOURS["month"]


def plan(
    config: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> PlanOfPlant:
    """Plan a whole plant. `config` is its plant.yaml, by default the one in this folder.

    `overrides` maps dotted keys to values. `progress` is called with a line on each step.
    """
    progress = progress or (lambda _: None)
    spec = load_plant(config, overrides)
    plant = read_plant(spec, progress)
    exports = plant.exports
    planner = ItemPlanner(Configs(plant), PlantRecords.of(plant), all_issues(exports))
    plans = _item_plans(plant, planner, progress)
    strategies = [each for plan in plans for each in plan.strategies]
    stock = [plan.stock for plan in plans if plan.stock]

    today, readings = datetime.date.fromordinal(int(exports.today)), exports.readings()
    horizon = spec.horizon * spec.labels.hours if spec.horizon else _USUAL_HORIZON
    ruled = [each for each in stock if each.cost is not None and each.current_cost is not None]
    doubts = [warning for reading in readings.values() for warning in reading.warnings]
    return PlanOfPlant(
        format=FORMAT,
        name=spec.name,
        config=str(spec.document.file),
        currency=exports.currency,
        time_unit=spec.time_unit,
        today=today,
        end=today + datetime.timedelta(min(horizon / 24, 36_500)),
        since=_first_day(plant),
        reorder_when=_reorder_when(spec.spares.get("reorder_when")),
        totals=PlantTotals(
            **_saving(plans),
            cost=math.fsum(each.cost or 0.0 for each in strategies),
            stock_value=math.fsum(each.value for each in stock),
            current_stock_value=math.fsum(each.current_value for each in stock),
            stock_cost=math.fsum(each.cost or 0.0 for each in ruled),
            current_stock_cost=math.fsum(each.current_cost or 0.0 for each in ruled),
        ),
        strategies=tuple(strategies),
        stock=tuple(stock),
        findings=Findings(plant, plans, planner.issues, readings).ranked(),
        reading=readings,
        warnings=(
            *spec.document.warnings.values(),
            *short_list(doubts, "the JSON result has them all, under reading", most=4),
        ),
    )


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
