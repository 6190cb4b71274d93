"""Keeping the previous plan's interval, unless the rule for a change holds against that too."""

import math
from collections.abc import Sequence

import numpy as np

from maintplan.decision.change import ChangeRule
from maintplan.decision.costing import Plan
from maintplan.errors import InfeasibleError, InputError
from maintplan.inputs.build import intervals_of
from maintplan.inputs.exports.configs import Configs
from maintplan.jobs.part.part import Part
from maintplan.jobs.plan.intervals import Choice, judged
from maintplan.words import HOURS, percent

_STAYS = "it is the previous plan's, and no other is clearly better"


def hold_steady(choices: Sequence[Choice], configs: Configs) -> None:
    """Gives each the previous interval, or else says why it has `moved`."""
    for choice in choices:
        part, plan, earlier = choice.part, choice.plan, choice.group.earlier
        if not (part and plan and earlier):
            continue
        before = (earlier.interval or math.inf) * HOURS[configs.spec.time_unit]
        if math.isclose(before := before / part.config.labels.hours, plan.age_limit, rel_tol=1e-8):
            continue
        if choice.pinned:
            choice.moved = "the planner has fixed it"
            continue
        before = _as_a_candidate(part, before)
        if not (kept := _plan_at(choice, part, before)):
            choice.moved = "the earlier one is no longer allowed"
        elif len(missed := part.program().missed(kept)) > len(choice.missed):
            choice.moved = "it meets more of the goals"
        elif chance := _chance_of_paying(part, before, plan.age_limit, configs):
            likely = "almost sure" if chance > 0.99 else f"{percent(chance, 0)} likely"
            choice.moved = f"it is {likely} to pay against the earlier one"
        else:
            choice.plan, choice.missed, choice.verdict = kept, missed, judged(part, before, _STAYS)


def _as_a_candidate(part: Part, interval: float) -> float:
    """Without the rounding that saving it has added."""
    known = (*(intervals_of(part.config) or ()), part.config.current_interval or math.inf)
    return next((each for each in known if math.isclose(each, interval, rel_tol=1e-8)), interval)


def _plan_at(choice: Choice, part: Part, interval: float) -> Plan | None:
    given = intervals_of(part.config)
    is_stated = given == () or (given and "intervals" in choice.item.stated)
    if is_stated and interval not in (*(given or ()), math.inf, part.config.current_interval):
        return None
    try:
        return part.program(interval=interval).plan
    except (InfeasibleError, InputError):
        return None


def _chance_of_paying(part: Part, before: float, now: float, configs: Configs) -> float | None:
    """None unless the change from one interval to the other is likely enough to pay."""
    wanted, terms = part.config.change_only_if or configs.spec.change_only_if, part.terms
    draws, t = part.rule.draws if part.rule else None, np.array([now, before])
    rule = ChangeRule(before, wanted.chance, wanted.saving, draws, held=bool(part.source.clash))
    odds = rule.odds(part.policy, terms, t)
    cost = part.policy.criteria(t).cost_rate * terms.units * terms.horizon
    if odds.hurdles.stop(cost, cost[1])[0]:
        return None
    return float(np.mean(cost[1] - cost[0] + odds.surplus[:, 0] > 0))
