"""Whether the failure records are good enough to act on: the plan under resampled lifetimes."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from maintplan.decision.costing import Plan
from maintplan.decision.program import GoalProgram
from maintplan.errors import Fault, InfeasibleError, InputError
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import IntervalShare, Uncertainty, finite
from maintplan.life import Lifetime
from maintplan.spelling import option
from maintplan.words import listing, percent

DRAWS = 500
MOST_DRAWS = 100_000
CONFIDENCE = 0.9
TOLERABLE_EXTRA = 0.02  # of the total cost
TOLERABLE_DOUBT = 0.2  # of the draws
TOLERABLE_RISK = 1.25  # times the chance of a stock-out that the service level allows


class _Draw(NamedTuple):
    """The plan kept as it is under one lifetime, beside the one that it would have led to."""

    kept: Plan
    free: Plan | None
    holds: bool
    failure_is_cheaper: bool

    @property
    def extra_cost(self) -> float:
        return max(0.0, self.kept.total_cost - self.free.total_cost) if self.free else 0.0


def assess(
    part: Part, program: GoalProgram, draws: int, seed: int, progress: Callable[[str], None] | None
) -> tuple[Uncertainty, tuple[str, ...]]:
    """How the program's plan fares, and any warnings of the resampling."""
    if not 20 <= draws <= MOST_DRAWS:
        raise InputError(Fault(f"must be from 20 to {MOST_DRAWS:,}, not {draws}", option("draws")))
    if not part.config.lifetime.records:
        message = f"{option('uncertainty')} resamples failure records; give `records` here"
        raise InputError(part.config.fault(("lifetime",), f"{message} in place of parameters"))
    sample, plan, found = part.source.resample(draws, seed), program.plan, []
    for life in sample.lives:
        found.append(_draw(program, life))
        if progress:
            progress(f"solved {len(found):,} of {len(sample.lives):,} resampled lifetimes")

    def mean(value: Callable[[_Draw], float | None]) -> float:
        return float(np.mean([value(draw) or 0.0 for draw in found]))

    wins = Counter(draw.free.age_limit for draw in found if draw.free)
    tail, totals = (1 - CONFIDENCE) / 2, [draw.kept.total_cost for draw in found]
    low, high = np.quantile(totals, [tail, 1 - tail], method="inverted_cdf").tolist()
    stocked = plan.service_level is not None
    result = Uncertainty(
        draws=len(found),
        seed=seed,
        method=sample.method,
        wins=tuple(IntervalShare(finite(t), n / len(found)) for t, n in sorted(wins.items())),
        infeasible_share=mean(lambda draw: draw.free is None),
        plan_holds_share=mean(lambda draw: draw.holds),
        run_to_failure_cheaper_share=mean(lambda draw: draw.failure_is_cheaper),
        confidence=CONFIDENCE,
        total_cost_low=low,
        total_cost_high=high,
        expected_extra_cost=mean(lambda draw: draw.extra_cost),
        good_enough=False,
        verdict="",
        service_level=mean(lambda draw: draw.kept.service_level) if stocked else None,
        fill_rate=mean(lambda draw: draw.kept.fill_rate) if stocked else None,
    )
    pinned = program.interval or program.quantity or not (program.rule or program.terms.doubt)
    by_choice = _draw(program, program.policy.life).extra_cost / plan.total_cost if pinned else 0.0
    doubts = list(_doubts(result, program, by_choice))
    if sample.failed > TOLERABLE_DOUBT * draws:
        doubts.append(f"{percent(sample.failed / draws, 0)} of the draws gave no usable lifetime")
    verdict = _verdict(doubts, result.run_to_failure_cheaper_share, by_choice)
    if part.source.two_modes:
        doubts.append(part.source.two_modes)
        verdict = (
            "One lifetime is not enough to plan on: the records suggest two failure modes, and "
            "these draws do not cover that doubt. See the warning."
        )
    if clash := part.source.clash:
        doubts.append(clash)
        verdict = "The log disagrees with the fit, and these draws do not cover that doubt."
    if part.source.trend_warning:
        doubts.append(part.source.trend_warning)
        verdict = (
            "The records are not fit to plan on as they are: they show a trend, so their lives "
            "are not alike, and more of them would not help. See the warning."
        )
    return replace(result, good_enough=not doubts, verdict=verdict), sample.warnings


def _draw(program: GoalProgram, life: Lifetime) -> _Draw:
    plan, policy = program.plan, replace(program.policy, life=life)
    other = replace(program, policy=policy, solver="direct", interval=None, quantity=None)
    if program.rule or program.terms.doubt:  # a known life needs neither
        t = other.candidates
        other = replace(
            other, intervals=t[t < inf], rule=None, terms=replace(other.terms, doubt=None)
        )
    kept = other.plan_at(plan.age_limit, plan.order_quantity, plan.reorder_point)
    try:
        free = other.plan
    except InfeasibleError:
        free = None
    holds = (
        other.keeps_limits(kept)
        and program.terms.affords(kept.purchase_cost)
        and set(program.missed(replace(kept, score=plan.score))) <= set(program.missed(plan))
    )
    return _Draw(kept, free, bool(holds), other.plan_at(inf).total_cost < kept.total_cost)


def _doubts(found: Uncertainty, program: GoalProgram, by_choice: float) -> Iterator[str]:
    """`by_choice` is the share of the cost that a pin adds, which no records would remove."""
    extra = found.expected_extra_cost / program.plan.total_cost - by_choice
    if extra == math.inf:
        yield "for some likely lifetimes this plan's cost is unbounded"
    elif extra > TOLERABLE_EXTRA:
        yield f"not knowing the lifetime is expected to cost {percent(extra)} extra"
    if (broken := 1 - found.plan_holds_share) > TOLERABLE_DOUBT:
        yield (
            f"in {percent(broken, 0)} of the draws it breaks a limit, the budget or a goal that it "
            "now meets"
        )
    if TOLERABLE_DOUBT < (failure := found.run_to_failure_cheaper_share) < 1 - TOLERABLE_DOUBT:
        yield f"in {percent(failure, 0)} of the draws running to failure is cheaper"
    for name in ("service_level", "fill_rate"):
        reached, wanted = getattr(found, name), getattr(program.terms, name)
        if reached is not None and wanted and 1 - reached > TOLERABLE_RISK * (1 - wanted):
            yield (
                f"over all the draws its stock gives a {name.replace('_', ' ')} of "
                f"{percent(reached)}, not the {percent(wanted)} that is wanted"
            )


def _verdict(doubts: list[str], failure: float, by_choice: float) -> str:
    if doubts:
        text = (
            f"The records do not settle this plan: {listing(doubts)}. Gather more failures, or "
            "leave a margin."
        )
    elif failure > TOLERABLE_DOUBT:
        text = (
            f"The records are good enough to act on, and in {percent(failure, 0)} of the draws "
            "they favour running to failure over this plan."
        )
    else:
        text = (
            "The records are good enough to act on: knowing the lifetime exactly would save under "
            f"{TOLERABLE_EXTRA:.0%}, on average."
        )
    if by_choice > TOLERABLE_EXTRA:
        text += f" Dropping the pinned choice would save {percent(by_choice)}, on today's fit."
    return text
