"""Seeded draws of the lifetimes that the records leave plausible.

Drawing from the likelihood, not refitting redrawn rows, needs no model of how units came to be
censored or to enter late, and never meets a redrawn sample that has lost its few failures.
"""

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.fitting.bayes.estimate import BayesEstimate
from maintplan.fitting.estimate import AnyEstimate, LifeEstimate, unfit_for_plans
from maintplan.fitting.location import LocatedEstimate
from maintplan.fitting.modes import ModesEstimate
from maintplan.fitting.region import NO_FAILURES, NORMAL, method_for, points
from maintplan.fitting.result import Resample
from maintplan.life import CompetingModes, Lifetime
from maintplan.life.arrays import Array, Mask, plain_numbers, take
from maintplan.spelling import option
from maintplan.words import count, percent

_METHODS = {
    NORMAL: "draws from the normal approximation to the likelihood",
    NO_FAILURES: "draws from the Weibayes confidence distribution",
}
_SIGNED_ROOT = "signed-root draws from the likelihood"
_NOTABLE = 0.02


def resample(fitted: AnyEstimate, draws: int, seed: int) -> Resample:
    if draws < 1:
        raise InputError("the number of draws must be at least 1")
    batch, at_edge, method = _drawn(fitted, draws, np.random.default_rng(seed))
    drawn = (plain_numbers(take(batch, row)) for row in np.flatnonzero(~at_edge))
    lives = tuple(life for life in drawn if not unfit_for_plans(life))
    failed = draws - len(lives)
    warning = (
        f"{count(failed, 'draw')} of {draws:,} ({percent(failed / draws, 0)}) gave no usable "
        "lifetime and are left out, so the real uncertainty is greater than the rest show"
    )
    return Resample(lives, failed, method, (warning,) if failed > _NOTABLE * draws else ())


def _drawn(
    fitted: AnyEstimate, draws: int, random: "np.random.Generator"
) -> tuple[Lifetime, Mask, str]:
    """The draws as one stack, those that the search's range cut short, and the method."""
    if isinstance(fitted, BayesEstimate):
        lives = fitted.posterior.random_draws(draws, random)
        return lives, np.zeros(draws, bool), "draws from the posterior"
    if isinstance(fitted, LifeEstimate):
        level, form, at_edge = points(fitted, _scores(fitted, draws, random))
        return fitted.life_at(level, form), at_edge, _METHODS.get(method_for(fitted), _SIGNED_ROOT)
    if isinstance(fitted, LocatedEstimate):
        lives = fitted.lives_at(_scores(fitted, draws, random))
        return lives, np.zeros(draws, bool), "signed-root draws from the profile likelihood"
    if isinstance(fitted, ModesEstimate):
        modes, edges, _ = zip(
            *(_drawn(e, draws, random) for e in fitted.modes.values()), strict=True
        )
        lives = CompetingModes(fitted.life.names, modes)
        return lives, np.logical_or.reduce(edges), "draws from each mode's own likelihood"
    message = (
        f"{option('uncertainty')} is not offered for {fitted.distribution}: its likelihood has "
        "several peaks, so draws near one would understate the doubt. Leave it out, or record each "
        "failure's mode and fit by mode"
    )
    raise InputError(Fault(message, key="lifetime.distribution"))


def _scores(fitted: AnyEstimate, draws: int, random: "np.random.Generator") -> Array:
    scores = random.standard_normal((draws, max(2, fitted.free))).T
    if fitted.free == 1:
        return scores
    # Few failures understate their own scatter. This is Bartlett's factor for the spread of a
    # normal sample, with the failures for its size.
    return np.asarray(scores * np.sqrt(1 + 11 / (6 * fitted.seen.failures)))
