"""How far a part's records are trusted: the rule for a change, and what the reader must be told."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from maintplan.decision.change import (
    ChangeRule,
    in_closed_form,
    least_harmless,
    may_wear,
    wear_chance,
)
from maintplan.errors import InputError
from maintplan.inputs.build import current_interval_of, intervals_of
from maintplan.inputs.config import ChangeOnlyIf, Config
from maintplan.inputs.life_source import SourcedLife
from maintplan.life import Lifetime, Mixture, Weibull
from maintplan.policies import POLICIES, Policy
from maintplan.words import count, percent

if TYPE_CHECKING:
    from maintplan.inputs.fitted_life import FittedLife

BAYES = "`lifetime.estimate: bayes`"
HIDDEN_WEAR = (
    "More parts fail soon after fitting than one lifetime allows, which hides wear. So no interval "
    "grows, and the savings are less sure than shown. Look at how parts are fitted; or record each "
    "failure's mode, and set `lifetime.by_mode: true`."
)

_CLEAR, _FEWEST_TO_SHOW = 0.8, 10  # the chance of wear, and failures
_USUAL = ChangeOnlyIf.model_construct()


def _is_ruled(config: Config) -> bool:
    """A config that plans no replacement has made the choice itself."""
    asked = config.change_only_if or config.lifetime.estimate == "bayes"
    return bool(asked) and intervals_of(config) != ()


def logged_interval(config: Config, source: SourcedLife) -> float | None:
    """Today's interval, where a rule needs it and only the records show it."""
    if config.current_interval or not (source.fitted and _is_ruled(config)):
        return None
    return source.fitted.watch.recurring if POLICIES[config.policy].shows_ahead else None


def why_steady(config: Config, source: SourcedLife) -> str | None:
    """A warning, where a part that is only ever repaired is to be planned as if it did not wear.

    With any wear its long-run cost is unbounded, so today's practice could not be kept. With none,
    a planned job is all loss; so the chance of wear is both that of a gain and that of no harm.
    """
    posterior, wanted = source.fitted and source.fitted.posterior, config.change_only_if or _USUAL
    if POLICIES[config.policy].renewed_by_failure or config.current_interval or not posterior:
        return None
    if posterior.modes[1:] or not (source.life.wears_out and _is_ruled(config)):
        return None
    chance = 1 - posterior.modes[0].chance_of_shape_below(1)
    if chance >= (needed := least_harmless(wanted.chance) or wanted.chance):
        return None
    return (
        f"wear is only {percent(round(chance, 2), 0)} likely, and a change needs "
        f"{percent(round(needed, 2), 0)}; so the failure rate is taken as constant"
    )


def change_rule(config: Config, source: SourcedLife, policy: Policy) -> ChangeRule | None:
    if not _is_ruled(config):
        return None
    wanted, today = config.change_only_if or _USUAL, current_interval_of(config) or math.inf
    rule = ChangeRule(today, wanted.chance, wanted.saving, without_stock=wanted.counting != "total")
    if not (fitted := source.fitted):
        return rule
    if isinstance(fitted.life, Mixture):
        message = "needs the doubt in the fit, which a mixture does not give; remove one of them"
        raise InputError(config.fault(("change_only_if",), message))
    draws = fitted.draws(few=not (in_closed_form(policy) and isinstance(fitted.life, Weibull)))
    return replace(
        rule,
        draws=draws,
        may_stop=rule.without_stock and _may_run_to_failure(config),
        practice=fitted.watch.practice if policy.shows_ahead else math.inf,
        held=bool(source.clash),
        no_longer=_why_no_longer(fitted, draws),
        failures=fitted.failures,
    )


def _may_run_to_failure(config: Config) -> bool:
    """Whether it is a candidate, and nothing could rule it out."""
    spares = config.spares
    bounds = (spares.budget, spares.max_stock, spares.shelf_life) if spares else ()
    unbounded = not (config.limits or config.goals) and all(each is None for each in bounds)
    return config.prefer == "cost" and unbounded


def _why_no_longer(fitted: "FittedLife", draws: Lifetime) -> str | None:
    if fitted.read.failures_unpriced(fitted.part.name) and (
        fitted.failures < _FEWEST_TO_SHOW or may_wear(draws, fitted.watch.practice)
    ):
        return "the orders do not show what a failure costs in all"
    if _lacks_planned_jobs(fitted, draws):
        return "the log lacks the planned jobs that this calls for"
    return "early failures may hide wear" if fitted.hides_wear else None


def _lacks_planned_jobs(fitted: "FittedLife", draws: Lifetime) -> bool:
    """Whether the log may leave out the jobs of today's interval, which makes lives seem long.
    The times between failures would then look random, so clear wear shows that it does not."""
    watch, cover = fitted.watch, fitted.watch.history.cover
    if not (watch.stated and watch.practice == math.inf and cover and cover.is_a_log):
        return False
    return fitted.failures < _FEWEST_TO_SHOW or wear_chance(draws, watch.stated) < _CLEAR


def cautions(source: SourcedLife) -> Iterator[str]:
    """What must stand under the headline."""
    if not (fitted := source.fitted):
        return
    if clash := source.clash:
        follows = " Stock and costs follow the log." if fitted.follows_log else ""
        yield f"The log disagrees with the fit: {clash}.{follows}"
    if fitted.hides_wear:
        yield HIDDEN_WEAR
    if clash and not fitted.posterior:
        yield f"Do not trust these figures; {BAYES} counts silent time, and follows the log."
    elif fitted.is_thin:
        failures = count(fitted.failures, "failure")
        yield f"This rests on only {failures}; {BAYES} allows for the doubt."
