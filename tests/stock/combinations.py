"""Random mixes of policy, lifetime, limits, shutdowns, usage, discounting and stock keys.

Each is drawn in days, for the simulated plant, and then worded as a user's config.
"""

import datetime
import math
from dataclasses import dataclass
from random import Random

import maintplan
from tests.stock.plant import simulate

TODAY = datetime.date(2026, 1, 5)
POLICIES = (
    *("age", "block", "parallel", "minimal_repair"),
    *("run_to_failure", "inspection", "failure_finding"),
)
KM_A_DAY = 250
PHASES = 12  # of a gap between shutdowns, at which the schedule is asked for its choice


@dataclass
class Case:
    """`plant` is in days. With `in_km`, the product gets lives in km and a usage."""

    plant: dict
    limits: dict
    caps: dict
    in_km: bool
    discount: float
    shutdown_every: int | None
    rule: str | None

    @property
    def scale(self):
        """The product's time units in a day."""
        return KM_A_DAY if self.in_km else 1

    @property
    def config(self):
        plant = self.plant
        spares = {key: _with_unit(key, value) for key, value in plant["spares"].items()}
        config = {
            **{key: plant[key] for key in ("policy", "units", "costs")},
            **({"time_unit": "km", "usage": f"{KM_A_DAY} km/day"} if self.in_km else {}),
            "horizon": "730 days",
            "today": str(TODAY),
            "prefer": "cost",
            "discount_rate": self.discount,
            "lifetime": _stretched(plant["lifetime"], self.scale),
            "downtime": {key: f"{days} days" for key, days in plant["downtime"].items()},
            "spares": spares | self.caps,
            "limits": {name: {"min": least} for name, least in self.limits.items()},
        }
        if "inspection" in plant:
            config["inspection"] = {k: _with_unit(k, v) for k, v in plant["inspection"].items()}
        if self.shutdown_every:
            every = f"{self.shutdown_every} days"
            config["shutdowns"] = {"first": str(TODAY), "every": every, "rule": self.rule}
        return {"time_unit": "day"} | config

    def plan(self):
        """The plan, and what it is said to deliver. Raises InfeasibleError where none fits."""
        if self.shutdown_every:
            (part,) = maintplan.schedule(self.config).parts
            return part.plan, part.in_shutdowns or part.plan
        return (maintplan.solve(self.config, solver="direct").plan,) * 2

    def simulated(self, plan, folder, cycles):
        in_shutdowns = self.shutdown_every and plan.interval
        return simulate(
            self.plant,
            plan.interval and plan.interval / self.scale,
            plan.reorder_point,
            plan.order_quantity,
            cycles,
            shutdown_every=self.shutdown_every if in_shutdowns else None,
            choose=self._choice(plan, folder) if in_shutdowns else None,
            discount=math.log1p(self.discount) / 365,
        )

    def _choice(self, plan, folder):
        """The shutdown that the schedule gives a part, by where in a gap it was fitted."""
        gap, path = self.shutdown_every, folder / "phases.csv"
        ages = [gap * n / PHASES for n in range(PHASES + 1)]
        rows = (f"{n},{age * self.scale}\n" for n, age in enumerate(ages))
        path.write_text("Position,Age\n" + "".join(rows))
        config = self.config | {"units": len(ages)}
        config["spares"] = {k: v for k, v in config["spares"].items() if k not in self.caps}
        days = {}
        if self.plant["policy"] not in ("block", "minimal_repair"):
            jobs = maintplan.schedule(config, installed=path, interval=plan.interval).jobs
            days = {int(job.position): (job.date - TODAY).days for job in jobs}
        if not days:
            days = {0: (maintplan.schedule(self.config).jobs[0].date - TODAY).days}

        def choose(since, due):
            following = math.ceil(since / gap - 0.2) * gap  # downtime is within its shutdown
            phase = max(math.ceil((following - since) / gap * PHASES - 1e-9), 0)
            date = following + days.get(phase, days[0])
            return date if date > since else date + gap

        return choose


def _with_unit(key, value):
    if key in ("lead_time", "warning_time", "downtime"):
        if isinstance(value, dict):
            times = {k: f"{v} days" for k, v in value.items() if k not in ("distribution", "shape")}
            return value | times
        return f"{value} days"
    rates = ("holding_rate", "stockout_cost", "undetected_cost")
    return f"{value}/day" if key in rates else value


def _stretched(law, factor):
    if "modes" in law:
        return {"modes": {name: _stretched(mode, factor) for name, mode in law["modes"].items()}}
    times = {key: law[key] * factor for key in ("scale", "mean") if key in law}
    return law | times | ({"mu": law["mu"] + math.log(factor)} if "mu" in law else {})


def _lifetime(rng, life, wears):
    weibull = {"distribution": "weibull", "shape": rng.uniform(2, 4), "scale": life}
    at_random = {"distribution": "exponential", "mean": life}
    shape = rng.uniform(4, 8)
    return rng.choice(
        [
            weibull,
            {"distribution": "gamma", "shape": shape, "scale": life / shape},
            {"distribution": "lognormal", "mu": math.log(life), "sigma": rng.uniform(0.25, 0.5)},
            {"modes": {"wear": weibull, "surge": at_random | {"mean": 4 * life}}},
            weibull if wears else at_random,
        ]
    )


def _spares(rng, life, price, failure):
    lead_time = life * 10 ** rng.uniform(-1.7, -0.5)
    spares = {"unit_price": price, "order_cost": rng.choice([0, 40, 200]), "lead_time": lead_time}
    spares["holding_rate"] = price * 0.25 / 365
    if rng.random() < 0.2:
        spares["lead_time"] = {"distribution": "gamma", "shape": 9, "scale": lead_time / 9}
    priced = {"stockout_cost": failure / life * 10 ** rng.uniform(0.5, 2)}
    spares |= rng.choice([priced, priced, {"fill_rate": 0.95}, {"service_level": 0.9}, {}])
    spares |= rng.choice([{}, {}, {"order_ahead": True}, {"order_ahead": False}])
    spares |= rng.choice([{}, {}, {"per_job": 3}, {"pack_size": 4}, {"per_job": 2, "pack_size": 5}])
    return spares | rng.choice([{}, {"reorder_when": "below"}])


def draw(seed):
    rng = Random(seed)
    policy, life = POLICIES[seed % len(POLICIES)], rng.uniform(150, 900)
    preventive = rng.uniform(300, 1500)
    failure = preventive * rng.uniform(3, 9)
    plant = {
        "policy": policy,
        "units": rng.choice([1, 2, 4, 10, 25]),
        "lifetime": _lifetime(rng, life, policy in ("age", "block", "minimal_repair")),
        "costs": {"preventive": preventive, "corrective": failure},
        "downtime": rng.choice([{}, {"preventive": life / 2000, "corrective": life / 300}]),
        "spares": _spares(rng, life, preventive / 4, failure),
    }
    if policy == "minimal_repair":  # its failure rate must keep rising
        plant["lifetime"] = {"distribution": "weibull", "shape": rng.uniform(2, 4), "scale": life}
    if policy == "inspection":
        warning = life / 6
        by_mode = {"wear": warning, "surge": 0} if "modes" in plant["lifetime"] else warning
        plant["inspection"] = {"cost": preventive / 15, "warning_time": by_mode, "detection": 0.9}
    if policy == "failure_finding":
        plant["inspection"] = {"cost": preventive / 10, "undetected_cost": 8 * failure / life}
    least = rng.uniform(0.93, 0.97) if policy == "failure_finding" else rng.uniform(0.98, 0.996)
    limits = rng.choice([{}, {"availability": least}])
    if policy in ("age", "parallel") and rng.random() < 0.5:
        limits["reliability"] = rng.uniform(0.75, 0.93)
    caps = rng.choice([{}, {}, {"max_stock": rng.choice([3, 8, 20])}, {"shelf_life": "1 year"}])
    in_shutdowns = policy != "run_to_failure" and rng.random() < 0.35
    if in_shutdowns:  # a schedule orders the spares for a shutdown ahead, as the plant does
        plant["spares"]["order_ahead"] = True
    gap = max(
        round(life / (rng.uniform(14, 30) if "inspection" in plant else rng.uniform(5, 12))), 7
    )
    return Case(
        plant,
        limits,
        caps,
        in_km=rng.random() < 0.3,
        discount=rng.choice([0, 0, 0.08]),
        shutdown_every=gap if in_shutdowns else None,
        rule=rng.choice([None, None, "nearest", "before"]),
    )
