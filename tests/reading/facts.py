"""Twenty-four seeded events, tables that spell them out, and what follows from them."""

import datetime
import random
import re
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize

USE = "catalog list.csv --config defaults.yaml --history f.csv"
LISTED = "catalog f.csv --config defaults.yaml --history issues.csv"
LIVES = "fit f.csv --distribution weibull"
LOG = f"{LIVES} --as-of 2025-06-30"
DUE = "schedule part.yaml --installed f.csv --today 2026-01-05"
END, TODAY = datetime.date(2025, 6, 30), datetime.date(2026, 1, 5)

_GAPS = random.Random(1).choices(range(12, 50), k=24)
DAYS = [datetime.date(2023, 6, 1) + datetime.timedelta(n) for n in accumulate(_GAPS)]
AGES = random.Random(2).sample(range(100, 900), 24)
JOBS = [(f"P{n % 3}", day, n % 4 != 3) for n, day in enumerate(DAYS)]
"""The asset, the day and whether the part failed: what "{asset},{day},{kind}" spells out."""

ISSUES = "Date,Part,Quantity;{day},Gasket,10"
ITEM = "Part,Unit price,Lead time,Order cost"
ORDERS = "Equipment,Date,Order type;{asset},{day},{kind}"


def table(text):
    """A semicolon ends a row. A row with braces comes once for each event, and {A/B} take turns."""

    def spelt(row, n):
        asset, day, failed = JOBS[n]
        row = re.sub(r"{([^{}:]*/[^{}]*)}", lambda m: (ways := m[1].split("/"))[n % len(ways)], row)
        kind = "Corrective" if failed else "Preventive"
        run = 10 * (day - DAYS[0]).days + 100
        return row.format(n=n + 1, asset=asset, day=day, kind=kind, age=AGES[n], run=run)

    rows = ([spelt(r, n) for n in range(24)] if "{" in r else [r] for r in text.split(";"))
    return "".join(f"{line}\n" for lines in rows for line in lines)


def write(text, name="f.csv"):
    Path(name).write_text(table(text), encoding="utf-8")


def yearly(pieces, days=DAYS):
    return pytest.approx(pieces * 365 / ((max(days) - min(days)).days + 1))


def weibull(spans):
    """The likeliest shape and scale, if each unit failed between its (lower, upper) ages."""
    lower, upper = np.array(spans, float).T
    exact = lower == upper

    def misfit(logs):
        shape, scale = np.exp(logs)
        low, high = (lower / scale) ** shape, (upper / scale) ** shape
        hazard = shape * low[exact] / lower[exact]
        return (
            low.sum() - np.log(hazard).sum() - np.log(-np.expm1(low[~exact] - high[~exact])).sum()
        )

    start, close = [0.5, np.log(lower.max())], {"xatol": 1e-8, "fatol": 1e-11}
    best = np.exp(optimize.minimize(misfit, start, method="Nelder-Mead", options=close).x)
    return pytest.approx({"shape": best[0], "scale": best[1]}, rel=1e-4)


def weibull_of(jobs):
    """Each job starts a life, which the asset's next job ends, or which still runs at the end."""
    spans = []
    for asset in sorted({job[0] for job in jobs}):
        own = [*sorted(job[1:] for job in jobs if job[0] == asset), (END, False)]
        ages = (((day - start).days, failed) for (start, _), (day, failed) in pairwise(own))
        spans += [(age, age if failed else np.inf) for age, failed in ages]
    return weibull(spans)


def fitted(run):
    return run.json["fits"][0]["parameters"]


def demand(run):
    return run.json["parts"][0]["plan"]["demand"]


def question(run):
    assert run.code == 2, run.out[:500]
    return run.err
