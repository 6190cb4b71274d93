"""What a plan saves over today's practice, how sure that is, and the reason in one sentence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from maintplan.decision.change import STEP, ChangeRule, Odds
from maintplan.decision.costing import Plan
from maintplan.life.arrays import Array, Mask, ignore_float_errors
from maintplan.policies.base import Policy
from maintplan.stock.terms import SupplyTerms
from maintplan.words import Labels, count, percent

_RANGE = (0.05, 0.95)
_NOTHING = 5e-4  # of today's cost
_SUMS = 2330  # draws of a list's total
_SHARED = 0.5  # of the variance of a long list's total; measured on generated plants


@dataclass(frozen=True)
class Verdict:
    """`saving` is the mean of the equally likely `savings` over the horizon, and `saving_low` to
    `saving_high` their middle 90%; they are 0 where the practice is kept, and None where a cost is
    unbounded. `chance` is that the change pays; or else that the cheapest other interval would."""

    changed: bool
    reason: str
    saving: float | None = 0.0
    saving_low: float | None = 0.0
    saving_high: float | None = 0.0
    chance: float | None = None
    savings: Array = field(default_factory=lambda: np.zeros(1), repr=False, compare=False)

    @property
    def figures(self) -> dict[str, Any]:
        """As the fields of a result."""
        return {name: value for name, value in vars(self).items() if name != "savings"}


def spread_of(savings: Array) -> tuple[float, float, float]:
    """The ends of the middle 90%, and the chance of any saving."""
    size = len(savings)  # each stands at the middle of its share (Hazen's rule)
    low, high = np.interp(_RANGE, (np.arange(size) + 0.5) / size, np.sort(savings)).tolist()
    return low, high, int(np.count_nonzero(savings > 0)) / size


def range_of_total(saving: float, verdicts: Sequence[Verdict]) -> dict[str, Any]:
    """As the fields of a result. What the verdicts do not account for counts as certain."""
    if not verdicts:
        return {}
    found = spread_of(saving + _summed(verdicts))
    return dict(zip(("saving_low", "saving_high", "chance"), found, strict=True))


def _summed(verdicts: Sequence[Verdict]) -> Array:
    """Draws of several parts' savings together, less their mean. Their own doubts partly cancel.
    That in the prior which they share does not, and adds more the more parts matter."""
    random, total = np.random.default_rng(0), np.zeros(_SUMS)
    unsure = [each.savings for each in verdicts if np.ptp(each.savings)]
    if not unsure:
        return total
    for savings in unsure:
        total += random.permutation(np.resize(savings, _SUMS))
    spreads = np.array([savings.std() for savings in unsure])
    shared = _SHARED * (1 - spreads @ spreads / spreads.sum() ** 2)
    return np.asarray((total - total.mean()) * math.sqrt(1 + shared))


class Weighed(NamedTuple):
    """A part's options: their `total` costs, those that are `open` to it, and the `chosen` one.
    `today` is the cost of today's practice, and `forced` why that is not open, if it is not."""

    odds: Odds
    total: Array
    open: Mask
    chosen: int
    today: float
    forced: str | None = None


@ignore_float_errors
def verdict_on(options: Weighed, policy: Policy, labels: Labels) -> Verdict:
    odds, rule, words = options.odds, options.odds.rule, _Words(policy, labels)
    is_today, row = rule.is_today(odds.intervals), options.chosen
    if is_today[row]:
        why, chance = _why_kept(options, options.open & ~is_today, words)
        return Verdict(False, f"Keep {words.named(rule.today)}: {why}.", chance=chance)
    to = odds.intervals[row]
    change = "Start" if math.isinf(rule.today) else f"Change from {words.named(rule.today)} to"
    change += f" {words.beside(to, rule.today)}"
    savings = options.today - options.total[row] + odds.surplus[:, row]
    if not (np.isfinite(savings).all() and options.today > 0):
        why = options.forced or "one of the two has no long-run cost to compare"
        return Verdict(True, f"{change}: {why}.", None, None, None)
    low, high, chance = spread_of(savings)
    why = options.forced or _why_changed(options, chance)
    return Verdict(True, f"{change}: {why}.", float(savings.mean()), low, high, chance, savings)


def why_not_today(today: Plan, terms: SupplyTerms, rule: ChangeRule) -> str:
    """Why a part's own constraints do not leave it today's plan."""
    if rule.off_dates:
        return "today's interval does not fit the shutdowns"
    if not math.isfinite(today.total_cost):
        return "today's cost grows without bound"
    broken = "a limit" if terms.affords(today.purchase_cost) else "the budget"
    return f"today's practice breaks {broken}"


class _Words(NamedTuple):
    policy: Policy
    labels: Labels

    def named(self, interval: float) -> str:
        return self.labels.interval(interval) if interval < math.inf else self.policy.doing_nothing

    def beside(self, interval: float, today: float) -> str:
        """Without the unit, where today's interval has just given it."""
        if math.isinf(today):
            verb = "replacing" if self.policy.shows_ahead else "looking"
            return f"{verb} every {self.named(interval)}"
        if math.isinf(interval) or self.labels.usage:
            return self.named(interval)
        return self.named(interval).partition(" ")[0]


def _why_changed(options: Weighed, chance: float) -> str:
    rule, row = options.odds.rule, options.chosen
    if rule.chance is None:
        return "that meets the goals best"
    if rule.draws is None:
        return f"it saves {percent(1 - options.total[row] / options.today)}"
    likely = "almost sure" if chance > 0.99 else f"{percent(chance, 0)} likely"
    at_the_cap = math.isclose(options.odds.intervals[row], STEP * rule.practice)
    step = ", and an interval at most doubles in one step"
    return f"it is {likely} to pay" + step * (at_the_cap and rule.longest < math.inf)


def _why_kept(options: Weighed, others: Mask, words: _Words) -> tuple[str, float | None]:
    odds, rule = options.odds, options.odds.rule
    if options.forced:
        return options.forced, None
    if rule.no_longer and rule.today < math.inf:
        return f"{rule.no_longer}, so a longer one cannot be judged", None
    if rule.held:
        return "the log disagrees with the fit, so no change can be judged", None
    if rule.chance is None:
        return "that meets the goals best", None
    if not others.any():
        return "no other interval is allowed", None
    row = int(np.where(others, options.total, np.inf).argmin())
    t, saving = odds.intervals[row], options.today - options.total[row]
    rival, chance = words.beside(t, rule.today), float(np.mean(saving + odds.surplus[:, row] > 0))
    if not saving > _NOTHING * options.today:
        other = "other interval" if rule.today < math.inf else "interval"
        return f"no {other} is likely to be cheaper", chance
    if not odds.hurdles.stop(options.total, options.today)[row]:
        if rule.without_stock:
            return f"with the cost of its stock, {rival} is no better", chance
        return f"it ranks best, though {rival} would probably cost less", chance
    if (share := saving / options.today) < rule.saving:
        return f"{rival} would save only {percent(share)}", chance
    claim = "is safe" if t > rule.today else "would pay"
    if chance >= rule.chance and t < rule.today:
        claim = "is worth the risk"
    return f"{_records(rule)} cannot show that {rival} {claim}", chance


def _records(rule: ChangeRule) -> str:
    return count(rule.failures, "failure") if rule.failures else "records with no failure"
