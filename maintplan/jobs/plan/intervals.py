"""An interval for each item and criticality, by the same program as for one part."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from maintplan.decision.change import ChangeRule
from maintplan.decision.costing import Plan
from maintplan.decision.verdict import Verdict, Weighed, verdict_on
from maintplan.errors import Fault, InfeasibleError, InputError
from maintplan.inputs.build import check_tests_have_a_purpose, current_interval_of, intervals_of
from maintplan.inputs.config import Config
from maintplan.inputs.exports.configs import Configs, NotPlannedError
from maintplan.inputs.exports.plant import Group, PlantItem
from maintplan.inputs.exports.records import PlantRecords
from maintplan.inputs.fitted_life import FittedLife, pooled_life
from maintplan.inputs.life_source import SourcedLife, resolve
from maintplan.inputs.lifetime import Stated
from maintplan.inputs.parts.defaults import Settings
from maintplan.jobs.part.part import Part
from maintplan.jobs.plant.by_lifetime import by_cost, options_of
from maintplan.words import count

_DECIDING = ("interval", "intervals", "lifetime", "limits", "goals")


@dataclass
class Choice:
    """A group's way to its interval. One that has no `plan` keeps today's practice, for the reason
    `why_not`. `pinned` is an interval that `parts` states, and `missed` are goals. The plan's
    stock rule is not the item's, and may be only a bound. `moved` says why the interval is not the
    previous plan's."""

    item: PlantItem
    group: Group
    settings: Settings | None = None
    part: Part | None = None
    pinned: float | None = None
    hours: float | None = None
    plan: Plan | None = None
    verdict: Verdict | None = None
    why_not: str = ""
    missed: tuple[str, ...] = ()
    moved: str = ""


def prepared(
    configs: Configs, items: Sequence[PlantItem], records: PlantRecords | None
) -> list[Choice]:
    """Each group with its config and its lifetime. Raises InputError for what `parts` states."""
    choices, faults = list[Choice](), list[Fault]()
    for item in items:
        try:
            choices += _choices_of(item, configs, records)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*dict.fromkeys(faults))
    return choices


def _choices_of(
    item: PlantItem, configs: Configs, records: PlantRecords | None
) -> Iterator[Choice]:
    if not (item.watch or item.stated_in("lifetime")):
        configs.check_stock_only(item)
        return
    source = None
    for group in item.groups:
        choice = Choice(item, group)
        try:
            choice.settings = configs.settings(item, group)
            config = configs.config(item, choice.settings)
            choice.pinned = configs.own_value(item, "interval", config)
            choice.hours = configs.own_value(item, "hours", config)
            if group.practice.origin == "unsteady" and item.stated.keys().isdisjoint(_DECIDING):
                jobs = count(sum(each.planned for each in item.groups), "planned job")
                raise NotPlannedError(f"its {jobs} came at no steady age")
            if choice.pinned and choice.pinned < math.inf and intervals_of(config) == ():
                raise InputError(
                    Fault("contradicts running to failure; remove one", key="interval")
                )
            source = source or _lifetime(item, config, configs, records)
            check_tests_have_a_purpose(config)
            choice.part = Part.with_life(config, source)
            _ = choice.part.rule  # so that a fault in it is this item's
        except NotPlannedError as error:
            choice.why_not = str(error)
        except InputError as error:
            raise _in_parts(error, item, configs) from None
        yield choice


def _lifetime(
    item: PlantItem, config: Config, configs: Configs, records: PlantRecords | None
) -> SourcedLife:
    if not (item.watch and configs.from_the_plant(item)):
        units = None if item.groups[1:] else config.units
        return resolve(config.lifetime, Stated(units=units, interval=config.current_interval))
    if pooled := pooled_life(config.lifetime, records, item.name):
        fitted = FittedLife.of(pooled, config.lifetime)  # with no words on it, which take long
        return SourcedLife(fitted.life, fitted=fitted)
    try:
        return resolve(config.lifetime, Stated(item.watch.history, records=records))
    except InputError as error:  # too few failures, under maximum likelihood
        raise NotPlannedError(f"of lives from a known start, {error.faults[0].message}") from None


def _in_parts(error: InputError, item: PlantItem, configs: Configs) -> InputError:
    """Faults that name only a key of the part's config are placed in plant.yaml."""
    return InputError(
        *(
            fault
            if fault.place
            else configs.fault(item, tuple(fault.key.split(".")), fault.message)
            for fault in error.faults
        )
    )


def choose(choices: Sequence[Choice]) -> None:
    """Give each its plan. Those that go by cost alone are costed together."""
    plain = []
    for choice in choices:
        if part := choice.part:
            config = part.config
            if choice.pinned or config.goals or config.prefer != "cost" or not part.rule:
                _by_program(choice, part)
            else:
                plain.append((choice, part))
    if plain:
        _by_cost(plain)


def _by_cost(pairs: Sequence[tuple[Choice, Part]]) -> None:
    options, reasons = options_of([part for _, part in pairs], None, lambda _: None, to_choose=True)
    for index, why in reasons.items():
        pairs[index][0].why_not = why
    pairs = [pair for index, pair in enumerate(pairs) if index not in reasons]
    if pairs:
        rows = np.flatnonzero(options.allowed)
        best = rows[options.knapsack(rows).cheapest()]
        found = by_cost([part for _, part in pairs], options, best, best)
        for (choice, _), chosen in zip(pairs, found, strict=True):
            choice.plan, choice.verdict = chosen.plan, chosen.verdict


def _by_program(choice: Choice, part: Part) -> None:
    program = part.program(interval=choice.pinned)
    try:
        choice.plan = plan = program.plan
    except (InfeasibleError, InputError) as error:
        choice.why_not = str(error)
        return
    choice.missed = program.missed(plan)
    if program.rule and program.rule.without_stock and not choice.pinned:
        choice.verdict = program.verdict
    else:
        by_goals = part.config.goals and not choice.pinned
        why = "that meets the goals best" if by_goals else "the planner has fixed it"
        choice.verdict = judged(part, plan.age_limit, why)


def judged(part: Part, interval: float, why: str) -> Verdict:
    """What an interval that was chosen for another reason saves in maintenance."""
    today, terms = current_interval_of(part.config) or math.inf, part.terms
    fitted, draws = part.source.fitted, None
    if part.rule:
        draws = part.rule.draws
    elif fitted and fitted.posterior:
        draws = fitted.draws(few=True)
    t = np.array([interval, today])
    cost = part.policy.criteria(t).cost_rate * terms.units * terms.horizon
    odds = ChangeRule(today, None, 0.0, draws).odds(part.policy, terms, t)
    weighed = Weighed(odds, cost, np.full(2, True), 0, float(cost[1]), why)
    return verdict_on(weighed, part.policy, part.config.labels)
