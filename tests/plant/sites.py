"""Plants for tests: one that is generated, and small ones that are written out."""

import copy
from functools import cache
from pathlib import Path

import pytest

import maintplan
from benchmarks.plant_files import exports_of, write
from benchmarks.plants import generate


@cache
def generated():
    return generate(3, assets=14)


@cache
def _exports(layout):
    return exports_of(generated(), layout)


def exports(layout="maximo", without=()):
    """A copy to change. `without` names kinds of export, or columns as "orders.DOWNTIME"."""
    found = {
        k: e._replace(header=[*e.header], rows=copy.deepcopy(e.rows))
        for k, e in _exports(layout).items()
    }
    for name in without:
        kind, _, header = name.partition(".")
        if not header:
            del found[kind]
            continue
        x = found[kind].header.index(header)
        for row in (found[kind].header, *found[kind].rows):
            del row[x]
    return found


def with_column(export, header, value_of):
    export.header.append(header)
    for n, row in enumerate(export.rows):
        row.append(value_of(n, row))


def config_of(folder, found=None, layout="maximo"):
    return write(found or exports(layout), folder, layout)


def plan_of(folder, found=None, layout="maximo", **overrides):
    return maintplan.plan(config_of(folder, found, layout), overrides=overrides)


def written(folder, config="", **files):
    """Each file is the text of an export, with blanks between its rows."""
    lines = ["files:"]
    files = {kind: text for kind, text in files.items() if text}
    for kind, text in files.items():
        Path(folder, f"{kind}.csv").write_text("\n".join(text.split()).replace("_", " ") + "\n")
        types = ", types: {F: failed, P: planned, I: ignored}" if kind == "orders" else ""
        lines.append(f"  {kind}: {{path: {kind}.csv{types}}}")
    if "items" in files and "spares" not in config:
        lines.append("spares: {order_cost: 60, holding_rate: 20%/year}")
    Path(folder, "plant.yaml").write_text("\n".join([*lines, config]) + "\n")
    return Path(folder, "plant.yaml")


def refusal(config, **overrides):
    with pytest.raises(maintplan.InputError) as raised:
        maintplan.plan(config, overrides=overrides)
    return str(raised.value)


def findings(plan):
    return {each.kind: each for each in plan.findings}


def strategies(plan, item):
    return [each for each in plan.strategies if each.item == item]


def stock(plan, item):
    return next(each for each in plan.stock if each.item == item)


def decisions(plan):
    """What does not depend on the files' layout."""
    return (
        [
            (s.item, s.criticality, s.assets, s.failures, s.interval, round(s.saving, 4))
            for s in plan.strategies
        ],
        [(s.item, s.reorder_point, s.order_quantity, s.max, s.changed) for s in plan.stock],
    )
