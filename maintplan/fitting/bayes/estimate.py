"""A posterior as an estimate like any other, with bounds from its quantiles."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from maintplan.fitting.bayes.posterior import MANY_DRAWS, USUAL_DRAWS, Posterior
from maintplan.fitting.estimate import AnyEstimate
from maintplan.fitting.extended import ExtendedEstimate
from maintplan.fitting.likelihood import Sample
from maintplan.fitting.peaks import Cloud
from maintplan.fitting.region import Bounds
from maintplan.life import Lifetime
from maintplan.life.arrays import Array, Numbers


@dataclass(frozen=True, eq=False)
class Quantiles(Cloud):
    """`lives` are equally likely, and the share `tail` of them lies beyond each bound."""

    tail: float

    def bounds(self, values: Array, positive: bool = True) -> Bounds:
        return super().bounds(np.quantile(values, [self.tail, 1 - self.tail], method="hazen"))


@dataclass(frozen=True, eq=False)
class BayesEstimate(ExtendedEstimate):
    """`sample` has every stretch that was watched, to be counted; it is not fitted as it is."""

    sample: Sample
    posterior: Posterior
    method = "Bayesian"
    supported = True
    warnings = ()
    aicc = None

    @property
    def life(self) -> Lifetime:
        return self.posterior.life

    @property
    def parameters(self) -> dict[str, float]:
        return {} if self.each_mode else self.life.parameters

    @property
    def height(self) -> float:
        return sum(mode.log_likelihood for mode in self.posterior.modes)

    @property
    def free(self) -> int:
        return sum(1 if mode.shape else 2 for mode in self.posterior.modes)

    @cached_property
    def each_mode(self) -> Mapping[str, AnyEstimate]:
        return dict(self._modes()) if self.posterior.modes[1:] else {}

    def _modes(self) -> Iterator[tuple[str, AnyEstimate]]:
        for mode in self.posterior.modes:
            alone = replace(self.posterior, modes=(mode,))
            yield mode.name, BayesEstimate(Sample.of(mode.evidence.stretches), alone)

    def region(self, score: float) -> Quantiles:
        size = USUAL_DRAWS if self.each_mode else MANY_DRAWS  # each combined life is integrated
        return Quantiles(self.posterior.draws(size), float(special.ndtr(-score)))

    def fitted_parameters(self, lives: Lifetime) -> dict[str, Numbers]:
        fixed = ["shape"] * (self.free == 1)
        return {name: getattr(lives, name) for name in self.parameters if name not in fixed}
