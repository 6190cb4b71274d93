"""Small logs, and a posterior by Simpson's rule that shares no code with maintplan's grid."""

import datetime
import math
from itertools import pairwise

import numpy as np
from scipy import integrate, special, stats

SINCE, DAYS = datetime.date(2021, 1, 1), 1825


def day(n):
    return SINCE + datetime.timedelta(int(n))


def write_log(folder, jobs, name="log.csv"):
    """Jobs are (day, asset, event), of the part Seal unless a fourth item names another."""
    rows = (f"{day(n)},A{asset},{(*part, 'Seal')[0]},{event}\n" for n, asset, event, *part in jobs)
    (folder / name).write_text("Date,Asset,Part,Event\n" + "".join(rows))
    return folder / name


def simulated(seed, shape, scale, units, interval=math.inf, days=DAYS, part="Seal", new=False):
    """The jobs of positions that have run for long before the log, unless they are `new`."""
    random, jobs = np.random.default_rng(seed), []
    for asset in range(units):
        now = 0 if new else -random.uniform(10, 20) * scale
        while (now := now + min(life := scale * random.weibull(shape), interval)) < days:
            if now > 1:
                jobs.append((int(now), asset, "failure" if life < interval else "planned", part))
    return jobs


def config(folder, jobs, units, estimate="bayes", lifetime=(), spares=(), days=DAYS, **more):
    records = {"records": str(write_log(folder, jobs)), "part": "Seal", "estimate": estimate}
    return {
        "name": "Seal",
        "time_unit": "day",
        "horizon": 365,
        "units": units,
        "lifetime": records | {"since": str(SINCE), "as_of": str(day(days))} | dict(lifetime),
        "costs": {"preventive": 100, "corrective": 600},
        "prefer": "cost",
        "spares": {"order_cost": 0, "holding_cost": 0, **dict(spares)},
    } | more


class Posterior:
    """As the manual states it, for a part on its own."""

    def __init__(self, jobs, units, interval=math.inf, days=DAYS):
        centre, sd = (2 * interval, 0.8) if interval < math.inf else (days, 1.5)
        self.log_shape = (math.log(1.5) + np.linspace(-2.6, 2.6, 105))[:, None]
        self.log_mean = (math.log(centre) + np.linspace(-4.5 * sd, 4.5 * sd, 321))[None, :]
        self.shape = np.exp(self.log_shape)
        self.scale = np.exp(self.log_mean) / special.gamma(1 + 1 / self.shape)
        self.life = stats.weibull_min(self.shape, scale=self.scale)
        logs = stats.norm.logpdf(self.log_shape, math.log(1.5), 0.55)
        logs = logs + stats.norm.logpdf(self.log_mean, math.log(centre), sd)
        with np.errstate(all="ignore"):
            for asset in range(units):
                own = sorted((n, event) for n, at, event, *_ in jobs if at == asset)
                logs = logs + self._position([*own, (days, "running")], interval)
        logs = np.nan_to_num(logs, nan=-np.inf)
        self.density = np.exp(logs - logs.max())

    def running(self, t):
        """U(t)."""
        return np.exp(self.log_mean) * stats.gamma.cdf(
            (t / self.scale) ** self.shape, 1 / self.shape
        )

    def _position(self, events, interval):
        (x, event), life = events[0], self.life
        t = max(interval, 1.05 * x) if event != "planned" else interval
        opening = {
            "failure": life.sf(x) - life.sf(t),
            "planned": life.sf(t),
            "running": self.running(t) - self.running(x),
        }
        logs = np.log(opening[event] / self.running(t))
        for (start, _), (end, event) in pairwise(events):
            logs = logs + (life.logpdf if event == "failure" else life.logsf)(end - start)
        return logs

    def mean(self, values):
        def total(heights):
            return integrate.simpson(integrate.simpson(heights))

        return total(self.density * values) / total(self.density)

    def quantiles(self, values, shares):
        values = np.broadcast_to(values, self.density.shape).ravel()
        distinct, index = np.unique(values, return_inverse=True)
        weights = np.bincount(index, self.density.ravel()) / self.density.sum()
        return np.interp(shares, weights.cumsum() - weights / 2, distinct)

    def cost_rate(self, t, preventive=100, corrective=600):
        survival = self.life.sf(t)
        return (preventive * survival + corrective * (1 - survival)) / self.running(t)

    def failure_rate(self, t=math.inf):
        return self.life.cdf(t) / self.running(t)
