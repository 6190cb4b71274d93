"""Raw exports give the plan of tidy files, under each setting that changes a plan."""

import datetime
import random
from pathlib import Path

import pytest

from tests.reading.facts import END, write

DEFAULTS = """time_unit: hour
horizon: 1 year
lifetime: {records: log.csv, as_of: 2025-06-30}
costs: {preventive: 900, corrective: 6500}
spares: {order_cost: 25, holding_rate: 20%/year}
"""
TIDY = (
    "Part,Unit price,Lead time,On hand,On order;123,380,4 weeks,3,1;Gasket,6.5,4 weeks,12,0",
    "Date,Part,Quantity;{day},Gasket,10",
)
RAW = (
    "Material,Plant,Storage Bin,Moving price,Planned Deliv. Time,Unrestricted,On-Order Stock;"
    "123,A,1,380,28,1,1;123,A,2,380,28,2,1;Gasket,A,3,6.5,28,12,0",
    "Posting Date,Material,Plant,Movement Type,Quantity;{day:%d.%m.%Y},{GASKET/gasket},A,261,10-;"
    "{day:%d.%m.%Y},Gasket,A,101,10;{day:%d.%m.%Y},Gasket,B,261,70-",
)
DOORS = {
    "catalog": "catalog list.csv --config defaults.yaml",
    "schedule": "schedule defaults.yaml --parts list.csv",
}
SETTINGS = {
    "limits": "--set limits.reliability.min=0.99",
    "budget": "--budget 4900",
    "usage": "--set 'usage=8 hours/day'",
    "discounting": "--set discount_rate=20%/year",
    "shutdowns": "--set 'shutdowns.every=3 months' --set shutdowns.first=2025-08-01",
}


def failures():
    draw = random.Random(1)
    for asset in range(4):
        day = datetime.date(2019, 1, 1)
        while (day := day + datetime.timedelta(round(draw.weibullvariate(300, 3)))) < END:
            yield f"P{asset}", day


def write_plant(raw):
    Path("defaults.yaml").write_text(DEFAULTS)
    for text, name in zip(RAW if raw else TIDY, ("list.csv", "issues.csv"), strict=True):
        write(text, name)
    log = ["Asset,Date,Part,Event", *(f"{tag},{day},123,failed" for tag, day in failures())]
    if raw:
        log = ["Equipment,Actual finish,Material,Order type,System status"]
        for tag, day in failures():
            log += [f"{tag},{day:%d.%m.%Y},000123,Corrective,TECO"]
            log += [f"{tag},{day - datetime.timedelta(40):%d.%m.%Y},000123,Corrective,CRTD DLFL"]
    write(";".join(log), "log.csv")


def planned(run, door, setting, raw):
    write_plant(raw)
    found = run(f"{DOORS[door]} --history issues.csv {setting}").json
    return [part["plan"] for part in found["parts"]], found.get("jobs"), found.get("orders")


@pytest.mark.parametrize(
    ("door", "feature"),
    [
        *(("catalog", feature) for feature in SETTINGS if feature != "shutdowns"),
        *(("schedule", feature) for feature in SETTINGS),
    ],
)
def test_raw_exports_give_the_plan_of_tidy_files(run, door, feature):
    tidy = planned(run, door, SETTINGS[feature], raw=False)
    assert tidy != planned(run, door, "", raw=False)
    assert planned(run, door, SETTINGS[feature], raw=True) == tidy
