"""How the plan moves when each main input is wrong by a fifth."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from math import inf
from typing import Any

from maintplan.decision.costing import Plan
from maintplan.decision.program import GoalProgram
from maintplan.errors import InfeasibleError, InputError
from maintplan.life import CompetingModes, Lifetime, Mixture
from maintplan.policies.inspected import Inspected

CHANGE = 0.2
_PRICES = {"Failure cost": "corrective", "Planned cost": "preventive"}
_CHECKS = {
    "Inspection cost": "cost",
    "Warning time": "warning_time",
    "Cost of a hidden failure": "undetected_cost",
}
_TERMS = {
    "Order cost": "order_cost",
    "Holding cost": "holding_cost",
    "Lead time": "lead_time",
    "Stock-out cost": "stockout_cost",
}


@dataclass(frozen=True)
class Sensitivity:
    """The plans with one input lower and higher by CHANGE; None where there is no plan."""

    name: str
    lower: Plan | None
    higher: Plan | None


def sensitivities(program: GoalProgram) -> Iterator[Sensitivity]:
    lower, higher = (dict(_variations(program, 1 + change)) for change in (-CHANGE, CHANGE))
    for name in lower:
        yield Sensitivity(name, _plan(lower[name]), _plan(higher[name]))


def _variations(program: GoalProgram, factor: float) -> Iterator[tuple[str, GoalProgram]]:
    policy, life = program.policy, program.policy.life

    def varied(life: Lifetime) -> dict[str, Lifetime]:
        reshaped = {f"Lifetime {key}": other for key, other in _reshaped(life, factor)}
        return {"Mean life": life.stretched(factor), **reshaped}

    rule = program.rule
    draws = varied(rule.draws) if rule and rule.draws else {}
    for name, other in varied(life).items():
        moved = rule and replace(rule, draws=draws.get(name))
        yield name, replace(program, policy=replace(policy, life=other), rule=moved)
    for name, key in _PRICES.items():
        prices = replace(policy.prices, **{key: getattr(policy.prices, key) * factor})
        if key == "corrective" or (len(program.intervals) and policy.replaces_early):
            yield name, replace(program, policy=replace(policy, prices=prices))
    if isinstance(policy, Inspected):
        for name, key in _CHECKS.items():
            if given := getattr(policy.inspection, key, None):
                check = replace(policy.inspection, **{key: _scaled(given, factor)})
                yield name, replace(program, policy=replace(policy, inspection=check))
    for name, key in _TERMS.items():
        if value := getattr(program.terms, key):
            terms = replace(program.terms, **{key: value * factor})
            if key == "lead_time" and terms.lead_times:
                terms = replace(terms, lead_times=terms.lead_times.stretched(factor))
            yield name, replace(program, terms=terms)


def _scaled(given: Any, factor: float) -> Any:
    if isinstance(given, tuple):
        return tuple(_scaled(each, factor) for each in given)
    return given.stretched(factor) if isinstance(given, Lifetime) else given * factor


def _reshaped(life: Lifetime, factor: float) -> Iterator[tuple[str, Lifetime]]:
    """The life with its spread changed and its mean kept; or with one mode's or population's."""
    for key in (field.name for field in fields(life) if field.name in ("shape", "sigma", "sd")):
        other = replace(life, **{key: getattr(life, key) * factor})
        yield key, other.stretched(life.mean / other.mean)
    if isinstance(life, CompetingModes | Mixture):
        for n, own in enumerate(life.lives):
            name = life.names[n] if isinstance(life, CompetingModes) else f"population {n + 1}"
            for key, other in _reshaped(own, factor):
                lives = (*life.lives[:n], other, *life.lives[n + 1 :])
                yield f"{key} of {name}", replace(life, lives=lives)


def _plan(program: GoalProgram) -> Plan | None:
    try:
        return (
            replace(program, solver="direct").plan if 0 < program.policy.life.mean < inf else None
        )
    except (InfeasibleError, InputError):
        return None
