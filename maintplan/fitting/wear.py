"""Whether the part wears out, with the evidence in words."""

from collections.abc import Sequence

from maintplan.fitting.bayes.estimate import BayesEstimate
from maintplan.fitting.modes import FEWEST_FOR_A_SHAPE
from maintplan.fitting.ranking import RankedFits
from maintplan.fitting.result import Fit, Wear
from maintplan.fitting.warnings import stray
from maintplan.fitting.wording import between, level
from maintplan.words import number, quoted

_SLIGHT = 1.2  # a Weibull shape whose wear is too slight to plan on

_VERDICTS: dict[Wear, str] = {
    "wears_out": "The part wears out: its failure rate rises with age",
    "random": "The part does not wear out: it fails at random or nearly so, and replacing it "
    "early cannot help much",
    "early_failures": "The part does not wear out: its failure rate falls with age, so replacing "
    "it early does harm",
    "unclear": "The records cannot tell whether the part wears out",
}


_REPAIRED_VERDICTS: dict[Wear, str] = {
    "wears_out": "The machine gets worse with age: its repairs come ever faster",
    "random": "The machine's repairs come at a steady rate, so an overhaul cannot help much",
    "early_failures": "The machine improves with age: its repairs come ever more slowly",
    "unclear": "The records cannot tell whether the machine gets worse with age",
}


def verdict(ranking: RankedFits, wear: Wear, evidence: str) -> tuple[Wear, str]:
    """A trend, a poor fit or two modes can hide wear, so none lets a part pass as free of it."""
    repaired, trend, sign = ranking.sample.observations.repaired, ranking.trend, ranking.sign
    words = f"{(_REPAIRED_VERDICTS if repaired else _VERDICTS)[wear]} ({evidence})."
    fitted = ranking.chosen
    if (
        isinstance(fitted, BayesEstimate)
        and fitted.free > 1
        and fitted.seen.failures < FEWEST_FOR_A_SHAPE
    ):
        return "unclear", f"Too few have failed to tell whether the part wears out ({evidence})."
    if trend and trend.direction == "worsening" and wear in ("random", "early_failures"):
        wear = "unclear"
        words = f"Pooled, they cannot show whether the part wears out ({evidence})."
    if wear in ("random", "early_failures") and not repaired and _strays(ranking):
        wear = "unclear"
        words = f"The records stray from the fit, so it cannot rule out wear ({evidence})."
    if sign:
        if wear != "wears_out":
            wear, words = "unclear", f"Fitted as one, they may hide wear ({evidence})."
        words = f"{sign.finding[0].upper()}{sign.finding[1:]}. {words}"
    if trend and trend.direction != "none":
        alike = "." if repaired else ", so the lives are not alike."
        words = f"{trend.in_words()}{alike} {words}"
    return wear, words


def _strays(ranking: RankedFits) -> bool:
    """A fit that was held to one shape may stray for that reason alone."""
    fitted, curve = ranking.chosen, ranking.curve
    return bool(fitted and curve and fitted.free > 1 and stray(fitted.life, curve, fitted.seen))


def wear_of_modes(weibulls: dict[str, Fit | None], confidence: float) -> tuple[Wear, str]:
    """One mode that wears is enough. To rule wear out, every mode must."""
    found = {name: wear_of(fit, confidence) for name, fit in weibulls.items()}
    kinds: Sequence[Wear] = ("wears_out", "unclear", "random", "early_failures")
    wear = min((kind for kind, _ in found.values()), key=kinds.index)
    shown = [f"{quoted(name)}: {why}" for name, (kind, why) in found.items() if kind == wear]
    return wear, "; ".join(shown[:2])


def wear_of_mixture(fit: Fit, confidence: float) -> tuple[Wear, str]:
    """The longer-lived population decides: it is what is left at the ages of planned work."""
    bounds = fit.bounds.get("shape2", (fit.parameters["shape2"], None))
    evidence = (
        f"the longer-lived population has the Weibull shape {number(fit.parameters['shape2'], 3)}, "
        f"{level(confidence)} bounds {between(bounds, 3)}"
    )
    return "wears_out" if (bounds[0] or 0) > 1 else "unclear", evidence


def wear_of(weibull: Fit | None, confidence: float) -> tuple[Wear, str]:
    if weibull is None:
        return "unclear", "they give no Weibull shape"
    shape = weibull.parameters["shape"]
    if "shape" not in weibull.bounds:
        evidence = f"assumed, from the given Weibull shape of {number(shape)}"
        return "wears_out" if shape > 1 else "early_failures" if shape < 1 else "random", evidence
    low, high = weibull.bounds["shape"]
    evidence = (
        f"Weibull shape {number(shape, 3)}, {level(confidence)} bounds {between((low, high), 3)}"
    )
    if low and low > 1:
        return "wears_out", evidence
    if high and high < 1:
        return "early_failures", evidence
    if high and high < _SLIGHT:
        return "random", evidence
    return "unclear", f"{evidence}; 1 means no wear"
