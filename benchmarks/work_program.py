"""The work list as an exact mixed-integer program, for small plants. It shares no code with the
planner: the penalties come from their definition, by quadrature, and HiGHS solves it."""

import itertools
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy import integrate, optimize, sparse, stats

from benchmarks.plants import LOST_PRODUCTION
from benchmarks.thin_plants import DAYS_A_MONTH
from benchmarks.work_check import DAY, ISO, due_after, monday

EARLY = 0.25  # of the interval, by which a job may come early


class Program:
    """Maximises over variables from 0 up, under rows that are at most their bounds."""

    def __init__(self):
        self.gains, self.most, self.whole = [], [], []
        self.rows, self.bounds = defaultdict(dict), {}

    def variable(self, gain, most=1.0, whole=True):
        self.gains.append(gain), self.most.append(most), self.whole.append(whole)
        return len(self.gains) - 1

    def add(self, row, variable, factor, bound):
        self.rows[row][variable], self.bounds[row] = factor, bound

    def best(self, seconds=120):
        """No solution gains more. It is the optimum, unless the time runs out."""
        if not self.rows:
            return 0.0
        matrix = sparse.lil_array((len(self.rows), len(self.gains)))
        for y, row in enumerate(self.rows.values()):
            matrix[y, list(row)] = list(row.values())
        found = optimize.milp(
            -np.array(self.gains),
            integrality=self.whole,
            bounds=optimize.Bounds(0, self.most),
            constraints=optimize.LinearConstraint(
                matrix.tocsr(), ub=[self.bounds[r] for r in self.rows]
            ),
            options={"time_limit": seconds},
        )
        return -(found.fun if found.mip_dual_bound is None else found.mip_dual_bound)


@dataclass
class Wanted:
    """`gains` are by date: the penalty of leaving it out, less that of the date."""

    asset: str
    item: str
    hours: float
    stop: float
    gains: dict
    is_due: bool


def value(strategy, age):
    """V as a function of the days from today, for a part of this age in days."""
    life = stats.weibull_min(
        strategy["lifetime"]["shape"], scale=strategy["lifetime"]["scale"] * DAYS_A_MONTH
    )
    planned, failure = strategy["costs"]["preventive"], strategy["costs"]["corrective"]
    interval = strategy["interval"] * DAYS_A_MONTH
    rate = (planned * life.sf(interval) + failure * life.cdf(interval)) / integrate.quad(
        life.sf, 0, interval
    )[0]
    days = np.arange(0, max(interval - age, 0) + 400.0, 0.25)
    lasting = np.exp(life.logsf(age + days) - life.logsf(age))
    running = integrate.cumulative_trapezoid(lasting, days, initial=0)
    return lambda day: np.interp(
        day, days, failure * (1 - lasting) + planned * lasting - rate * running
    )


def wanted_jobs(site, plan):
    """The next job at each position whose age the log shows."""
    fitted, items = site.last_fitted(), {item.name: item for item in site.plant.items}
    for strategy in (each for each in plan["strategies"] if each["interval"] and each["planned"]):
        item, interval = items[strategy["item"]], strategy["interval"] * DAYS_A_MONTH
        first = site.today + item.lead_days * DAY * (not site.shelves[item.name][0])
        for asset in (asset for asset in strategy["assets"] if (asset, item.name) in fitted):
            last, until = fitted[asset, item.name], site.end
            due = max(due_after(last, strategy["interval"]), site.today)
            earliest = due - max(EARLY * interval, 2) * DAY
            if site.waits_for_shutdowns(asset):
                earliest, until = (
                    last + DAY,
                    next(d for n in range(1, 400) if site.is_shutdown(d := site.end + n * DAY)),
                )
            if due > until and (due - site.end).days > EARLY * interval:
                continue
            at = value(strategy, (site.today - last).days)

            def penalty(day, at=at, due=due):
                return max(at((day - site.today).days) - at((due - site.today).days), 0)

            left_out = penalty(until) if due <= until else 0
            days = (d for d in site.dates if d >= max(first, earliest) and site.may_stop(asset, d))
            stop = strategy["downtime"]["preventive"] * LOST_PRODUCTION[strategy["criticality"]]
            yield Wanted(
                asset,
                item.name,
                strategy["hours"],
                stop,
                {d: left_out - penalty(d) for d in days},
                due <= until,
            )


def gains(site, plan):
    """What the plan's next jobs gain over leaving all out, and the most that any list could.

    The program has a variable for each set of an asset's jobs, and each week.
    Fixed tasks, repeats and parts of unknown age keep the hours that the plan gave them.
    """
    wanted, hours = {(job.asset, job.item): job for job in wanted_jobs(site, plan)}, site.hours()
    own, stops, standing, seen = 0.0, defaultdict(list), defaultdict(float), set()
    by_asset = {(a, s["item"]): s for s in plan["strategies"] for a in s["assets"]}
    for job in plan["jobs"]:
        day, key = ISO(job["date"]), (job["asset"], job["item"])
        if key in wanted and key not in seen:
            own += wanted[key].gains[day]
            stops[job["asset"], day].append(wanted[key].stop)
        else:
            hours[monday(day)] -= job["hours"]
            if (other := by_asset.get(key)) and other["planned"]:
                stop = other["downtime"]["preventive"] * LOST_PRODUCTION[other["criticality"]]
                standing[job["asset"], day] = max(standing[job["asset"], day], stop)
        seen.add(key)
    own += sum(sum(each) - max(max(each) - standing[key], 0) for key, each in stops.items())
    program = Program()
    stopping = {job.asset for job in wanted.values() if job.is_due}
    for asset in sorted(stopping | {job["asset"] for job in plan["jobs"] if job["item"]}):
        jobs = [job for job in wanted.values() if job.asset == asset]
        for stop in (s for n in range(len(jobs)) for s in itertools.combinations(jobs, n + 1)):
            work = sum(job.hours for job in stop)
            for week, gain in _by_week(stop, standing).items():
                if gain > 0 and work <= hours[week] + 1e-9:
                    x = program.variable(gain)
                    program.add(week, x, work, hours[week] + 1e-9)
                    for job in stop:
                        program.add((asset, job.item), x, 1, 1)
    return own, program.best()


def _by_week(jobs, standing):
    """What these jobs gain in one stop, on the best day of each week. One of them must be due,
    unless the asset stands anyway."""
    found, stops = defaultdict(float), [job.stop for job in jobs]
    for day in set.intersection(*(set(job.gains) for job in jobs)):
        if not (standing[jobs[0].asset, day] or any(job.is_due for job in jobs)):
            continue
        shared = sum(stops) - max(max(stops) - standing[jobs[0].asset, day], 0)
        found[monday(day)] = max(found[monday(day)], sum(job.gains[day] for job in jobs) + shared)
    return found
