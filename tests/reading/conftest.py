from functools import cache
from pathlib import Path

import pytest
import typer.main

from tests.reading.facts import ISSUES, ITEM, write

DEFAULTS = "time_unit: day\nhorizon: 1 year\nspares: {holding_rate: 20%/year}\n"
PART = """time_unit: day
horizon: 1 year
lifetime: {distribution: weibull, shape: 3, scale: 2000}
costs: {preventive: 1200, corrective: 9000}
intervals: [1000]
spares: {unit_price: 450, order_cost: 250, holding_rate: 20%/year, lead_time: 3 weeks}
"""
_built_once = cache(typer.main.get_command)  # or it takes half of every run


@pytest.fixture
def run(cli, monkeypatch):
    """Write a table to f.csv, beside sound files of the other kinds, and run a command for JSON."""
    monkeypatch.setattr("typer.testing._get_command", _built_once, raising=False)
    Path("defaults.yaml").write_text(DEFAULTS)
    Path("part.yaml").write_text(PART)
    write(f"{ITEM};Gasket,6.5,4 weeks,25", "list.csv")
    write(ISSUES, "issues.csv")

    def on_table(command, text=None):
        if text:
            write(text)
        return cli(f"{command} --format json")

    return on_table
