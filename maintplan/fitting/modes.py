"""One fit for each failure mode, with the other modes' failures as suspensions (Nelson 1982)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintplan.fitting.estimate import LifeEstimate, NoEstimateError, estimate, unfit_for_plans
from maintplan.fitting.extended import ExtendedEstimate
from maintplan.fitting.likelihood import Sample
from maintplan.fitting.observations import Observations
from maintplan.fitting.peaks import NUDGE, Linearised, error_axes
from maintplan.fitting.warnings import FEW_FAILURES
from maintplan.life import CompetingModes
from maintplan.life.arrays import Numbers, Rows
from maintplan.life.base import Lifetime
from maintplan.words import count, listing, quoted

UNNAMED, POOLED = "no mode given", "other modes"

FEWEST_FOR_A_SHAPE = 3  # failures
_WIDE = 0.3  # the H that passes within a range of ages
_SHOWN = 5


@dataclass(frozen=True, eq=False)
class ModesEstimate(ExtendedEstimate):
    """`modes` has each mode's own estimate, the one with the most failures first."""

    sample: Sample
    modes: dict[str, LifeEstimate]
    warnings: tuple[str, ...]
    supported = True

    @cached_property
    def life(self) -> CompetingModes:
        return CompetingModes(tuple(self.modes), tuple(e.life for e in self.modes.values()))

    @property
    def each_mode(self) -> dict[str, LifeEstimate]:
        return self.modes

    @property
    def parameters(self) -> dict[str, float]:
        return {}

    @property
    def height(self) -> float:
        return sum(each.height for each in self.modes.values())

    @property
    def free(self) -> int:
        return sum(each.free for each in self.modes.values())

    def fitted_parameters(self, lives: Lifetime) -> dict[str, Numbers]:
        return {}

    def region(self, score: float) -> Linearised:
        """The likelihood is a product over the modes, so their errors are independent."""
        lives, first = [], 0
        for each in self.modes.values():
            nudges = np.zeros((2, self.free))
            nudges[: each.free, first : (first := first + each.free)] = error_axes(
                each.peak.curvature
            )
            point = each.peak.point[:, None] + NUDGE * np.hstack([nudges, -nudges])
            lives.append(each.life_at(*point))
        return Linearised(CompetingModes(self.life.names, tuple(lives)), score)


def failures_by_mode(seen: Observations) -> dict[str, Rows]:
    """The rows of each mode's failures, the most failures first. Those with none are under ""."""
    found: dict[str, list[int]] = {}
    for row in np.flatnonzero(seen.failed).tolist():
        found.setdefault("" if seen.mode is None else seen.mode[row], []).append(row)
    names = sorted(found, key=lambda name: -seen.count[found[name]].sum())
    return {name: np.array(found[name]) for name in names}


def estimate_modes(sample: Sample, families: Sequence[str]) -> ModesEstimate:
    """Each mode gets the best of `families`. Every failure counts: modes that give no estimate of
    their own are pooled, and a pool that gives none has a constant failure rate."""
    seen = sample.observations
    groups = failures_by_mode(seen)
    if not any(groups):
        raise NoEstimateError("no failure names its mode")
    modes, rare, warnings = {}, {}, []
    for given, rows in groups.items():
        name = given or _unused(UNNAMED, groups)
        if fitted := _own_estimate(seen, rows, families):
            modes[name] = fitted
        else:
            rare[name] = rows
        if not given:
            warnings.append(
                f"{count(seen.count[rows].sum(), 'failure')} with no mode, kept as a mode of their "
                f"own, {quoted(name)}; the modes that they belong to look better than they are, so "
                "fill them in if you can"
            )
    if rare:
        rows = np.concatenate(list(rare.values()))
        name = _unused(POOLED, groups) if len(rare) > 1 else next(iter(rare))
        fitted = _own_estimate(seen, rows, families)
        modes[name] = fitted or estimate("exponential", Sample.of(seen.only(rows)))
        names = [*map(quoted, list(rare)[:_SHOWN]), *(["more"] if len(rare) > _SHOWN else [])]
        fate = [f"pooled as {quoted(name)}"] if len(rare) > 1 else []
        fate += [] if fitted else ["taken to strike at random, which may hide wear"]
        warnings.append(
            f"too few failures to fit {listing(names)} ({seen.count[rows].sum():,.0f} in all): "
            f"{listing(fate)}"
        )
    found = ModesEstimate(sample, modes, ())
    return replace(found, warnings=(*warnings, *_doubts(found)))


def _unused(name: str, taken: dict[str, Rows]) -> str:
    return _unused(name + "*", taken) if name in taken else name


def _own_estimate(seen: Observations, rows: Rows, families: Sequence[str]) -> LifeEstimate | None:
    if seen.count[rows].sum() < FEWEST_FOR_A_SHAPE:
        return None
    sample, found = Sample.of(seen.only(rows)), []
    for name in families:
        with suppress(NoEstimateError):
            found.append(estimate(name, sample))
    usable = (each for each in found if not unfit_for_plans(each.life))
    return min(usable, key=lambda each: each.order, default=None)


def _doubts(fitted: ModesEstimate) -> Iterator[str]:
    rough = [
        f"{quoted(name)} ({each.seen.failures})"
        for name, each in fitted.modes.items()
        if each.free > 1 and each.seen.failures < FEW_FAILURES
    ]
    if rough:
        yield f"few failures make the fit rough for {listing(rough)}"
    lower, upper, weights = fitted.sample.ranges
    passed = (fitted.life.cumulative_hazard(upper) - fitted.life.cumulative_hazard(lower)) @ weights
    if passed > _WIDE * fitted.seen.failures:
        yield (
            "the failures' ages are known only to wide ranges, so each mode's fit is approximate: "
            "a part that failed in another way is taken to have run to the middle of its range"
        )
