"""Everything that a report shows about one part."""

from dataclasses import dataclass, replace

import numpy as np

from maintplan.decision.program import GoalProgram
from maintplan.errors import InfeasibleError, InputError
from maintplan.jobs.part.curves import CostCurve, InventoryCurve, cost_curve, inventory_curve
from maintplan.jobs.part.evaluate import evaluate
from maintplan.jobs.part.optimum import optimum_of
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.rank import rank
from maintplan.jobs.part.results import Evaluation, Optimum, Ranking, Solution
from maintplan.jobs.part.sensitivity import Sensitivity, sensitivities


@dataclass(frozen=True)
class ReportData:
    """`optimum` is None where none exists, and a warning then says why."""

    part: Part
    program: GoalProgram
    solution: Solution
    evaluation: Evaluation
    ranking: Ranking | None
    optimum: Optimum | None
    sensitivities: tuple[Sensitivity, ...]
    cost_curve: CostCurve
    inventory_curve: InventoryCurve


def report_data(part: Part, program: GoalProgram, solution: Solution) -> ReportData:
    shown, intervals = part.config, program.candidates[np.isfinite(program.candidates)]
    if len(intervals) > len(part.intervals):  # show the scores that the plan was given
        shown = shown.model_copy(update={"intervals": tuple(intervals.tolist())})
    try:
        ranking = rank(shown)
    except InfeasibleError:  # only running to failure is within the limits
        ranking = None
    try:
        best = optimum_of(part)
        warnings = best.warnings
    except InputError as error:
        best, warnings = None, (f"there is no cheapest interval: {error.faults[0].message}",)
    return ReportData(
        part=part,
        program=program,
        solution=replace(solution, warnings=tuple(dict.fromkeys(solution.warnings + warnings))),
        evaluation=evaluate(shown),
        ranking=ranking if ranking and ranking.candidates else None,
        optimum=best,
        sensitivities=tuple(sensitivities(program)),
        cost_curve=cost_curve(part, best.interval if best else None, intervals.max(initial=0)),
        inventory_curve=inventory_curve(program, solution),
    )
