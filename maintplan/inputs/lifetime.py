"""The `lifetime` section."""

import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from pydantic import Field

from maintplan.inputs.section import Problem, Section
from maintplan.inputs.values import Duration, Number, Positive, PositiveDuration, chooser, one_of
from maintplan.words import listing

# One key of each group is needed.
PARAMETERS: dict[str, tuple[tuple[str, ...], ...]] = {
    "weibull": (("shape",), ("scale", "alpha")),
    "exponential": (("rate", "mean"),),
    "gamma": (("shape",), ("scale",)),
    "lognormal": (("mu",), ("sigma",)),
    "loglogistic": (("shape",), ("scale",)),
}
_ALL_PARAMETERS = ("shape", "scale", "alpha", "location", "rate", "mean", "mu", "sigma")
distribution_name = chooser(PARAMETERS, erlang="gamma")


class DistributionSpec(Section):
    """A distribution and its parameters."""

    distribution: Annotated[str, one_of(*PARAMETERS, erlang="gamma")] = Field(
        description=listing(PARAMETERS, "or")
    )
    shape: Annotated[Positive, Field(ge=0.02, le=1000)] | None = Field(
        None, description="Weibull, gamma and log-logistic; 0.02 to 1000"
    )
    scale: PositiveDuration | None = Field(None, description="Weibull, gamma and log-logistic")
    alpha: Positive | None = Field(
        None, description="Weibull, in place of scale: R = exp(-alpha t^shape)"
    )
    location: Duration = Field(0.0, description="Weibull: an age before which nothing fails")
    rate: Positive | None = Field(None, description="Exponential: failures per time unit")
    mean: PositiveDuration | None = Field(None, description="Exponential, in place of rate")
    mu: Annotated[Number, Field(ge=-100, le=100)] | None = Field(
        None, description="Lognormal: the mean of ln(life)"
    )
    sigma: Annotated[Positive, Field(ge=0.001, le=10)] | None = Field(
        None, description="Lognormal: the standard deviation of ln(life); 0.001 to 10"
    )

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> Iterable[Problem]:
        try:
            name = distribution_name(given.get("distribution"))
        except ValueError:
            return
        groups = PARAMETERS[name]
        for group in groups:
            found = [key for key in group if key in given]
            if not found:
                yield (group[0],), f"missing; {name} needs {listing(group, 'or')}"
            elif len(found) > 1:
                yield (found[1],), f"give {listing(group, 'or')}, not both"
        allowed = sum(groups, ("location",) if name == "weibull" else ())
        for key in _ALL_PARAMETERS:
            if key in given and key not in allowed:
                takes = listing(listing(group, "or") for group in groups)
                yield (key,), f"does not apply to {name}, which takes {takes}; remove it"

    def impossibilities(self) -> Iterable[Problem]:
        if self.distribution == "loglogistic" and self.shape and self.shape <= 1:
            yield ("shape",), "must be above 1: otherwise a log-logistic life has no finite mean"
        if self.alpha and self.shape and abs(math.log10(self.alpha) / self.shape) > 100:
            yield ("alpha",), "gives a scale beyond 1e100 or below 1e-100; check it and the shape"


class LifetimeSpec(DistributionSpec):
    """How long a new part lasts."""
