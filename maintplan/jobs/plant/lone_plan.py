"""The interval and stock rule of a plant that is one part, as `solve` would give them."""

from dataclasses import replace

from maintplan.decision.candidates import on_multiples
from maintplan.decision.misfits import missed_goals
from maintplan.decision.program import GoalProgram
from maintplan.decision.verdict import Verdict
from maintplan.errors import InfeasibleError
from maintplan.inputs.build import shutdown_step_of
from maintplan.inputs.config import Config
from maintplan.inputs.plant import PlantInput
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Solution
from maintplan.jobs.part.solve import pinned_program, solution_of
from maintplan.jobs.plant.items import PlannedItem, PlantPlan


def plan_alone(read: PlantInput, interval: float | str | None, quantity: int | None) -> PlantPlan:
    """A config that does not say how many positions it has, has as many as were found."""
    [item] = read.plant.items
    config = item.settings
    assert isinstance(config, Config) and item.positions
    if "units" not in config.model_fields_set:
        config = config.model_copy(update={"units": item.positions.total})
    part = Part.of(config, item.history)
    solution, verdict = _solved(part, interval, quantity)
    plan = solution.plan
    planned = PlannedItem(
        item,
        plan,
        solution.warnings,
        part,
        quantity=quantity and plan.order_quantity,
        verdict=verdict,
    )
    return PlantPlan(
        read=read,
        items=(planned,),
        budget=config.spares.budget if config.spares else None,
        notes=tuple(config.bare_rates()),
        warnings=solution.warnings,
        advice=solution.advice,
        name=config.name,
        origin=part.source.origin,
    )


def _solved(
    part: Part, interval: float | str | None, quantity: int | None
) -> tuple[Solution, Verdict | None]:
    """Where cost decides and shutdowns come evenly, the candidates are multiples of their gap."""
    with part.config.placing_faults():
        program = pinned_program(part, "direct", interval, quantity)
    step = shutdown_step_of(part.config)
    if not (step and program.preferences.prefer_cost and interval is None):
        return _with_goals(solution_of(part, program), program, "the plan misses"), program.verdict
    _ = program.plan  # so that what is infeasible on any date is not laid to the shutdowns
    try:
        rule = program.rule and program.rule.in_shutdowns(step)
        program = replace(program, intervals=on_multiples(part.intervals, step), rule=rule)
        who = "in these shutdowns, even the best plan misses"
        return _with_goals(solution_of(part, program), program, who), program.verdict
    except InfeasibleError as error:
        every = part.config.labels.span(step)
        message = f"work is done only in shutdowns, every {every}, and then {error}"
        message = message.replace("add intervals", "change the shutdowns")
        raise InfeasibleError(message, error.smallest_budget) from None


def _with_goals(solution: Solution, program: GoalProgram, who: str) -> Solution:
    """A schedule has no table of goals, so a warning names those that are missed."""
    if not (missed := missed_goals(solution.plan, program.preferences.goals)):
        return solution
    return replace(solution, warnings=(*solution.warnings, f"{who} the goal on {missed}."))
