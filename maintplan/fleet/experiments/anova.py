"""Analysis of variance of a full two-level factorial: main effects and pairs.

In a balanced two-level design every term has one degree of freedom, so its F is the square of
its effect over that effect's standard error. Designs differ only in where the error comes from
(Montgomery, Design and Analysis of Experiments, chapter 6).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import special

from maintplan.fleet.simulation.measure import Estimate
from maintplan.life.arrays import Array

_POOLED_FROM = 4  # factors; with three, the higher interactions have one degree of freedom


@dataclass(frozen=True)
class Effect:
    """A main effect is the mean cost rate at the high level less that at the low.

    A pair's is half of the change in one's effect when the other goes from low to high.
    `margin` is the half-width of the 95% interval.
    """

    factors: tuple[str, ...]
    effect: float
    se: float
    margin: float
    f: float
    p: float


@dataclass(frozen=True)
class Anova:
    """`error` is "paired_replications", "replications" or "interactions" (of three or more)."""

    effects: tuple[Effect, ...]
    error: str
    error_df: int


class Design:
    """`high[run][factor]` says whether that factor is at its high level in that run."""

    def __init__(self, names: Sequence[str], high: Sequence[Sequence[bool]]) -> None:
        terms = [term for size in (1, 2) for term in combinations(range(len(names)), size)]
        signs = np.where(high, 1.0, -1.0)
        self.terms = [tuple(names[factor] for factor in term) for term in terms]
        self.contrasts = np.array([signs[:, term].prod(axis=1) for term in terms])
        self.factors, self.runs = len(names), len(high)

    def effects(self, costs: Array) -> Array:
        """Each term's effect, from costs whose last axis is the run."""
        centred = (costs - costs[..., :1])[..., None, :]
        effects = (centred * self.contrasts).sum(axis=-1) * (2 / self.runs)
        rounding = 1e-12 * np.abs(costs).max(axis=-1, keepdims=True)
        return np.where(np.abs(effects) > rounding, effects, 0.0)

    def paired(self, effects: Sequence[Estimate], replications: int) -> Anova:
        """For runs on the same replications: each effect is tested against its own scatter."""
        return self._anova(effects, "paired_replications", replications - 1)

    def independent(self, costs: Sequence[Estimate], replications: int) -> Anova:
        """For runs that each had their own replications."""
        means = np.array([cost.mean for cost in costs])
        effects = self.effects(means)
        if self.factors >= _POOLED_FROM:
            rest = means - means.mean() - (effects[:, None] * self.contrasts).sum(axis=0) / 2
            error, df = "interactions", self.runs - 1 - len(effects)
            variance = np.square(rest).sum() / df
        else:
            error, df = "replications", self.runs * (replications - 1)
            variance = np.mean([cost.se**2 for cost in costs])
        se = float(np.sqrt(4 * variance / self.runs))
        return self._anova([Estimate(effect, se) for effect in effects.tolist()], error, df)

    def _anova(self, estimates: Sequence[Estimate], error: str, df: int) -> Anova:
        effects = []
        for term, e in zip(self.terms, estimates, strict=True):
            f = (e.mean / e.se) ** 2 if e.se else (np.inf if e.mean else 0.0)
            margin = float(e.se * special.stdtrit(df, 0.975))
            effects.append(Effect(term, e.mean, e.se, margin, f, float(special.fdtrc(1, df, f))))
        return Anova(tuple(effects), error, df)
