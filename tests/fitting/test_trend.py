import math
from pathlib import Path

import numpy as np
import pytest

from maintplan import fit
from maintplan.fitting import Observations, fit_lives
from maintplan.fitting.trend import Trend

# The failure times of the NIST/SEMATECH e-Handbook, section 8.4.5.2, in a test of 1,500 hours.
NIST = [5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478]


def machine(tmp_path, times, end=None, **options):
    rows = [f"{time},F" for time in times] + ([f"{end},End"] if end else [])
    (tmp_path / "r.csv").write_text("\n".join(["hours,event", *rows]))
    return fit(tmp_path / "r.csv", ages="cumulative", **options)


@pytest.mark.parametrize("end", [1500, None])
def test_laplace_and_the_power_law_have_their_closed_forms(tmp_path, end):
    [part] = machine(tmp_path, NIST, end, repaired=True).parts
    whole, counted = end or NIST[-1], NIST if end else NIST[:-1]
    score = (np.mean(counted) - whole / 2) / (whole / math.sqrt(12 * len(counted)))
    assert (part.trend.laplace, part.trend.p) == pytest.approx((score, math.erfc(-score / 2**0.5)))
    shape = 10 / sum(math.log(whole / time) for time in NIST)  # Crow (1974)
    [found] = part.fits
    assert found.parameters == pytest.approx({"shape": shape, "scale": whole / 10 ** (1 / shape)})
    assert machine(tmp_path, NIST, end).parts[0].trend == part.trend


def test_a_machine_that_gets_worse_is_never_told_that_it_does_not_wear_out(tmp_path, cli):
    times = np.cumsum(1000 * 0.8 ** np.arange(30)).round(3)
    assert fit_lives(Observations.of(np.diff(times, prepend=0))).wear == "early_failures"
    result = machine(tmp_path, times)
    [part] = result.parts
    assert (part.trend.direction, part.wear) == ("worsening", "unclear")
    assert part.verdict.startswith("Failures come faster")
    assert "repaired=True" in result.warnings[0]
    run = cli(f"fit {tmp_path}/r.csv --repaired --plot fit.svg")
    assert "gets worse" in run.prose
    assert "policy: minimal_repair" in run.out
    assert "30 repairs" in Path("fit.svg").read_text()


def fleet(rng, shrink):
    """150 positions, watched for 250 from new, whose lives shrink by a factor at each renewal."""
    ages, failed, position = [], [], []
    for n in range(150):
        left, scale = 250.0, 100.0
        while left > 0:
            life = scale * rng.weibull(4)
            ages, failed, position = (
                [*ages, min(life, left)],
                [*failed, life < left],
                [*position, n],
            )
            left, scale = left - life, max(scale * shrink, 40)
    seen = Observations.of(ages, failed)
    return Observations(seen.lower, seen.upper, seen.entry, seen.count, np.array(position))


def test_wear_from_new_is_no_trend_but_shrinking_lives_are():
    rng = np.random.default_rng(1)
    alike = [fit_lives(fleet(rng, 1), "weibull").trend for _ in range(10)]
    assert sum(trend.p < 0.05 for trend in alike) >= 5
    assert sum(trend.direction != "none" for trend in alike) <= 1
    assert fit_lives(fleet(rng, 0.85), "weibull").trend.direction == "worsening"


def test_dated_lives_with_positions_are_tested(tmp_path):
    (tmp_path / "r.csv").write_text(
        "Position,installed,removed,reason\np,2024-01-11,2024-01-16,F\np,2024-01-01,2024-01-11,F\n"
        "p,2024-01-16,,running\n"
    )
    [part] = fit(tmp_path / "r.csv", as_of="2024-01-21").parts
    assert part.trend.laplace == pytest.approx((10 + 15 - 20) / math.sqrt(2 * 20**2 / 12))


def test_the_chosen_fit_agrees_with_the_verdict():
    """The parameters are those of scipy's `weibull_min.fit` with `floc=0`."""
    part = fit_lives(Observations.of([500, 600, 700, 800]))
    assert (part.wear, part.fits[0].distribution) == ("wears_out", "exponential")
    assert part.chosen.parameters == pytest.approx({"shape": 6.684, "scale": 697.5}, rel=1e-4)


def test_a_trend_that_is_not_proven_quotes_no_evidence_for_one():
    words = Trend(-21.17, 1e-90, "none").in_words()
    assert words.startswith("No proven trend") and "misleads" in words and "0.001" not in words
