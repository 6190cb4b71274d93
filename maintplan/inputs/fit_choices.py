"""Which choices of a fit go together, for `fit` and for a config's records alike."""

from collections.abc import Iterator, Mapping
from typing import Any

from maintplan.inputs.section import Problem
from maintplan.inputs.values import parse_switch, plain
from maintplan.life import FAMILIES

_CLASHES = {
    ("location", "shape"): "is fitted together with the shape, which cannot then be fixed",
    ("location", "by_mode"): "is not fitted mode by mode",
    ("location", "repaired"): "is not fitted for a machine that is repaired",
    ("shape", "by_mode"): "would give every mode one shape, which is the same as one fit",
}


def fit_conflicts(given: Mapping[str, Any]) -> Iterator[Problem]:
    """Values are as typed, and may themselves be faulty."""
    chosen = {key for key in ("location", "by_mode", "repaired") if _is_on(given.get(key))}
    chosen |= given.keys() & {"shape"}
    name = plain(str(given.get("distribution", "weibull")))
    for key, verb in (("shape", "fixes"), ("location", "fits")):
        if key in chosen and name != "weibull":
            yield (key,), f"{verb} a Weibull {key}; remove it, or make the distribution weibull"
    for (key, other), why in _CLASHES.items():
        if {key, other} <= chosen:
            yield (key,), f"{why}; remove one of the two"
    if family := next((known for known in FAMILIES if plain(known) == name), None):
        from maintplan.fitting.likelihood import maker, why_not_fitted

        if maker(family) is None:
            yield ("distribution",), why_not_fitted(family)
    if plain(str(given.get("estimate"))) == "bayes":
        remedy = "remove it, or make the estimate mle"
        if name != "weibull":
            yield ("distribution",), f"must be weibull for a bayes estimate; {remedy}"
        if "location" in chosen:
            yield ("location",), f"is not fitted by a bayes estimate; {remedy}"
    if name == "weibullmixture":
        for key in sorted(chosen & {"by_mode", "repaired"}):
            yield (key,), "does not apply to weibull_mixture; remove one of the two"


def _is_on(value: Any) -> bool:
    try:
        return parse_switch(value)
    except ValueError:
        return False
