"""Generated plants with known lifetimes and thin logs, and how a plan does on them.

The true costs come from scipy's distributions and the trapezoid rule, not from maintplan.
Times are in months, and costs are for a year.
"""

import csv
import datetime
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import integrate, stats

import maintplan

FIRST_DAY, YEARS, DAYS_A_MONTH = datetime.date(2021, 1, 1), 5, 365 / 12
USUAL_INTERVALS = np.array([3, 4, 6, 9, 12, 15, 18, 24, 30, 36, 48, 60])
KINDS = ("usual", "lognormal", "early failures", "random intervals", "new fleet")
DEFAULTS = """\
time_unit: month
horizon: 1 year
lifetime: {{records: log.csv, since: {since}, as_of: {as_of}, estimate: {estimate}}}
spares: {{order_cost: 0, holding_rate: 0}}
"""
_EARLY_SHARE, _EARLY_LIFE = 0.1, 0.05  # of the parts, and of the others' mean life


@dataclass(frozen=True)
class TruePart:
    """`lives` are pairs of a share and a distribution; `interval` is today's, or infinite."""

    name: str
    units: int
    lives: tuple
    interval: float
    preventive: float
    corrective: float

    def survival(self, t):
        return sum(share * life.sf(t) for share, life in self.lives)

    @cached_property
    def mean(self):
        return sum(share * life.mean() for share, life in self.lives)

    def draw(self, random, size):
        shares, each = zip(*self.lives, strict=True)
        drawn = np.array([life.rvs(size, random_state=random) for life in each])
        return drawn[random.choice(len(each), size, p=shares), np.arange(size)]

    def _costs(self, longest):
        """At intervals up to this one."""
        t = np.linspace(0, longest, 4001)
        survival = self.survival(t)
        cycle = self.preventive * survival + self.corrective * (1 - survival)
        return 12 * self.units * cycle[1:] / integrate.cumulative_trapezoid(survival, t)

    def cost(self, interval):
        if interval in (None, math.inf):
            return 12 * self.units * self.corrective / self.mean
        return self._costs(interval)[-1]

    @cached_property
    def least_cost(self):
        return min(self._costs(4 * self.mean).min(), self.cost(None), self.cost(self.interval))


def true_part(name, random, kind):
    """A third fail at random, and half are on an interval, of about two thirds of the mean life."""
    shape = 1.0 if random.random() < 1 / 3 else random.uniform(1.2, 4)
    mean = _log_uniform(random, 14, 150)
    life = stats.weibull_min(shape, scale=mean / math.gamma(1 + 1 / shape))
    lives = ((1.0, life),)
    if kind == "lognormal":  # of the same mean and variance
        sigma = math.sqrt(math.log1p(life.var() / mean**2))
        lives = ((1.0, stats.lognorm(sigma, scale=mean * math.exp(-(sigma**2) / 2))),)
    elif kind == "early failures":
        lives = ((1 - _EARLY_SHARE, life), (_EARLY_SHARE, stats.expon(scale=_EARLY_LIFE * mean)))
    interval = USUAL_INTERVALS[
        np.abs(np.log(USUAL_INTERVALS / (mean * _log_uniform(random, 0.35, 1.25)))).argmin()
    ]
    if kind == "random intervals":
        interval = random.choice(USUAL_INTERVALS)
    preventive = round(_log_uniform(random, 200, 2000))
    return TruePart(
        name,
        units=int(random.integers(3, 25)),
        lives=lives,
        interval=float(interval) if random.random() < 0.5 else math.inf,
        preventive=preventive,
        corrective=round(preventive * _log_uniform(random, 2, 15)),
    )


def _log_uniform(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def jobs_of(part, random, years, new):
    """The day, position and kind of each job in the log. Planned jobs come up to 4% off their
    date. Unless the fleet is `new`, it has run for 30 to 50 years before the log."""
    now = np.zeros(part.units) if new else -12 * random.uniform(30, 50, part.units)
    size = (part.units, int(20 + 3 * 12 * (50 + years) / min(part.interval, part.mean)))
    lives = part.draw(random, math.prod(size)).reshape(size)
    due = part.interval * random.uniform(0.96, 1.04, size)
    months = now[:, None] + np.minimum(lives, due).cumsum(axis=1)
    assert months[:, -1].min() > 12 * years
    for at in zip(*np.nonzero((months > 0) & (months < 12 * years)), strict=True):
        yield int(months[at] * DAYS_A_MONTH), at[0], "failure" if lives[at] < due[at] else "planned"


def write_plant(folder, seed, size=96, kind="usual", years=YEARS):
    """Writes parts.csv and log.csv, and a config for each estimate; returns the truth."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    parts = [true_part(f"Part {n}", random, kind) for n in range(size)]
    jobs = sorted(
        (FIRST_DAY + datetime.timedelta(day), f"A{n:04}-{position:02}", part.name, event)
        for n, part in enumerate(parts)
        for day, position, event in jobs_of(part, random, years, kind == "new fleet")
    )
    _write(folder / "log.csv", ("Date", "Asset", "Part", "Event"), jobs)
    _write(
        folder / "parts.csv",
        ("Part", "Units", "Preventive cost", "Corrective cost", "Current interval"),
        (
            (p.name, p.units, p.preventive, p.corrective, "" if p.interval > 1e9 else p.interval)
            for p in parts
        ),
    )
    last = FIRST_DAY + datetime.timedelta(365 * years)
    for estimate in ("bayes", "mle"):
        text = DEFAULTS.format(since=FIRST_DAY, as_of=last, estimate=estimate)
        (folder / f"{estimate}.yaml").write_text(text)
    return parts


def _write(path, header, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


@dataclass(frozen=True)
class Outcome:
    """`planned` is the part in the catalog; None where it was refused, and so left as it is."""

    truth: TruePart
    planned: object

    @cached_property
    def today(self):
        return self.truth.cost(self.truth.interval)

    @cached_property
    def saving(self):
        return self.today - self.truth.cost(self.planned.plan.interval) if self.planned else 0.0


@dataclass(frozen=True)
class Study:
    """`plants` pair each catalog with its parts' outcomes."""

    plants: list

    @classmethod
    def run(cls, folder, seeds, estimate="bayes", **plant):
        plants = []
        for seed in seeds:
            truths = write_plant(folder, seed, **plant)
            files = folder / "parts.csv", folder / f"{estimate}.yaml"
            try:
                found = maintplan.catalog(*files, skip_invalid=estimate == "mle")
            except maintplan.InputError:  # no part could be planned, or the log has no row
                found = None
            planned = {part.name: part for part in found.parts} if found else {}
            plants.append((found, [Outcome(t, planned.get(t.name)) for t in truths]))
        return cls(plants)

    @cached_property
    def parts(self):
        return [each for _, outcomes in self.plants for each in outcomes]

    @cached_property
    def changed(self):
        return [each for each in self.parts if each.planned and each.planned.changed]

    @cached_property
    def saving(self):
        return sum(each.saving for each in self.parts)

    @property
    def of_the_possible(self):
        return self.saving / sum(each.today - each.truth.least_cost for each in self.parts)

    @property
    def claimed_over_true(self):
        return sum(found.totals.saving for found, _ in self.plants if found) / self.saving

    @property
    def covered(self):
        """The share of the changes whose 90% range holds the true saving."""
        return np.mean([_holds(each.planned, each.saving) for each in self.changed])

    @property
    def totals_covered(self):
        return np.mean([_holds(c.totals, sum(o.saving for o in each)) for c, each in self.plants])

    @property
    def dearer(self):
        return np.mean([each.saving < -0.05 * each.today for each in self.parts])

    @property
    def refused(self):
        return np.mean([each.planned is None for each in self.parts])

    @property
    def clashes(self):
        checks = (each.planned and each.planned.log_check for each in self.parts)
        return np.mean([bool(check and check.clash) for check in checks])


def _holds(claim, saving):
    return claim.saving_low <= saving <= claim.saving_high
