"""One part's plan as a page to hand over: what it says, section by section."""

import math
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal

import yaml

from maintplan import __version__
from maintplan.decision.misfits import missed_target
from maintplan.errors import Fault, InputError
from maintplan.files import check_writable, guarding, protect, write_file
from maintplan.inputs.load import Source
from maintplan.jobs.part.report import ReportData, report_data
from maintplan.jobs.part.results import Plan, Solution
from maintplan.jobs.part.sensitivity import CHANGE
from maintplan.jobs.part.solve import Solver, part_to_plan, pinned_program, solution_of
from maintplan.jobs.part.uncertainty import DRAWS
from maintplan.output.charts import cost, criteria, scores, sweep
from maintplan.output.common import setting, summary
from maintplan.output.html import Chart, Item, page
from maintplan.output.part import evaluate, optimum, rank, solve
from maintplan.output.view import Bullets, Facts, Text, TextTable
from maintplan.spelling import option
from maintplan.words import percent

_MOST_ROWS = 40


def report(
    config: Source | None,
    path: str | os.PathLike[str],
    *,
    interval: float | str | None = None,
    quantity: int | None = None,
    prefer: Literal["score", "cost"] | None = None,
    solver: Solver = "cbc",
    uncertainty: bool = False,
    draws: int = DRAWS,
    seed: int = 0,
) -> Solution:
    """Write the page to `path`. Returns the solution that it shows, with all of its warnings.

    The other arguments are those of `solve`.
    """
    if Path(path).suffix.lower() not in (".html", ".htm", ""):
        raise InputError(Fault("must end in .html; a browser prints the page as PDF", str(path)))
    with guarding():
        part = part_to_plan(config, interval, prefer)
        protect(*part.files, part.config.installed)  # a Config may have been loaded earlier
        check_writable(path := Path(path))
    program = pinned_program(part, solver, interval, quantity)
    data = report_data(
        part, program, solution_of(part, program, draws if uncertainty else None, seed)
    )
    write_file(path, _page(data))
    return data.solution


def _page(data: ReportData) -> str:
    warnings = data.solution.warnings
    sections: dict[str, Iterable[Item]] = {
        "Recommendation": _recommendation(data),
        "Warnings": [Bullets(warnings)] * bool(warnings),
        "Why this plan": _reasons(data),
        "Cost": _cost(data),
        "The other criteria": _criteria(data),
        "Ranking": _ranking(data),
        "If the inputs are wrong": _sensitivity(data),
        "The lifetime, from failure records": _fit(data),
        "Inputs": _inputs(data),
    }
    about = data.solution.about
    title = f"{about.name}: replacement plan" if about.name else "Replacement plan"
    return page(title, summary(about), {name: list(items) for name, items in sections.items()})


def _recommendation(data: ReportData) -> Iterator[Item]:
    solution, labels = data.solution, data.part.config.labels
    plan, others = solution.plan, solution.alternatives
    yield from solve.headline(solution)
    period = labels.period(data.part.config.horizon or 0)
    current = (
        others.current and f"the current interval of {labels.interval(others.current.age_limit)}"
    )
    failure = others.run_to_failure if plan.interval else None
    baselines = (current, others.current), (data.part.policy.doing_nothing, failure)
    for name, other in () if solution.reason else baselines:
        if other and 0 < other.total_cost < float("inf"):
            saving = other.total_cost - plan.total_cost
            share = f" ({percent(abs(saving) / other.total_cost)} of its cost)"
            amount = labels.money(abs(saving))
            verdict = f"saves {amount} against" if saving >= 0 else f"costs {amount} more than"
            yield Text(f"Over {period}, this {verdict} {name}{share}.", "heading")
        elif other and other.total_cost:
            yield Text(f"The cost of {name} is unbounded.", "heading")
    yield solve.outcome(solution)


def _reasons(data: ReportData) -> Iterator[Item]:
    if data.solution.goals:
        yield solve.goal_table(data.solution)
    yield Bullets(data.solution.notes)


def _cost(data: ReportData) -> Iterator[Item]:
    config, solution, best = data.part.config, data.solution, data.optimum
    if data.evaluation.candidates:
        yield Chart(
            "Cost rate against interval, with the candidates, the plan and running to failure",
            lambda: cost.cost_by_interval(data.cost_curve, best, data.evaluation, solution.plan),
        )
    if solution.plan.order_quantity:
        yield Chart(
            "Inventory cost against order quantity",
            lambda: cost.inventory_by_quantity(data.inventory_curve, solution),
        )
    if best and best.interval:
        title = (
            "If any interval were possible, the cheapest is "
            f"{config.labels.interval(best.interval, 4)}"
        )
        yield Facts(optimum.facts(best).rows, title)
    elif best and data.evaluation.candidates:
        yield Text(f"By cost alone it is best never to replace early. {best.reason}")


def _criteria(data: ReportData) -> Iterator[Item]:
    def chart(name: str) -> Chart:
        return Chart(
            f"{rank.TITLES[name]} against interval",
            lambda: criteria.one_criterion(data.evaluation, name, data.solution.plan),
        )

    if not data.evaluation.candidates:
        return
    yield from map(chart, ("reliability", "availability"))
    if any(candidate.remaining_life for candidate in data.evaluation.candidates):
        yield chart("remaining_life")
    if len(data.evaluation.candidates) <= _MOST_ROWS:
        yield Text("Every candidate", "heading")
        yield from evaluate.blocks(data.evaluation)


def _ranking(data: ReportData) -> Iterator[Item]:
    if (ranking := data.ranking) is None:
        return
    ties = "the total cost" if data.program.preferences.prefer_cost else "the score"
    yield Text(
        "The analytic hierarchy process (AHP) weighs the four criteria into one score. The goals "
        f"choose the plan, and {ties} breaks their ties."
    )
    yield Chart("AHP scores, stacked by criterion", lambda: scores.stacked_scores(ranking))
    yield Bullets(ranking.notes)


def _sensitivity(data: ReportData) -> Iterator[Item]:
    plan, labels, rows = data.solution.plan, data.part.config.labels, data.sensitivities

    def cell(other: Plan | None) -> str:
        if other is None:
            return "no plan"
        when = f"every {labels.time(other.interval)}" if other.interval else "run to failure"
        decision = f"{when}, order {other.order_quantity:,}"
        if other.reorder_point < 0:
            decision += " when needed"
        elif other.service_level is not None and other.order_quantity:
            decision += f" (min {other.min:,}, max {other.max:,})"
        if missed_target(other, data.program.terms):
            decision += ", short of its target"
        return decision if other is plan or decision != cell(plan) else "same plan"

    yield Text(
        f"Each input in turn is made {CHANGE:.0%} lower and higher, and the plan is chosen again "
        "from the same candidates, so a large change may come from a change of plan. "
        f"The plan now is: {cell(plan)}."
    )
    yield Chart("Change in total cost with each input", lambda: sweep.cost_by_input(rows, plan))
    yield TextTable(
        ["Input", f"{CHANGE:.0%} lower", f"{CHANGE:.0%} higher"],
        [[row.name, cell(row.lower), cell(row.higher)] for row in rows],
        words=[0, 1, 2],
    )
    if spread := data.solution.uncertainty:
        yield from solve.uncertainty(spread, labels)


def _fit(data: ReportData) -> Iterator[Item]:
    if fit := data.part.source.fit:
        from maintplan.output.charts.fit import fit_chart
        from maintplan.output.fit.view import blocks

        about = "Probability plot of the fit, with its bounds"
        if data.part.source.repaired:
            about = "Failures so far against age, with the fit"
        yield Chart(about, lambda: fit_chart(fit))
        yield from blocks(fit)


def _inputs(data: ReportData) -> Iterator[Item]:
    document = data.part.config.document
    pinned = {"interval": data.program.interval, "quantity": data.program.quantity}
    pins = " ".join(
        option(key, setting(value) if value < math.inf else "never")
        for key, value in pinned.items()
        if value
    )
    source = f" from {document.file}" if document.file else ""
    yield Text(
        f"Made by maintplan {__version__}{source}{pins and ', with ' + pins}. "
        "These are the settings, with any overrides."
    )
    text = yaml.dump(
        document.data, Dumper=_AsTyped, sort_keys=False, default_flow_style=None, allow_unicode=True
    )
    yield Text(text, "listing")


class _AsTyped(yaml.SafeDumper):
    """Scalars are still text here. Write 12 as it was typed, not as '12'."""

    yaml_implicit_resolvers = {  # noqa: RUF012 (PyYAML's own attribute)
        first: [(tag, pattern) for tag, pattern in found if tag.endswith(":null")]
        for first, found in yaml.SafeDumper.yaml_implicit_resolvers.items()
    }


_AsTyped.add_multi_representer(object, lambda dumper, value: dumper.represent_str(str(value)))
for _kind in (int, float, bool):
    _AsTyped.add_representer(_kind, lambda dumper, value: dumper.represent_str(str(value)))
