"""The warnings and the advice on a whole parts list."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from maintplan.decision.program import order_over_budget
from maintplan.jobs.part.caution import BAYES, HIDDEN_WEAR
from maintplan.jobs.part.explain import WORTH_SAYING
from maintplan.jobs.plant.catalog_results import CatalogPart
from maintplan.jobs.plant.items import ItemsToPlan
from maintplan.spelling import option
from maintplan.storeroom.branching import GAP
from maintplan.storeroom.knapsack import Choice
from maintplan.storeroom.options import PartToCost, cost_plans
from maintplan.words import HOURS, count, named, once_each, percent, quoted, short_list


def list_warnings(
    to_plan: ItemsToPlan, parts: Sequence[CatalogPart], choice: Choice, budget: float | None
) -> Iterator[str]:
    if to_plan.skipped:
        yield f"{count(len(to_plan.skipped), 'row')} left out; the totals do not include them."
    yield from choice.warnings
    if choice.gap > GAP:
        yield (
            f"the plan is proven only to within {choice.gap:.2g} of the least cost, not {GAP:g}"
            + (
                f"; a longer {option('time_limit')} may close the gap."
                if choice.stopped == "time_limit"
                else "."
            )
        )
    configs = list(to_plan.configs.values())
    horizons = {(config.time_unit, config.horizon or 0) for config in configs}
    if len({f"{HOURS[u] * h:.9g}" if u in HOURS else (u, h) for u, h in horizons}) > 1:
        yield "the rows differ in horizon, so the totals add up costs over different periods."
    own = []
    if budget is not None:
        labels = configs[0].labels
        own = once_each(
            (p.name, w) for p in parts for w in order_over_budget(p.plan, budget, labels)
        )
    yield from _by_evidence(parts)
    own += once_each((p.name, w) for p in parts if p.evidence == "enough" for w in p.warnings)
    yield from short_list(own, "the JSON result has each part's own")


def list_notes(to_plan: ItemsToPlan) -> Iterator[str]:
    bare = [(c.name, note) for c in to_plan.configs.values() for note in c.bare_rates()]
    if bare:
        others = f" So it is for {count(len(bare) - 1, 'more part')}." if bare[1:] else ""
        yield f"For {quoted(bare[0][0])}, {bare[0][1]}{others}"
    if logged := [part.config.name for part in to_plan.parts.values() if part.interval_is_logged]:
        yield f"With no current_interval, {named(logged, 'part')} took today's from the records."


def list_cautions(to_plan: ItemsToPlan) -> Iterator[str]:
    """What must stand under the headline, of how far the records are trusted."""
    fits = {p.config.name: fit for p in to_plan.parts.values() if (fit := p.source.fitted)}
    clashes = {name: fit for name, fit in fits.items() if fit.clash}
    if clashes:
        name, first = next(iter(clashes.items()))
        follow = all(fit.follows_log for fit in clashes.values())
        then = " Stock and costs there follow the log." if follow else ""
        yield (
            f"The log disagrees with the fit for {named(list(clashes), 'part')}. For "
            f"{quoted(name)}, {first.clash}.{then}"
        )
    if any(fit.hides_wear for fit in fits.values()):
        yield HIDDEN_WEAR
    if thin := [name for name, fit in fits.items() if fit.is_thin]:
        yield f"The records of {named(thin, 'part')} are thin; {BAYES} allows for the doubt."
    elif not all(fit.posterior for fit in clashes.values()):
        yield f"{BAYES} counts silent time, and follows the log."


def list_advice(
    to_plan: ItemsToPlan, parts: Sequence[CatalogPart], least: float | None
) -> Iterator[str]:
    """For the parts with a lifetime. `least` is their cost by cost, if they went by goals."""
    if not parts:
        return
    total = math.fsum(part.plan.total_cost for part in parts)
    labels = next(iter(to_plan.parts.values())).config.labels

    def worth(saving: float) -> str | None:
        share = saving / total if total else 0.0
        return f"{labels.money(saving)} ({percent(share)})" if share > WORTH_SAYING else None

    pairs = list(zip(to_plan.parts.values(), (part.plan for part in parts), strict=True))
    if least is not None and worth(total - least):
        by_cost = (
            replace(
                program := part.program(),
                preferences=replace(program.preferences, prefer_cost=True),
            ).plan
            for part, _ in pairs
        )
        if saving := worth(total - math.fsum(plan.total_cost for plan in by_cost)):
            yield f"`prefer: cost` would save {saving}, and meet the goals as well."
    pairs = [
        (part, plan)
        for part, plan in pairs
        if plan.interval and not plan.order_ahead and (plan.demand_method or part.policy.together)
    ]
    if worth(math.fsum(plan.inventory_cost for _, plan in pairs)):
        items = [
            PartToCost(part.policy, replace(part.terms, order_ahead=True), [plan.age_limit])
            for part, plan in pairs
        ]
        ahead = cost_plans(items).total_cost
        if saving := worth(math.fsum(plan.total_cost for _, plan in pairs) - ahead.sum()):
            yield (
                f"`spares.order_ahead: true` would save at least {saving}, by ordering planned "
                "spares for their date."
            )


def _by_evidence(parts: Sequence[CatalogPart]) -> Iterator[str]:
    if few := [part.name for part in parts if part.evidence == "few"]:
        yield (
            f"too few issues to judge {named(few, 'part')}, or all in one burst; take their min "
            "and max as tentative."
        )
    if none := [part.name for part in parts if part.evidence == "none"]:
        yield f"no issues, and so no rule, for {named(none, 'part')}; stock them by judgement."
