"""The settings of one `fit`, checked."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from pydantic import Field

from maintplan.fitting.ranking import FitChoices
from maintplan.inputs.fit_choices import fit_conflicts
from maintplan.inputs.lifetime import FittedName, Shape
from maintplan.inputs.reading import ReadingOptions
from maintplan.inputs.section import Problem
from maintplan.inputs.values import Count, Number, Switch, Text, TimeUnit


class FitRequest(ReadingOptions):
    distribution: FittedName = "best"
    shape: Shape | None = None
    location: Switch = False
    part: Text | None = None
    units: Annotated[Count, Field(le=1_000_000)] | None = None
    time_unit: TimeUnit | None = None
    confidence: Annotated[Number, Field(ge=0.5, le=0.999)] = 0.95

    @classmethod
    def conflicts(cls, given: Mapping[str, Any]) -> Iterable[Problem]:
        return fit_conflicts(given)

    @property
    def choices(self) -> FitChoices:
        named = "distribution" in self.model_fields_set
        distribution = "weibull" if self.by_mode and not named else self.distribution
        return FitChoices(distribution, self.shape, self.location, bool(self.by_mode))
