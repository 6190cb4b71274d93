"""The chosen intervals as results, in the plant's own unit and for a year."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from scipy import special

from maintplan.decision.verdict import spread_of
from maintplan.inputs.build import current_interval_of
from maintplan.inputs.exports.configs import Configs
from maintplan.jobs.part.part import Part
from maintplan.jobs.plan.intervals import Choice
from maintplan.jobs.plan.results import ByKind, Strategy
from maintplan.life.arrays import Array
from maintplan.words import HOURS, Labels

_POINTS = 14


def _has_a_baseline(choice: Choice, part: Part) -> bool:
    """Planned jobs at any age have no cost to compare, and nor has mending a part for ever."""
    mended = not part.policy.renewed_by_failure and not current_interval_of(part.config)
    return not (mended or choice.group.practice.origin == "unsteady")


def savings_of(choice: Choice, configs: Configs) -> Array:
    """Equally likely savings in a year. They take the doubt in the jobs' costs too."""
    part, plan, verdict = choice.part, choice.plan, choice.verdict
    if not (part and plan and verdict and verdict.saving and _has_a_baseline(choice, part)):
        return np.zeros(1)
    savings = verdict.savings * part.config.labels.year / part.terms.horizon
    if "costs" in choice.item.stated or len(savings) == 1:
        return savings
    costs, code = configs.plant.costs, choice.item.code
    errors = np.hypot(costs.labour.error[code], costs.downtime.error[code] * choice.group.rate)
    both = part.policy.criteria(
        np.array([plan.age_limit, current_interval_of(part.config) or np.inf])
    )
    jobs = np.diff([both.planned_usage, both.usage - both.planned_usage])[:, 0]
    doubt = np.linalg.norm(errors * jobs) * part.config.units * part.config.labels.year
    return _widened(savings, float(doubt))


def _widened(savings: Array, doubt: float) -> Array:
    """With this standard deviation added. Gains and losses keep their sums, and so the mean and the
    chance stay those that the change was judged by."""
    found = savings * np.exp(
        math.sqrt(math.log1p(doubt**2 / np.mean(savings**2))) * _scores(len(savings))
    )
    for side in (savings > 0, savings < 0):
        if side.any():
            found[side] *= savings[side].sum() / found[side].sum()
    return np.asarray(found)


@cache
def _scores(size: int) -> Array:
    """Evenly spread normal scores, in an order that has nothing to do with the lifetimes'."""
    return np.random.default_rng(0).permutation(special.ndtri((np.arange(size) + 0.5) / size))


def _curve(part: Part, interval: float) -> tuple[tuple[float, float], ...]:
    """Intervals round today's and the new one, in days, with a year's cost at each. The last is
    running to failure."""
    config, policy = part.config, part.policy
    both = [each for each in (interval, config.current_interval) if each and each < math.inf]
    if not both:
        return ()
    t = np.union1d(np.geomspace(0.4 * min(both), 2.5 * max(both), _POINTS), both)
    rates = np.append(policy.cost_rate(t), policy.failure_cost_rate())
    days, yearly = np.append(t, np.inf) / config.daily_running, config.units * config.labels.year
    return tuple(zip(days.tolist(), (rates * yearly).tolist(), strict=True))


def strategy_of(choice: Choice, savings: Array, configs: Configs) -> Strategy:
    item, group, costs = choice.item, choice.group, configs.plant.costs
    today = group.practice.interval
    hours = float(costs.hours.mean[item.code, 0]) if costs.hours.known.any() else None
    practice = Labels(configs.spec.time_unit).interval(today) if today else "today's practice"
    kept = Strategy(
        item=item.name,
        description=item.description,
        criticality=group.criticality or None,
        assets=group.assets,
        pieces=configs.pieces(item, group),
        failures=group.failures,
        planned_jobs=group.planned,
        lifetime=None,
        costs=None,
        downtime=None,
        hours=choice.hours or hours,
        current_interval=today,
        interval=today,
        changed=False,
        saving=0.0,
        saving_low=0.0,
        saving_high=0.0,
        chance=None,
        reason=f"Keep {practice}: {choice.why_not.rstrip('.')}.",
        planned=False,
        cost=None,
    )
    part, plan, verdict = choice.part, choice.plan, choice.verdict
    if not (part and plan and verdict):
        return kept
    config, (low, high, _) = part.config, spread_of(savings)
    hours_each, stops = config.labels.hours, config.downtime

    def in_plant_units(time: float | None) -> float | None:
        return time and float(f"{time * hours_each / HOURS[configs.spec.time_unit]:.12g}")

    return replace(
        kept,
        lifetime=part.source.life.settings,
        costs=ByKind(config.costs.preventive, config.costs.corrective),
        downtime=ByKind(
            *(round(each * hours_each, 6) for each in (stops.preventive, stops.corrective))
        ),
        current_interval=in_plant_units(config.current_interval),
        interval=in_plant_units(plan.interval),
        changed=verdict.changed,
        saving=float(savings.mean()),
        saving_low=low,
        saving_high=high,
        chance=verdict.chance,
        reason=verdict.reason,
        planned=True,
        policy=config.policy,
        curve=_curve(part, plan.age_limit) if verdict.changed else (),
        cost=plan.cost_rate * config.units * part.config.labels.year,
    )
