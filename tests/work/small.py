"""Small plants whose every figure is stated, and the formulas that their answers follow from."""

import datetime
from pathlib import Path

import numpy as np
import yaml
from scipy import integrate, stats

import maintplan

TODAY = datetime.date(2026, 1, 5)  # a Monday
END = 90  # 5 April, a Sunday
LIFE = stats.weibull_min(3, scale=600)  # days
EVERY, PLANNED, FAILURE = 280, 1000, 6000
SEAL = {
    "lifetime": {"distribution": "weibull", "shape": 3, "scale": "600 days"},
    "costs": {"preventive": PLANNED, "corrective": FAILURE},
    "downtime": {"preventive": "2 h", "corrective": "2 h"},
    "interval": f"{EVERY} days",
    "hours": 4,
}
_ITEM = {"Price": 100, "Lead time (days)": 14, "On hand": 50, "Min": 2, "Max": 60, "Vendor": "Acme"}


def day(n):
    return TODAY + datetime.timedelta(n)


def days_to(date):
    return (date - TODAY).days


def table(path, rows):
    headers = list(dict.fromkeys(key for row in rows for key in row))
    lines = [headers, *([row.get(key, "") for key in headers] for row in rows)]
    path.write_text("".join(";".join(map(str, line)) + "\n" for line in lines), encoding="utf-8")


def site(folder, ages, *, parts=None, items=None, orders=(), issues=(), rates=None, **more):
    """`ages` are in days, by asset or by asset and item; None has no job in the log. `more` are
    further exports, as lists of rows, and keys of plant.yaml."""
    ages = {key if isinstance(key, tuple) else (key, "seal"): age for key, age in ages.items()}
    assets, used = (list(dict.fromkeys(each)) for each in zip(*ages, strict=True))
    log = [(-age, "P", *key) for key, age in ages.items() if age is not None]
    log += [(n, "I", assets[0], "") for n in range(0, -1201, -60)]
    files = {
        "orders": [
            {"Date": day(n), "Order type": kind, "Asset": asset, "Part": item, "Task": "Other"}
            for n, kind, asset, item in log
        ]
        + list(orders),
        "items": [
            {"Part": item} | _ITEM | (items or {}).get(item, {})
            for item in dict.fromkeys([*used, *(items or {})])
        ],
        "assets": [
            {"Asset": a, "Criticality": (rates or {}).get(a, "A"), "Area": a[0]} for a in assets
        ],
        "bom": [{"Asset": asset, "Part": item, "Qty": 1} for asset, item in ages],
        "movements": [{"Date": day(n), "Part": item, "Qty issued": q} for n, item, q in issues],
    }
    files |= {kind: more.pop(kind) for kind in ("tasks", "purchases", "bom") if kind in more}
    files = {
        kind: rows for kind, rows in files.items() if rows and kind not in more.get("lacks", ())
    }
    more.pop("lacks", None)
    for kind, rows in files.items():
        table(Path(folder, f"{kind}.csv"), rows)
    config = {
        "name": "Mill",
        "currency": "USD",
        "today": str(TODAY),
        "files": {kind: {"path": f"{kind}.csv", "decimal": "point"} for kind in files},
        "lost_production": {"A": "100/h", "C": "0/h"},
        "spares": {"order_cost": 60, "holding_rate": "20%/year"},
        "parts": {item: SEAL | (parts or {}).get(item, {}) for item in used},
    } | more
    for own in config["parts"].values():
        for key in [key for key, value in own.items() if value is None]:
            del own[key]
    config["files"]["orders"]["types"] = {"F": "failed", "P": "planned", "I": "ignored"}
    Path(folder, "plant.yaml").write_text(yaml.safe_dump(config))
    return Path(folder, "plant.yaml")


def planned(folder, ages, previous=None, **keys):
    return maintplan.plan(site(folder, ages, **keys), previous=previous)


def task(asset, cycle, last=None, text="Proof test", hours=1, **more):
    last = "" if last is None else day(last)
    return {
        "Asset": asset,
        "Task": text,
        "Interval": cycle,
        "Last done": last,
        "Hours": hours,
    } | more


def dates(plan):
    """The days of the jobs, by asset and item."""
    found = {}
    for job in plan.jobs:
        found.setdefault(job.asset if job.item == "seal" else (job.asset, job.item), []).append(
            days_to(job.date)
        )
    return found


def value(age, days, discount=0.0):
    """What changing a part of this age after so many days costs, beyond the long-run plan."""

    def cycle(start, end):
        def present(u):
            return np.exp(-discount * (u - start)) / LIFE.sf(start)

        failing = integrate.quad(lambda u: LIFE.pdf(u) * present(u), start, end)[0]
        running = integrate.quad(lambda u: LIFE.sf(u) * present(u), start, end)[0]
        return FAILURE * failing + PLANNED * LIFE.sf(end) * present(end), running

    (cost, running), (usual, length) = cycle(age, age + days), cycle(0, EVERY)
    return cost - usual / length * running


def risk(age, days):
    return 1 - LIFE.sf(age + days) / LIFE.sf(age)
