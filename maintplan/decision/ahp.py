"""Scoring candidates by the analytic hierarchy process (Hoseini et al. 2019, section 3.2).

A pairwise matrix holds ratios of a criterion's values, so it is consistent and its mean normalised
column is v/Σv. The matrices are therefore built only to be shown.
"""

from dataclasses import dataclass, replace

import numpy as np

from maintplan.decision.preferences import CRITERIA, LESS_IS_BETTER, SLACK, Preferences
from maintplan.decision.weights import Weighting, consistency_ratio, weigh
from maintplan.life.arrays import Array, Rows, ignore_float_errors
from maintplan.policies.base import Criteria

_ENTRIES = 1 << 20  # of a matrix at a time, to bound memory


@dataclass(frozen=True)
class Scores:
    overall: Array
    by_criterion: dict[str, Array]
    left_out: tuple[str, ...]
    weighting: Weighting
    consistency_ratios: dict[str, float]
    warnings: tuple[str, ...]


@ignore_float_errors
def _merit(criteria: Criteria, name: str) -> Array:
    """The logarithm of a value that is greater for a better candidate."""
    log = criteria.log_reliability if name == "reliability" else np.log(getattr(criteria, name))
    return np.clip(-log if name in LESS_IS_BETTER else log, -1e300, 1e300)


def _shares(merit: Array) -> Array:
    values = np.exp(merit - merit.max())
    return values / values.sum()


def score(criteria: Criteria, preferences: Preferences) -> Scores:
    """Each candidate's score. Running to failure, which comes last, is not ranked and has 0."""
    if np.isinf(criteria.interval[-1]):
        if len(criteria.interval) == 1:
            return Scores(np.zeros(1), {}, (), Weighting({}), {}, ())
        scores = score(criteria[:-1], preferences)
        return replace(scores, overall=np.append(scores.overall, 0.0))
    merits = {name: _merit(criteria, name) for name in CRITERIA}
    left_out = tuple(name for name, merit in merits.items() if np.ptp(merit) <= SLACK)
    shares = {n: _shares(merit * (n not in left_out)) for n, merit in merits.items()}
    weighting = weigh(preferences, left_out)
    ratios, warnings = dict.fromkeys(CRITERIA, 0.0), weighting.warnings
    if preferences.table_3 and "remaining_life" not in left_out:
        exact = shares["remaining_life"]
        shares["remaining_life"], ratios["remaining_life"] = _table_3_shares(criteria)
        moved = np.abs(shares["remaining_life"] - exact).max() * weighting.weights["remaining_life"]
        warnings += (
            "formulas: published takes a shortcut: remaining life is scored by Table 3 of Hoseini "
            f"et al., not by plain ratios. That moves a score by at most {moved:.2g}.",
        )
    if weighting.consistency_ratio is not None:
        ratios["comparisons"] = weighting.consistency_ratio
    overall = np.sum([weighting.weights[name] * shares[name] for name in CRITERIA], axis=0)
    return Scores(overall, shares, left_out, weighting, ratios, warnings)


@ignore_float_errors
def matrix(criteria: Criteria, name: str, preferences: Preferences) -> Array:
    """Entry (i, j) is how many times better candidate i is than candidate j."""
    if name == "remaining_life" and preferences.table_3:
        return _table_3(criteria, np.arange(len(criteria.interval)))
    merit = _merit(criteria, name)
    return np.exp(merit[:, None] - merit)


def _table_3(criteria: Criteria, columns: Rows) -> Array:
    """Columns of the paper's matrix: a longer interval i beats j by 1 + |mᵢ − mⱼ|/mⱼ."""
    m = np.maximum(criteria.remaining_life, 1e-100)
    gap, longer = np.abs(m[:, None] - m[columns]), np.arange(len(m))[:, None] > columns
    return np.where(longer, 1 + gap / m[columns], 1 / (1 + gap / m[:, None]))


def _table_3_shares(criteria: Criteria) -> tuple[Array, float]:
    """The mean normalised column and the consistency ratio, a few columns at a time."""
    size = len(criteria.interval)
    shares, totals = np.zeros(size), np.zeros(size)
    for columns in np.array_split(np.arange(size), 1 + size * size // _ENTRIES):
        entries = _table_3(criteria, columns)
        totals[columns] = entries.sum(axis=0)
        shares += entries @ (1 / totals[columns]) / size
    return shares, consistency_ratio(float(totals @ shares), size)
