"""A ranking as a result: bounds, mean life, B10, and whether the part wears out."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from maintplan.fitting.estimate import (
    AnyEstimate,
    LifeEstimate,
    NoEstimateError,
    estimate,
    unfit_for_plans,
)
from maintplan.fitting.extended import ExtendedEstimate
from maintplan.fitting.likelihood import Sample
from maintplan.fitting.location import LocatedEstimate
from maintplan.fitting.mixture import MixtureEstimate
from maintplan.fitting.observations import Observations
from maintplan.fitting.peaks import Cloud, Linearised
from maintplan.fitting.ranking import FitChoices, RankedFits, rank
from maintplan.fitting.region import Contour, contour, contours, method_for
from maintplan.fitting.result import Fit, PartFit, Wear
from maintplan.fitting.wear import verdict, wear_of, wear_of_mixture, wear_of_modes
from maintplan.life.arrays import ignore_float_errors
from maintplan.spelling import option
from maintplan.words import Labels, flow_yaml, number

_BARE = re.compile(r"(?i)(?!(null|true|false|yes|no|on|off)$)[^\W\d]\w*( \w+)*")  # in YAML


def trend_warning(ranking: RankedFits) -> str | None:
    """Why one lifetime misleads where failures have a trend. A power law describes the trend."""
    trend = ranking.trend
    if trend is None or trend.direction == "none" or ranking.sample.observations.repaired:
        return None
    words = trend.in_words()
    return (
        f"{words[0].lower()}{words[1:]}, so one lifetime misjudges the next part. If a repair "
        f"leaves the machine as old as it was, give {option('repaired', True)}; if something "
        f"changed, fit only the time after it ({option('since')}, where there are dates)"
    )


def fit_lives(
    seen: Observations,
    distribution: str | None = None,
    shape: float | None = None,
    confidence: float = 0.95,
    *,
    location: bool = False,
    by_mode: bool = False,
) -> PartFit:
    """Fit a distribution, all five, or a Weibull of given `shape`, with bounds at `confidence`.

    `location` fits a Weibull's location too. `by_mode` fits each of `seen.mode` on its own, as a
    Weibull unless a distribution is named.
    """
    usual = "weibull" if by_mode else "best"
    choices = FitChoices(distribution or usual, shape, location, by_mode)
    return summarise([(None, rank(seen, choices, Labels(), confidence))], confidence)[0]


def summarise(parts: Sequence[tuple[str | None, RankedFits]], confidence: float) -> list[PartFit]:
    """Each named ranking with its bounds. Many at once take far less time than one by one."""
    estimates = (fitted for _, ranking in parts for fitted in ranking.estimates)
    rings = contours((e for e in estimates if isinstance(e, LifeEstimate)), confidence)
    return [
        _part_fit(
            part,
            ranking,
            {e: _fit(part, e, confidence, rings) for e in ranking.estimates},
            confidence,
        )
        for part, ranking in parts
    ]


def _part_fit(
    part: str | None, ranking: RankedFits, fits: dict[AnyEstimate, Fit], confidence: float
) -> PartFit:
    seen, best = ranking.sample.observations, ranking.chosen
    if ranking.choices.location:  # so that it is there to be read, even where it was kept at 0
        fits = {e: replace(f, parameters=f.parameters | _location(f)) for e, f in fits.items()}
    chosen, failures = fits[best] if best else None, None
    if best and (modes := best.each_mode):
        line = fits.pop(best).lifetime_line
        for name, own in modes.items():
            fits[own] = replace(_fit(part, own, confidence), mode=name, lifetime_line=line)
        failures = {name: own.seen.failures for name, own in modes.items()}
    wear, words = verdict(ranking, *_wear(ranking, fits, confidence))
    warnings = ranking.warnings
    if warning := trend_warning(ranking):
        warnings = (warning, *warnings)
    if wear == "wears_out" and chosen and chosen.distribution == "exponential":
        warnings += (
            "the exponential fit has no wear-out, though the Weibull shape shows some; to plan on "
            f"wear, use {option('distribution', 'weibull')}",
        )
    return PartFit(
        part=part,
        failures=seen.failures,
        interval_failures=seen.interval_failures,
        suspensions=seen.suspensions,
        late_entries=seen.late_entries,
        oldest_age=seen.oldest,
        fits=tuple(fits.values()),
        not_fitted=ranking.not_fitted,
        chosen=chosen,
        wear=wear,
        verdict=words,
        warnings=warnings,
        curve=ranking.curve,
        trend=ranking.trend,
        repaired=seen.repaired,
        mode_failures=failures,
        two_modes=ranking.sign.finding if ranking.sign else None,
    )


def _location(fit: Fit) -> dict[str, float]:
    return {"location": fit.life.location}


@ignore_float_errors
def _fit(
    part: str | None,
    fitted: AnyEstimate,
    confidence: float,
    known: Mapping[LifeEstimate, Contour] | None = None,
) -> Fit:
    life = fitted.life
    ring: Contour | Cloud | Linearised
    if isinstance(fitted, ExtendedEstimate):
        ring, method = fitted.region(special.ndtri((1 + confidence) / 2)), fitted.method
        free = fitted.fitted_parameters(ring.lives)
    else:
        assert isinstance(fitted, LifeEstimate)
        ring, method = known[fitted] if known else contour(fitted, confidence), method_for(fitted)
        names = (name for name in life.parameters if not (fitted.shape and name == "shape"))
        free = {name: getattr(ring.lives, name) for name in names}
    bounds = {name: ring.bounds(np.asarray(values), name != "mu") for name, values in free.items()}
    if "share1" in bounds:
        bounds["share1"] = bounds["share1"][0], min(bounds["share1"][1] or 1.0, 1.0)
    return Fit(
        part=part,
        distribution=fitted.distribution,
        parameters=fitted.parameters,
        log_likelihood=fitted.height,
        aicc=fitted.aicc,
        bounds=bounds,
        bounds_method=method,
        mean_life=float(life.mean),
        mean_life_bounds=ring.bounds(np.asarray(ring.lives.mean)),
        b10=float(life.quantile(0.1)),
        b10_bounds=ring.bounds(ring.lives.quantile(0.1)),
        lifetime_line=None
        if unfit_for_plans(life)
        else f"lifetime: {flow_yaml(life.settings, _scalar)}",
        life=life,
        _contour=ring,
    )


def _scalar(value: Any) -> str:
    if not isinstance(value, str):
        return f"{value:.7g}"
    return (
        value if _BARE.fullmatch(value) else json.dumps(value, ensure_ascii=not value.isprintable())
    )


def _wear(ranking: RankedFits, fits: dict[AnyEstimate, Fit], confidence: float) -> tuple[Wear, str]:
    """A plain Weibull's shape is the test of wear, unless the records support a richer fit."""

    def weibull(sample: Sample) -> Fit | None:
        for fitted, fit in fits.items():
            if fitted.sample is sample and fitted.distribution == "weibull" and fitted.free < 3:
                return fit
        try:
            return _fit(None, estimate("weibull", sample), confidence)
        except NoEstimateError:
            return None

    if modes := ranking.chosen and ranking.chosen.each_mode:
        own = {n: weibull(e.sample) if e.seen.failures > 2 else None for n, e in modes.items()}
        return wear_of_modes(own, confidence)
    match ranking.chosen:
        case MixtureEstimate(supported=True) as mixed:
            return wear_of_mixture(fits[mixed], confidence)
        case LocatedEstimate(supported=True, life=life):
            return "wears_out", f"none fails before an age of about {number(life.location, 3)}"
    return wear_of(weibull(ranking.sample), confidence)
