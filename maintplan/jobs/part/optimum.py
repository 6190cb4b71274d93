"""Which interval is cheapest when any is allowed, or whether it is best never to replace early."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from maintplan.decision.candidates import cheapest_allowed, exclusions
from maintplan.errors import InputError
from maintplan.inputs.build import (
    check_tests_have_a_purpose,
    current_interval_of,
    intervals_of,
    sections_of,
)
from maintplan.inputs.load import Source, load
from maintplan.jobs.part.curves import CostCurve, cost_curve
from maintplan.jobs.part.modes import mode_shares
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import NearOptimal, Optimum, PolicyOptimum, finite
from maintplan.life.parameters import parameters_of
from maintplan.policies import POLICIES, Age, Policy
from maintplan.policies.failure_finding import FailureFinding
from maintplan.policies.inspected import Inspected
from maintplan.policies.run_to_failure import FailureOnly
from maintplan.policies.search import Cheapest, cheapest, within
from maintplan.words import listing, number, percent

SHARES = (0.01, 0.05)
_SLIGHT = 0.001
_IDLE = (
    "a planned stop costs less per time unit than running does, so on paper it is cheapest never "
    "to run at all. Add the production lost in downtime to the costs"
)


def optimum(config: Source | None = None, *, compare: bool = False) -> Optimum:
    """The interval with the least cost rate; goals and spares play no part, and limits only
    for `failure_finding`.

    `config` is a Config, a path or a mapping. `compare` adds the optimum of each policy for one
    unit. Intervals are in the config's time unit, and cost rates in money per time unit.
    """
    return _on_its_own(Part.of(load(config)), compare)


def optimum_and_curve(config: Source | None, compare: bool) -> tuple[Optimum, CostCurve]:
    result = _on_its_own(part := Part.of(load(config)), compare)
    return result, cost_curve(part, result.interval)


def _on_its_own(part: Part, compare: bool) -> Optimum:
    """With no plan beside it to allow for the doubt."""
    found = optimum_of(part, compare)
    if not (part.source.estimate or part.config.change_only_if):
        return found
    warning = "this takes the lifetime as known; `solve` says whether a change is likely to pay."
    return replace(found, warnings=(*found.warnings, warning))


def optimum_of(part: Part, compare: bool = False) -> Optimum:
    config, policy = part.config, part.policy
    check_tests_have_a_purpose(config, goals_count=False)
    best = cheapest(policy)
    if hidden := isinstance(policy, FailureFinding):
        best = cheapest_allowed(policy, best, part.limits)
    if not (planned := intervals_of(config) != ()):
        best = replace(best, interval=math.inf, cost_rate=best.failure_cost_rate)
    if not math.isfinite(best.cost_rate):
        message = _IDLE if best.idle_is_cheaper else "the cost is unbounded at every interval"
        raise InputError(config.fault(("costs",), message))
    interval, current = finite(best.interval), current_interval_of(config)
    searched = (interval or (planned and not best.turning_points)) and not (hidden and part.limits)
    ranges = within(policy, best, SHARES) if searched else []
    exact = policy.exact_cost_rate(np.array([interval])) if interval else None
    return Optimum(
        about=part.about,
        interval=interval,
        cost_rate=best.cost_rate,
        run_to_failure=part.run_to_failure(),
        saving=_saving(best.cost_rate, best.failure_cost_rate),
        reason=None if interval else _why_never(part, best),
        near_optimal=tuple(
            NearOptimal(share, *ends)
            for share, ends in zip(SHARES, ranges, strict=False)
            if any(ends)
        ),
        current_cost_rate=float(policy.cost_rate(np.array([current]))[0]) if current else None,
        exact_cost_rate=None if exact is None else float(exact[0]),
        turning_points=best.turning_points,
        comparison=tuple(_compare(part)) if compare else None,
        warnings=tuple(dict.fromkeys(_warnings(part, best, compare))),
        present_value=best.cost_rate / float(policy.discount) if policy.discount else None,
        availability=float(policy.criteria(np.array([best.interval])).availability[0])
        if hidden
        else None,
        modes=mode_shares(policy, best.interval),
    )


def _saving(cost: float, failure: float) -> float | None:
    return None if math.isinf(failure) else 1 - cost / failure if failure else 0.0


def _why_never(part: Part, best: Cheapest) -> str:
    labels, costs = part.config.labels, part.policy.prices
    if intervals_of(part.config) == ():
        return "The config plans no replacement."
    if isinstance(part.policy, Inspected):
        return "Looking costs more than it saves, at any interval."
    if note := part.wear_note():
        return note
    if part.source.two_modes and part.source.wear_doubt:
        return part.source.wear_doubt
    if turning := best.turning_points:
        return (
            f"The published cost has no minimum: the cost ratio {number(turning.cost_ratio)} is "
            f"not below {number(turning.limit)} (condition 17)."
        )
    if best.dip:
        return (
            f"The cost has a local minimum at {labels.time(best.dip[0], 4)}, but at "
            f"{labels.rate(best.dip[1])} it is dearer than running to failure."
        )
    if costs.preventive >= costs.corrective:
        return "A planned replacement costs at least as much as a failure, so it saves nothing."
    falls = ", before it falls again," if part.policy.life.final_hazard == 0 else ""
    return (
        f"The failure rate does not rise enough{falls} to repay early replacement when a failure "
        f"costs {number(float(costs.corrective / costs.preventive), 3)} times as much."
    )


def _warnings(part: Part, best: Cheapest, compare: bool) -> Iterator[str]:
    config, policy = part.config, part.policy
    yield from part.warnings(t := np.array([best.interval]))
    if best.cost_rate > best.failure_cost_rate:
        yield (
            f"running to failure is cheaper than this local minimum, at "
            f"{config.labels.rate(best.failure_cost_rate)} "
            f"({percent(1 - best.failure_cost_rate / best.cost_rate)} less)."
        )
    if 1 - _SLIGHT < best.cost_rate / best.failure_cost_rate < 1:
        yield f"this saves under {_SLIGHT:.1%}; in practice, running to failure is as good."
    if best.idle_is_cheaper:
        yield f"{_IDLE}; that answer is left out here."
    if config.limits and (reason := exclusions(policy.criteria(t), part.limits)[0]):
        yield f"this optimum breaks the limits: {reason}. `solve` keeps to them."
    if compare:
        others = _comparable(part)
        if policy.has_interval and policy not in others:
            yield "the comparison is for one unit, with exact formulas and no shocks."
        yield from (text for other in others for text in other.warnings(t, config.labels))


def _comparable(part: Part) -> list[Policy]:
    """Each policy for one unit, with only the sections that it cannot do without."""
    config, own, found = part.config, part.policy, []
    if isinstance(own, FailureFinding):
        message = "failure_finding has no alternative to compare: other policies see each failure"
        raise InputError(config.fault(("policy",), message))
    if not config.costs.preventive:
        raise InputError(config.fault(("costs", "preventive"), "missing; a comparison needs it"))
    for kind in (kind for kind in POLICIES.values() if kind.comparable):
        needed = {name for name, (_, is_needed) in kind.sections().items() if is_needed}
        given = {
            n: s for n, s in sections_of(config, kind, part.policy.life).items() if n in needed
        }
        if given.keys() == needed:
            found.append(kind(own.life, own.prices, own.lookahead, own.discount, **given))
        elif kind.lends_section and getattr(config, name := min(needed)):
            own_keys = parameters_of(kind.sections()[name][0]).items()
            keys = listing(key for key, (_, default) in own_keys if default is None)
            raise InputError(config.fault((name,), f"needs {keys} for a comparison"))
    return found


def _compare(part: Part) -> Iterator[PolicyOptimum]:
    """Each policy at its own optimum, against replacing on failure alone."""
    own = part.policy
    failure = float(Age(own.life, own.prices, discount=own.discount).failure_cost_rate())
    for policy in _comparable(part):
        interval, cost = (best := cheapest(policy)).interval, best.cost_rate
        yield PolicyOptimum(
            policy.name, finite(interval), cost, _saving(cost, failure), policy.assumes
        )
    yield PolicyOptimum(FailureOnly.name, None, failure, 0.0, FailureOnly.assumes)
