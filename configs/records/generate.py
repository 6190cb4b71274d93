"""Write the sample records in this folder. They are simulated, and describe no real plant."""

import datetime
import math
import random
from collections import Counter
from pathlib import Path

HERE = Path(__file__).parent
EXPORTED = datetime.date(2025, 6, 30)
DAYS_PER_MONTH = 365 / 12

# Weibull shape, scale in months, positions, and the age in months of preventive replacement.
PARTS = {"Pump seal": (2.8, 16, 12, 18), "Drive belt": (1.1, 30, 8, 24)}


def bearings(rng):
    lines = ["Generated sample: Weibull with shape 2.2 and scale 9000 hours", "Hours,Status"]
    for _ in range(40):
        life, watched = rng.weibullvariate(9000, 2.2), rng.uniform(2000, 14000)
        lines.append(f"{min(life, watched):.0f},{'F' if life <= watched else 'S'}")
    return lines


def inspections(rng):
    lives = (rng.weibullvariate(30, 3) for _ in range(120))
    last_seen_sound = Counter(min(6 * math.floor(life / 6), 36) for life in lives)
    return [
        "Generated sample: Weibull with shape 3 and scale 30 months; inspected every 6 months",
        "lower (months),upper (months),count",
        *(f"{a},{a + 6 if a < 36 else ''},{n}" for a, n in sorted(last_seen_sound.items())),
    ]


def history(rng, shape, scale, planned):
    """One position's parts, each as its installation, its removal and the reason."""
    installed = datetime.date(2020, 1, 6) + datetime.timedelta(int(rng.uniform(0, 300)))
    while True:
        life = rng.weibullvariate(scale, shape)
        removed = installed + datetime.timedelta(math.ceil(min(life, planned) * DAYS_PER_MONTH))
        if removed > EXPORTED:
            yield f"{installed:%d/%m/%Y};;In service"
            return
        failure = ("Failed", "FAILED", "Breakdown ", "Worn through")[int(rng.uniform(0, 4))]
        reason = failure if life < planned else "Preventive"
        yield f"{installed:%d/%m/%Y};{removed:%d/%m/%Y};{reason}"
        installed = removed


def export(rng):
    lines = [
        "Generated sample in the style of a maintenance system's export;;;;",
        f"Exported {EXPORTED:%d/%m/%Y};;;;",
        ";;;;",
        "Position;Component;Date Installed;Date Removed;Removal Reason",
    ]
    for name, (shape, scale, positions, planned) in PARTS.items():
        for position in range(1, positions + 1):
            rows = history(rng, shape, scale, planned)
            lines += [f"{name[0]}-{position:03};{name};{row}" for row in rows]
        lines.append(";;;;")
    return lines


if __name__ == "__main__":
    for make in (bearings, inspections, export):
        text = "\n".join(make(random.Random(1))) + "\n"
        (HERE / f"{make.__name__}.csv").write_text(text, encoding="utf-8")
