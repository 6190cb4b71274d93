"""`plan`: a door from a plant's exports to every item's intervals, and its min and max."""

import datetime
import math
import os
from collections.abc import Mapping
from typing import Any

from maintplan.inputs.exports.configs import Configs
from maintplan.inputs.exports.plant import JoinedPlant, read_plant
from maintplan.inputs.exports.spec import load_plant
from maintplan.jobs.plan.findings import Findings
from maintplan.jobs.plan.intervals import choose, prepared
from maintplan.jobs.plan.min_max import stock_results
from maintplan.jobs.plan.results import PlanOfPlant, PlantTotals
from maintplan.jobs.plan.stock_rules import all_issues, compared_rules
from maintplan.jobs.plan.strategies import strategies_of
from maintplan.jobs.plant.items import Progress
from maintplan.words import HOURS, Labels, short_list

FORMAT = 1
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
    configs, exports = Configs(plant), plant.exports
    choices = prepared(configs, plant.items, progress)
    choose(choices, progress)
    strategies, saving = strategies_of(choices, configs)
    issues = all_issues(exports)
    compared = compared_rules(configs, choices, issues, progress)
    stock = stock_results(compared, issues, Labels(currency=exports.currency))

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
            **saving,
            cost=math.fsum(each.cost or 0.0 for each in strategies),
            stock_value=math.fsum(each.value for each in stock),
            current_stock_value=math.fsum(each.current_value for each in stock),
            stock_cost=math.fsum(each.cost or 0.0 for each in ruled),
            current_stock_cost=math.fsum(each.current_cost or 0.0 for each in ruled),
        ),
        strategies=tuple(strategies),
        stock=tuple(stock),
        findings=Findings(plant, choices, strategies, compared, stock, issues).ranked(),
        reading=readings,
        warnings=(
            *spec.document.warnings.values(),
            *short_list(doubts, "the JSON result has them all, under reading", most=4),
        ),
    )


def _first_day(plant: JoinedPlant) -> datetime.date:
    exports = plant.exports
    window = exports.logged if plant.history else exports.moved or exports.logged
    return datetime.date.fromordinal(int(window.first if window else exports.today))


def _reorder_when(stated: object) -> str:
    return "below" if str(stated).strip().lower() == "below" else "at_or_below"
