"""How far a part's records are trusted: the rule for a change, and what the reader must be told."""

import math
from collections.abc import Iterator

from maintplan.decision.change import ChangeRule
from maintplan.errors import InputError
from maintplan.inputs.build import current_interval_of, intervals_of
from maintplan.inputs.config import ChangeOnlyIf, Config
from maintplan.inputs.life_source import SourcedLife
from maintplan.life import Mixture, Weibull
from maintplan.policies import POLICIES, Age, Policy
from maintplan.words import count

BAYES = "`lifetime.estimate: bayes`"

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


def change_rule(config: Config, source: SourcedLife, policy: Policy) -> ChangeRule | None:
    if not _is_ruled(config):
        return None
    wanted, today = config.change_only_if or _USUAL, current_interval_of(config) or math.inf
    if not (fitted := source.fitted):
        return ChangeRule(today, wanted.chance, wanted.saving)
    if isinstance(fitted.life, Mixture):
        message = "needs the doubt in the fit, which a mixture does not give; remove one of them"
        raise InputError(config.fault(("change_only_if",), message))
    in_closed_form = type(policy) is Age and not (policy.discount or policy.shocks)
    return ChangeRule(
        today=today,
        chance=wanted.chance,
        saving=wanted.saving,
        draws=fitted.draws(few=not (in_closed_form and isinstance(fitted.life, Weibull))),
        practice=fitted.watch.practice if policy.shows_ahead else math.inf,
        held=_why_held(source),
        failures=fitted.failures,
    )


def _why_held(source: SourcedLife) -> str | None:
    watch = source.fitted and source.fitted.watch
    if (
        watch
        and watch.stated
        and watch.practice != watch.stated
        and watch.silent
        and not watch.logged
    ):
        return "the log has no job for it, not even the planned ones"
    return "the log disagrees with the fit" if source.clash else None


def cautions(source: SourcedLife) -> Iterator[str]:
    """What must stand under the headline."""
    if not (fitted := source.fitted):
        return
    if clash := source.clash:
        follows = " Stock and costs follow the log." if fitted.follows_log else ""
        yield f"The log disagrees with the fit: {clash}.{follows}"
    if clash and not fitted.posterior:
        yield f"Do not trust these figures; {BAYES} counts silent time, and follows the log."
    elif fitted.is_thin:
        failures = count(fitted.failures, "failure")
        yield f"This rests on only {failures}; {BAYES} allows for the doubt."
