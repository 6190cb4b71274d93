"""Every item's interval and stock rule: from its lifetime within one budget, or from its issues."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from maintplan.decision.verdict import Verdict, range_of_total
from maintplan.errors import Fault, InputError
from maintplan.inputs.plant import PlantInput
from maintplan.jobs.plant.by_issues import IssuedRows
from maintplan.jobs.plant.by_lifetime import plan_lives
from maintplan.jobs.plant.catalog_results import Catalog, CatalogPart, FrontierPoint, Totals
from maintplan.jobs.plant.items import ItemsToPlan, PlannedItem, PlantPlan, Progress
from maintplan.jobs.plant.notes import list_advice, list_cautions, list_notes, list_warnings
from maintplan.jobs.plant.stock_review import review_of, with_review
from maintplan.spelling import option


@dataclass(frozen=True)
class ListChoices:
    """See `maintplan.catalog`. `in_shutdowns` keeps to the intervals that shutdowns allow."""

    budget: float | None = None
    by: str = "cost"
    time_limit: float = 60.0
    skip_invalid: bool = False
    backtest: str | None = None
    in_shutdowns: bool = False

    def __post_init__(self) -> None:
        budget, with_goals = self.budget, option("by", "goals")
        checks = (
            (self.by in ("cost", "goals"), "by", "must be cost or goals"),
            (budget is None or 0 <= budget < math.inf, "budget", "must be a number from 0 up"),
            (0 < self.time_limit < math.inf, "time_limit", "must be a number of seconds above 0"),
            (
                budget is None or self.by == "cost",
                "budget",
                f"cannot be combined with {with_goals}, as scores do not add up; drop one",
            ),
        )
        if faults := [Fault(message, option(name)) for fine, name, message in checks if not fine]:
            raise InputError(*faults)


def plan_list(
    read: PlantInput, choices: ListChoices, progress: Progress
) -> tuple[Catalog, PlantPlan]:
    """The plans as `catalog` gives them, and as the next steps take them."""
    budget, by_goals = choices.budget, choices.by == "goals"
    items = ItemsToPlan(read, budget is not None, choices.skip_invalid, progress)
    issued = IssuedRows(items, read, choices.backtest, progress) if read.plant.movements else None
    fixed = _totals(issued.parts if issued else [])
    lives = plan_lives(
        items,
        choices.by,
        budget,
        fixed.purchase_cost,
        choices.time_limit,
        progress,
        choices.in_shutdowns,
    )
    results = with_review(items, lives.parts)
    if issued:
        results = sorted(issued.parts + issued.compared(results), key=lambda part: part.row)
    first, *_ = configs = items.configs.values()
    horizons = {(each.time_unit, each.horizon) for each in configs}
    warnings = (
        *(issued.warnings if issued else ()),
        *list_warnings(items, results, lives.choice, budget),
        *lives.warnings,
    )
    notes = tuple(list_notes(items))
    catalog = Catalog(
        source=read.source,
        config=read.config,
        records=tuple(sorted({str(f) for part in items.parts.values() for f in part.source.files})),
        reading=read.readings[0].phrases(),
        currency=first.currency,
        time_unit=first.time_unit if len({unit for unit, _ in horizons}) == 1 else None,
        horizon=first.horizon if len(horizons) == 1 else None,
        by=choices.by,
        budget=budget,
        totals=_totals(results, list(lives.verdicts.values())),
        gap=None if by_goals else lives.choice.gap,
        stopped="goals" if by_goals else lives.choice.stopped,
        marginal_saving=None if budget is None else lives.choice.price,
        parts=tuple(results),
        skipped=tuple(sorted(items.skipped, key=lambda skipped: skipped.row)),
        frontier=tuple(
            FrontierPoint(purchases + fixed.purchase_cost, cost + fixed.total_cost)
            for purchases, cost in lives.frontier
        ),
        warnings=(*read.warnings, *warnings),
        advice=(
            *list_cautions(items),
            *list_advice(items, lives.parts, lives.choice.cost if by_goals else None),
        ),
        history=issued.read if issued else None,
        review=review_of(results),
        backtest=issued.backtest if issued else None,
        notes=(*read.notes, *notes),
        readings=read.readings,
    )
    return catalog, _plant_plan(read, items, catalog, lives.verdicts, notes, warnings)


def _plant_plan(
    read: PlantInput,
    items: ItemsToPlan,
    catalog: Catalog,
    verdicts: Mapping[int, Verdict],
    notes: tuple[str, ...],
    warnings: tuple[str, ...],
) -> PlantPlan:
    """`notes` and `warnings` are those of the planning, without those of the reading."""
    planned = tuple(
        PlannedItem(
            items.items[p.row],
            p.plan,
            p.warnings,
            items.parts.get(p.row),
            p.history,
            verdict=verdicts.get(p.row),
        )
        for p in catalog.parts
    )
    plant = replace(read.plant, items=tuple(each.item for each in planned))
    read = replace(read, plant=plant, partial=read.partial or bool(catalog.skipped))
    return PlantPlan(
        read, planned, catalog.budget, notes, warnings, catalog.advice, catalog.skipped
    )


def _totals(parts: Sequence[CatalogPart], verdicts: Sequence[Verdict] = ()) -> Totals:
    saving = math.fsum(part.saving or 0.0 for part in parts)
    return Totals(
        total_cost=math.fsum(part.plan.total_cost for part in parts),
        purchase_cost=math.fsum(part.plan.purchase_cost for part in parts),
        inventory_cost=math.fsum(part.plan.inventory_cost for part in parts),
        saving=saving,
        **range_of_total(saving, verdicts),
    )
