"""One part's estimates, ranked, with the one to plan with and the warnings about it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from maintplan.fitting import mixture
from maintplan.fitting.bayes.estimate import BayesEstimate
from maintplan.fitting.bayes.evidence import Evidence
from maintplan.fitting.bayes.posterior import Posterior
from maintplan.fitting.curve import EmpiricalCurve, kaplan_meier
from maintplan.fitting.estimate import (
    AnyEstimate,
    LifeEstimate,
    NoEstimateError,
    beats_random_failure,
    estimate,
    fix_the_shape,
    search_together,
    unfit_for_plans,
)
from maintplan.fitting.extended import ExtendedEstimate
from maintplan.fitting.likelihood import FAMILIES, Sample
from maintplan.fitting.location import estimate_location
from maintplan.fitting.modes import ModesEstimate, estimate_modes
from maintplan.fitting.observations import Observations
from maintplan.fitting.result import NotFitted
from maintplan.fitting.signs import Sign, bend, differing_modes
from maintplan.fitting.trend import Trend, trend_of
from maintplan.fitting.warnings import ENOUGH_FAILURES, fit_warnings
from maintplan.fitting.wording import title
from maintplan.spelling import option
from maintplan.words import Labels, listing


@dataclass(frozen=True)
class FitChoices:
    """What to fit: one distribution, or all for "best". A fixed `shape` or a fitted `location`
    means the Weibull. With `by_mode`, each failure mode has its own fit."""

    distribution: str = "best"
    shape: float | None = None
    location: bool = False
    by_mode: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(FAMILIES) if self.distribution == "best" else (self.distribution,)


@dataclass(frozen=True, eq=False)
class RankedFits:
    """`estimates` are best first. `chosen` is the best that a plan can use.

    `sign` suggests that it is one lifetime where there should be two.
    """

    sample: Sample
    choices: FitChoices
    estimates: tuple[AnyEstimate, ...]
    not_fitted: tuple[NotFitted, ...]
    chosen: AnyEstimate | None
    curve: EmpiricalCurve | None
    warnings: tuple[str, ...]
    trend: Trend | None
    sign: Sign | None


def rank(
    seen: Observations, choices: FitChoices, units: Labels, confidence: float = 0.95
) -> RankedFits:
    return rank_each([seen], choices, units, confidence)[0]


def rank_each(
    parts: Sequence[Observations], choices: FitChoices, units: Labels, confidence: float
) -> list[RankedFits]:
    """For repaired units "best" means the Weibull, which is there the power law."""
    power_law = choices.distribution == "best" and any(seen.repaired for seen in parts)
    if choices.shape or choices.location or power_law:
        choices = replace(choices, distribution="weibull")
    samples = list(map(Sample.of, parts))
    for name in () if choices.by_mode else choices.names:
        search_together(name, samples, choices.shape)
    return [_ranked(sample, choices, units, confidence) for sample in samples]


def rank_posteriors(
    parts: Sequence[tuple[Posterior, Evidence, Observations, Labels]],
) -> list[RankedFits]:
    """A Bayesian estimate has no rival. The observations are the lives of known age, in order; with
    enough failures, they are searched for a trend and for a second mode as any others are."""
    samples = [Sample.of(seen) for _, _, seen, _ in parts]
    search_together(
        "weibull", (s for s in samples if s.observations.failures >= ENOUGH_FAILURES), None
    )
    return [
        _unrivalled(BayesEstimate(Sample.of(evidence.stretches), posterior), known, units)
        for (posterior, evidence, _, units), known in zip(parts, samples, strict=True)
    ]


def unexamined(posterior: Posterior, evidence: Evidence) -> RankedFits:
    """The estimate alone."""
    fitted = BayesEstimate(evidence.sample, posterior)
    return RankedFits(
        fitted.sample, FitChoices("weibull"), (fitted,), (), fitted, None, (), None, None
    )


def _unrivalled(fitted: BayesEstimate, known: Sample, units: Labels) -> RankedFits:
    seen = known.observations
    curve = kaplan_meier(known) if seen.failures else None
    trend = sign = None
    if curve and seen.failures >= ENOUGH_FAILURES:
        trend = trend_of(known)
        with suppress(NoEstimateError):
            weibull = estimate("weibull", known)
            sign = None if fitted.each_mode else _sign(weibull, weibull, curve, units)
    warnings = (sign.warning,) if sign else ()
    choices = FitChoices("weibull")
    return RankedFits(fitted.sample, choices, (fitted,), (), fitted, curve, warnings, trend, sign)


def _ranked(sample: Sample, choices: FitChoices, units: Labels, confidence: float) -> RankedFits:
    estimates, not_fitted, warnings = _estimates(sample, choices)
    estimates.sort(key=lambda fitted: fitted.order)
    chosen = next((e for e in estimates if not unfit_for_plans(e.life)), None)
    curve = kaplan_meier(sample) if estimates else None
    warnings += [*_failures_to_fit(not_fitted), *_passed_over(estimates, chosen)]
    weibull = next(
        (e for e in estimates if isinstance(e, LifeEstimate) and e.distribution == "weibull"), None
    )
    # AICc shuns a second parameter in a handful of lives, even where its bounds exclude 1.
    at_random = chosen is not None and chosen.distribution == "exponential"
    if (
        at_random
        and weibull
        and not unfit_for_plans(weibull.life)
        and beats_random_failure(weibull, confidence)
    ):
        chosen = weibull
    sign = None
    if chosen and curve:
        sign = _sign(chosen, weibull, curve, units)
        warnings += [sign.warning] if sign else []
        warnings += chosen.warnings if isinstance(chosen, ExtendedEstimate) else ()
        warnings += fit_warnings(chosen, curve, units)
    return RankedFits(
        sample,
        choices,
        tuple(estimates),
        tuple(not_fitted),
        chosen,
        curve,
        tuple(warnings),
        trend_of(sample),
        sign,
    )


def _estimates(
    sample: Sample, choices: FitChoices
) -> tuple[list[AnyEstimate], list[NotFitted], list[str]]:
    """With a warning where modes or a location cannot be had, and a plain fit stands in."""
    instead = []
    try:
        if choices.by_mode:
            return [estimate_modes(sample, choices.names)], [], []
        if choices.location:
            return [estimate_location(sample)], [], []
    except NoEstimateError as error:
        lost = "all failures are fitted as one" if choices.by_mode else "the location is kept at 0"
        instead = [f"{lost}: {error}"]
    estimates: list[AnyEstimate] = []
    not_fitted = []
    for name in choices.names:
        try:
            if name == mixture.NAME:
                estimates.append(mixture.estimate_mixture(sample))
            else:
                estimates.append(estimate(name, sample, choices.shape))
        except NoEstimateError as error:
            not_fitted.append(NotFitted(name, str(error)))
    return estimates, not_fitted, instead if estimates else []


def _sign(
    chosen: AnyEstimate, weibull: LifeEstimate | None, curve: EmpiricalCurve, units: Labels
) -> Sign | None:
    if isinstance(chosen, ModesEstimate):
        return None
    sign = differing_modes(chosen.seen, units)
    if sign or isinstance(chosen, ExtendedEstimate):
        return sign
    try:
        return bend(weibull or estimate("weibull", chosen.sample), curve)
    except NoEstimateError:
        return None


def _failures_to_fit(not_fitted: list[NotFitted]) -> Iterator[str]:
    for reason in dict.fromkeys(n.reason for n in not_fitted):
        names = [title(n.distribution) for n in not_fitted if n.reason == reason]
        which = "" if len(names) == len(FAMILIES) else f" for {listing(names, 'or')}"
        yield f"no finite estimate{which}: {reason}"


def _passed_over(estimates: list[AnyEstimate], chosen: AnyEstimate | None) -> Iterator[str]:
    for fitted in estimates[: estimates.index(chosen) if chosen else None]:
        remedy = (
            f"the {title(chosen.distribution)} fit is used instead"
            if chosen
            else f"choose another {option('distribution')}, or {fix_the_shape()}"
        )
        name, problem = title(fitted.distribution), unfit_for_plans(fitted.life)
        yield f"the {name} fit {problem}, so no plan can use it; {remedy}"
