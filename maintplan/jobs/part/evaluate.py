"""What each candidate interval costs and delivers."""

from maintplan.decision.candidates import allowed, exclusions
from maintplan.decision.preferences import SLACK
from maintplan.inputs.build import intervals_of
from maintplan.inputs.load import Source, load
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Candidate, Evaluation, finite
from maintplan.words import percent


def evaluate(config: Source | None = None) -> Evaluation:
    """The four criteria and the spares demand of each candidate, and of running to failure.

    `config` is a Config, a path or a mapping. Times are in its time unit. Cost rates are money per
    time unit at one position, and demand is spares for all positions over the horizon.
    """
    part = Part.of(config := load(config))
    criteria, failure = part.criteria, part.run_to_failure()
    blank = [None] * len(part.intervals)
    exact = part.policy.exact_cost_rate(part.intervals)
    candidates = map(
        Candidate,
        part.intervals.tolist(),
        criteria.cost_rate.tolist(),
        criteria.availability.tolist(),
        criteria.remaining_life.tolist(),
        criteria.reliability.tolist(),
        (criteria.usage * config.pieces * config.horizon).tolist() if config.horizon else blank,
        exclusions(criteria, part.limits),
        blank if exact is None else exact.tolist(),
        map(finite, criteria.present_value.tolist()),
    )
    notes = filter(None, (_verdict(part, failure.cost_rate), part.wear_note()))
    return Evaluation(
        about=part.about,
        candidates=tuple(candidates),
        run_to_failure=failure,
        proposed=intervals_of(config) is None,
        notes=tuple(notes),
        warnings=part.warnings(part.intervals),
    )


def _verdict(part: Part, failure: float) -> str:
    if not len(part.intervals):
        return f"Running to failure costs {part.config.labels.rate(failure)}; nothing is planned."
    left = part.criteria[allowed(part.criteria, part.limits)]
    if not len(left.interval):
        return "Every candidate is excluded; relax a limit or add intervals."
    labels, best = part.config.labels, left[left.cost_rate.argmin()]
    which = "candidate" if len(left.interval) == len(part.intervals) else "allowed candidate"
    start = (
        f"The cheapest {which} is {labels.interval(float(best.interval))}, "
        f"at {labels.rate(float(best.cost_rate))}"
    )
    nothing = part.policy.doing_nothing
    if failure < best.cost_rate * (1 - SLACK):
        return f"{start}. {nothing.capitalize()} is cheaper, at {labels.rate(failure)}."
    if failure == float("inf"):
        return f"{start}. The cost of {nothing} is unbounded."
    saving = max(0.0, 1 - float(best.cost_rate) / failure) if failure else 0.0
    return f"{start}: {percent(saving)} less than {nothing}."
