"""Independent answers: scipy.stats, quadrature and brute force. Nothing here imports maintplan."""

import math

import numpy as np
from scipy import integrate, stats

LIVES = [
    {"distribution": "weibull", "shape": 2.5, "scale": 10},
    {"distribution": "weibull", "shape": 0.7, "scale": 10},
    {"distribution": "weibull", "shape": 1.6, "scale": 6, "location": 3},
    {"distribution": "exponential", "mean": 10},
    {"distribution": "gamma", "shape": 3, "scale": 3},
    {"distribution": "lognormal", "mu": 2, "sigma": 0.6},
    {"distribution": "loglogistic", "shape": 3.5, "scale": 9},
]


def life_id(life):
    return "-".join(map(str, life.values()))


def frozen(life):
    match life["distribution"]:
        case "weibull":
            return stats.weibull_min(life["shape"], life.get("location", 0), life["scale"])
        case "exponential":
            return stats.expon(scale=life["mean"])
        case "gamma":
            return stats.gamma(life["shape"], scale=life["scale"])
        case "lognormal":
            return stats.lognorm(life["sigma"], scale=math.exp(life["mu"]))
    return stats.burr12(life["shape"], 1, scale=life["scale"])  # fisk loses the far tail


def quad(function, low, high, corner=0):
    if low < corner < high:
        return quad(function, low, corner) + quad(function, corner, high)
    return integrate.quad(function, low, high, epsabs=0, epsrel=1e-11, limit=200)[0]


def age_criteria(life, t, cp, cf, dp=0.0, df=0.0):
    """Hoseini et al., equations 1 to 4, in the paper's own form with E(x | x < t)."""
    law, corner = frozen(life), life.get("location", 0)
    r, f = law.sf(t), law.cdf(t)
    failed = quad(lambda x: x * law.pdf(x), 0, t, corner) if f else 0.0
    length = (t + dp) * r + failed + df * f
    return {
        "cost_rate": (cf * f + cp * r) / length,
        "availability": (t * r + failed) / length,
        "remaining_life": quad(law.sf, t, np.inf, corner) / r,
        "reliability": r,
        "cycle": length,
    }


def weibull_table(shape, scale, t, cp, cf, dp, df):
    """The same criteria for many intervals at once, by Gauss-Legendre quadrature."""
    x, w = np.polynomial.legendre.leggauss(120)
    u, w = (x + 1) / 2, w / 2
    running = (np.exp(-((t[:, None] * u**3 / scale) ** shape)) * 3 * u**2) @ w * t
    r = np.exp(-((t / scale) ** shape))
    length = running + dp * r + df * (1 - r)
    return {
        "cost_rate": (cp * r + cf * (1 - r)) / length,
        "availability": running / length,
        "remaining_life": (scale * math.gamma(1 + 1 / shape) - running) / r,
        "reliability": r,
        "cycle": length,
    }


def random_part(rng):
    """A Weibull part with everything that the goal program can take."""
    scale = 10 ** rng.uniform(0, 2)
    cp = 10 ** rng.uniform(2, 3)
    names = [
        "cost_rate",
        "availability",
        "remaining_life",
        "reliability",
        "score",
        "inventory_cost",
    ]
    targets = [cp / scale * 4, rng.uniform(0.95, 1), scale * 0.5, rng.uniform(0.3, 1), 0.2, 900]
    order = [str(name) for name in rng.permutation(names)]
    return {
        "horizon": scale * rng.uniform(1, 6),
        "units": int(rng.integers(1, 12)),
        "lifetime": {"distribution": "weibull", "shape": rng.uniform(1.2, 4), "scale": scale},
        "costs": {"preventive": cp, "corrective": cp * rng.uniform(1.5, 10)},
        "downtime": {"preventive": scale * 0.004, "corrective": scale * rng.uniform(0.01, 0.05)},
        "intervals": sorted(scale * rng.uniform(0.1, 1.3, rng.integers(2, 9))),
        "weights": {name: rng.uniform(0.2, 3) for name in names[:4]},
        "spares": {
            "order_cost": rng.uniform(20, 400),
            "holding_cost": rng.uniform(5, 80),
            "unit_price": 10,
            "min_order": [1, 1, 12, "horizon"][rng.integers(4)],
            "pack_size": int(rng.choice([1, 1, 4, 7])),
        },
        "goals": {
            name: {
                "target": target * (rng.uniform(0.5, 1) if rng.random() < 0.9 else 0),
                "weight": rng.uniform(0.5, 2),
            }
            for name, target in zip(names, targets, strict=True)
            if rng.random() < 0.75
        },
        "priorities": [order[:1], order[1:3], order[3:5]],
    }


def every_plan(part, most=1500):
    """Every (interval, quantity) pair, as arrays of its criteria, score and costs."""
    t, spares = np.array(part["intervals"]), part["spares"]
    life, units, horizon = part["lifetime"], part["units"], part["horizon"]
    table = weibull_table(
        life["shape"], life["scale"], t, *part["costs"].values(), *part["downtime"].values()
    )
    less = ("cost_rate", "remaining_life")
    merits = {n: 1 / table[n] if n in less else table[n] for n in part["weights"]}
    table["score"] = sum(w * merits[n] / merits[n].sum() for n, w in part["weights"].items())
    table["score"] /= sum(part["weights"].values())
    table |= {"interval": t, "demand": units * horizon / table["cycle"]}
    row, quantity = (a.ravel() for a in np.meshgrid(range(len(t)), range(1, most), indexing="ij"))
    plans = {name: values[row] for name, values in table.items()} | {"quantity": quantity}
    plans["inventory_cost"] = (
        spares["order_cost"] * plans["demand"] / quantity + spares["holding_cost"] * quantity / 2
    )
    least = spares["min_order"]
    least = units * horizon / plans["interval"] if least == "horizon" else least
    keep = (quantity >= least) & (quantity % spares["pack_size"] == 0)
    return {name: values[keep] for name, values in plans.items()}


def brute_force(part):
    """The goal program, by trying every pair."""
    plans = every_plan(part)
    left = plans["demand"] * part["spares"]["unit_price"] <= part["spares"].get("budget", np.inf)
    named = [name for level in part["priorities"] for name in level]
    for level in [*part["priorities"], [name for name in part["goals"] if name not in named]]:
        total = np.zeros(len(left))
        for name in set(level) & set(part["goals"]):
            goal, values = part["goals"][name], plans[name]
            sign = -1 if name in ("availability", "reliability", "score") else 1
            largest = max(values[plans["interval"] == t].min() for t in part["intervals"])
            deviation = np.maximum(sign * (values - goal["target"]), 0)
            total += goal["weight"] * deviation / (goal["target"] or largest)
        left &= total <= total[left].min() + 1e-9
    keys = (plans["quantity"], plans["interval"], plans["inventory_cost"], -plans["score"], ~left)
    best = np.lexsort(keys)[0]
    return plans["interval"][best], plans["quantity"][best]
