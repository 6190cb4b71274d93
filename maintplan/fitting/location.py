"""A Weibull with a location: an age before which nothing fails.

The likelihood grows without limit as the location nears the first failure with a shape below 1
(Smith 1985), so the estimate is the interior maximum of the profile likelihood, if there is one.
A point is (level, form, gap): ln H at a typical age of failure, ln shape, and the logarithm of
1 − location / first failure.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintplan.fitting.estimate import LifeEstimate, NoEstimateError, estimate
from maintplan.fitting.extended import ExtendedEstimate
from maintplan.fitting.likelihood import Ages, Sample
from maintplan.fitting.observations import Observations
from maintplan.fitting.peaks import Cloud, climb_all, error_axes
from maintplan.fitting.search import Peaks
from maintplan.life import Weibull
from maintplan.life.arrays import Array, Numbers, ignore_float_errors, plain_numbers
from maintplan.life.base import Lifetime
from maintplan.spelling import option

_SUPPORT = 3.84  # twice the gain in log-likelihood that one more parameter needs, at 5%
_GAPS = 24
_ANGLES = np.linspace(0, 2 * np.pi, 32, endpoint=False)


@dataclass(frozen=True, eq=False)
class _Profile:
    """The likeliest shape and scale at each location. `plain` is the fit without one."""

    plain: LifeEstimate
    first: float
    anchor: float

    @ignore_float_errors
    def life_at(self, point: Array) -> Lifetime:
        level, form, gap = point
        location, shape = -self.first * np.expm1(gap), np.exp(form)
        return Weibull(shape, (self.anchor - location) * np.exp(-level / shape), location)

    @cached_property
    def sample(self) -> Sample:
        """A stand-in of bounded size, which keeps the detail near the first failure."""

        def condensed(term: Ages) -> Ages:
            late = term.ages > self.first
            early = Ages(term.ages[~late], term.weights[~late]).condensed()
            rest = Ages(term.ages[late] - self.first, term.weights[late]).condensed()
            ages = np.append(early.ages, rest.ages + self.first)
            return Ages(ages, np.append(early.weights, rest.weights))

        whole = self.plain.sample
        terms = {key: condensed(getattr(whole, key)) for key in ("failed", "survived", "entered")}
        return replace(whole, **terms)  # type: ignore[arg-type]

    @ignore_float_errors
    def at(self, gaps: Array) -> Peaks:
        """Each search starts with the plain fit's H and failure rate at the anchor."""
        life = self.plain.life
        shape = life.parameters["shape"]
        shapes = shape * (1 + self.first * np.expm1(gaps) / self.anchor)
        level = np.log(life.cumulative_hazard(self.anchor)) + 0 * gaps
        forms = np.log(np.maximum(shapes, min(shape, 1.0)))
        return climb_all(self.life_at, self.sample, np.column_stack([level, forms, gaps]), 2, 40)


@dataclass(frozen=True, eq=False)
class LocatedEstimate(ExtendedEstimate):
    profile: _Profile
    peak: Peaks
    free = 3
    method = "profile likelihood"

    @property
    def sample(self) -> Sample:
        return self.profile.plain.sample

    @property
    def height(self) -> float:
        return float(self.peak.heights[0])

    @cached_property
    def life(self) -> Lifetime:
        return plain_numbers(self.profile.life_at(self.peak.points[0]))

    @property
    def supported(self) -> bool:
        return 2 * (self.height - self.profile.plain.height) >= _SUPPORT

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.supported:
            return ()
        return (
            "the records do not support a location: a Weibull without one fits about as well, and "
            f"does not promise that young parts never fail. Leave out {option('location')}, unless "
            "there is a physical reason for it",
        )

    def fitted_parameters(self, lives: Lifetime) -> dict[str, Numbers]:
        return {key: getattr(lives, key) for key in ("shape", "scale", "location")}

    def region(self, score: float) -> Cloud:
        roots = self._ridge[0]
        along = np.clip(score * np.sin(np.linspace(-np.pi, np.pi, 25) / 2), roots[0], roots[-1])
        radii = np.sqrt(np.maximum(score**2 - along**2, 0))
        across = (np.outer(radii, wave(_ANGLES)).ravel() for wave in (np.cos, np.sin))
        return Cloud(self.lives_at(np.array([np.repeat(along, len(_ANGLES)), *across])))

    def lives_at(self, scores: Array) -> Lifetime:
        """The life for each column of three normal scores. The first is the signed root of the
        location's profile; the level and form are taken to be normal at that location."""
        roots, table = self._ridge
        level, form, gap, a, _, b, c = (np.interp(scores[0], roots, row) for row in table)
        level, form = level + a * scores[1], form + b * scores[1] + c * scores[2]
        return self.profile.life_at(np.array([level, form, gap]))

    @cached_property
    def _ridge(self) -> tuple[Array, Array]:
        """Rising signed roots, with the point and the error axes at each.

        It runs from the dip beyond which the likelihood rises without limit to a location of 0.
        """
        gap = self.peak.points[0, 2]
        error = min(np.linalg.inv(self.peak.curvatures[0])[2, 2] ** 0.5, 1.0)
        steps = np.sinh(np.linspace(-3, 3, 21))
        gaps = np.unique(np.append(np.minimum(gap + error * steps, 0), [gap, 0]))
        found = self.profile.at(gaps)
        centre = int(gaps.searchsorted(gap))
        depths = np.sqrt(2 * np.maximum(found.heights[centre] - found.heights, 0))
        sound = found.converged & (np.linalg.eigvalsh(found.curvatures)[:, 0] > 0)
        keep = [centre]
        for side in (range(centre - 1, -1, -1), range(centre + 1, len(gaps))):
            deepest = 0.0
            for row in side:
                if sound[row] and depths[row] > deepest:
                    keep, deepest = [*keep, row], depths[row]
        rows = np.sort(keep)
        axes = error_axes(found.curvatures[rows]).reshape(-1, 4)
        return np.sign(rows - centre) * depths[rows], np.hstack([found.points[rows], axes]).T


def estimate_location(sample: Sample) -> LocatedEstimate:
    """Raises NoEstimateError if the profile has no interior maximum above a location of 0."""
    plain, seen = estimate("weibull", sample), sample.observations
    first = float(seen.upper.min())
    typical = float(np.average(seen.upper[seen.failed], weights=seen.count[seen.failed]))
    profile = _Profile(plain, first, max(typical, first + (seen.oldest - first) / 100))
    # The first gap is of a location below 0, to show which way the profile slopes at 0.
    gaps = np.append(0.01, np.linspace(0, np.log(_least_gap(seen, first)), _GAPS))
    found = profile.at(gaps)
    heights = np.where(found.converged, found.heights, np.nan)
    tops = 1 + np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:]))
    for top in sorted(tops, key=lambda row: -heights[row]):
        peak = climb_all(profile.life_at, profile.sample, found.points[[top]], 3)
        peak = climb_all(profile.life_at, sample, peak.points, 3)
        curved = peak.converged[0] and np.linalg.eigvalsh(peak.curvatures[0])[0] > 1e-4
        if curved and gaps[-1] < peak.points[0, 2] < 0 and peak.heights[0] > plain.height:
            return LocatedEstimate(profile, peak)
    if heights[0] > heights[1] > heights[2]:
        raise NoEstimateError("the likelihood is greatest without one")
    raise NoEstimateError("the likelihood has no peak between 0 and the first failure")


def _least_gap(seen: Observations, first: float) -> float:
    """Far nearer to the first failure than the next few are, as a share of its age."""
    earliest = np.unique(seen.upper[seen.failed])[:5]
    spacing = (earliest[-1] - first) / len(earliest) or first
    return float(np.clip(2e-3 * spacing / first, 1e-10, 2e-3))
