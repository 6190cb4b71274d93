"""Which interval AHP prefers."""

import numpy as np

from maintplan.decision import ahp
from maintplan.decision.candidates import screen
from maintplan.decision.preferences import CRITERIA
from maintplan.errors import Fault, InputError
from maintplan.inputs.build import preferences_of
from maintplan.inputs.load import Source, load
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Matrices, RankedCandidate, Ranking
from maintplan.spelling import option
from maintplan.words import count, listing

MAX_MATRIX = 500


def rank(config: Source | None = None, *, matrices: bool = False) -> Ranking:
    """Score the candidates within the limits. Raises InfeasibleError if there are none.

    `config` is a Config, a path or a mapping. `matrices` adds each criterion's pairwise matrix.
    """
    part = Part.of(config := load(config))
    if not len(part.intervals):
        why = "Nothing is ranked: running to failure is the only candidate."
        return Ranking(part.about, {}, (), {}, (), None, (why,), part.input_warnings())
    criteria = screen(part.criteria, part.limits)
    intervals = criteria.interval.tolist()
    if matrices and len(intervals) > MAX_MATRIX:
        message = f"shown for at most {MAX_MATRIX} candidates, not {len(intervals):,}; use fewer"
        raise InputError(Fault(message, option("matrices")))
    with config.placing_faults():
        scores = ahp.score(criteria, preferences := preferences_of(config))
    overall = scores.overall.tolist()
    shares = {name: values.tolist() for name, values in scores.by_criterion.items()}
    order = np.argsort(-np.round(scores.overall / max(overall), 12), kind="stable").tolist()

    notes = []
    if scores.left_out and len(intervals) > 1:
        notes.append(f"Left out as equal for all candidates: {listing(scores.left_out)}.")
    if excluded := len(part.intervals) - len(intervals):
        notes.append(f"Not ranked: {count(excluded, 'excluded candidate')}.")
    return Ranking(
        about=part.about,
        weights=scores.weighting.weights,
        left_out=scores.left_out,
        consistency_ratios=scores.consistency_ratios,
        candidates=tuple(
            RankedCandidate(intervals[i], place, overall[i], {n: shares[n][i] for n in CRITERIA})
            for place, i in enumerate(order, 1)
        ),
        matrices=Matrices(
            tuple(intervals), {n: ahp.matrix(criteria, n, preferences).tolist() for n in CRITERIA}
        )
        if matrices
        else None,
        notes=(*notes, *filter(None, [part.wear_note()])),
        warnings=part.warnings(criteria.interval) + scores.warnings,
    )
