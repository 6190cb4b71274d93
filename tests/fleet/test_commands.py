import csv
import io
import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from benchmarks.harness import MAINTPLAN
from maintplan.cli import fleet as commands
from maintplan.fleet import Estimate, load_plan
from maintplan.fleet.simulation import measure
from maintplan.output.fleet.view import with_error

COUNTS = ("preventive_orders", "corrective_orders", "emergency_orders", "replenishments")
COSTS = "preventive corrective holding replenishment downtime expediting emergency"


@pytest.fixture(autouse=True)
def files(frozen, tmp_path):
    shutil.copy(frozen / "fleet.yaml", tmp_path)
    shutil.copy(frozen / "plan-format-1.yaml", tmp_path / "plan.yaml")
    shutil.copytree(frozen / "runs-format-1", tmp_path / "fleet-runs")


def test_simulate_reproduces_what_optimize_reported(cli):
    found = cli("fleet optimize fleet.yaml --save-plan best.yaml --seed 4 --format json").json
    again = cli("fleet simulate fleet.yaml --plan best.yaml --seed 4 --format json").json
    assert list(again["costs"]) == COSTS.split()
    for key in ("cost_rate", "uptime", *COUNTS, "holding_time", "preventive_fixed"):
        assert set(again[key]) == {"mean", "se"}
    assert all(found[key] == value for key, value in again.items() if key != "warnings")
    assert list(found["plan"]["assets"]) == list(again["uptime_by_asset"]) == ["north", "south"]
    assert again["replications"] == commands.REPLICATIONS == measure.REPLICATIONS


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("simulate --plan plan.yaml", "Corrective orders"),
        ("optimize", "Reorder point"),
        ("compare --set spares.seal.triggers=35", "expediting x batch orders"),
        ("study", "holding x downtime"),
    ],
)
def test_each_command_prints_and_draws_with_users_text_intact(cli, tmp_path, command, words):
    run = cli(f"fleet {command} --set 'name=<b>[red]' --set 'currency=$x^$' --plot chart.svg")
    assert run.code == 0
    assert words in run.out and "<b>[red]" in run.out and "$x^$/day" in run.out
    assert max(map(len, run.out.splitlines())) <= 80
    assert "($x^$/day)" in (tmp_path / "chart.svg").read_text()
    assert f"maintplan fleet {command.split()[0]}" in cli(f"fleet {command.split()[0]} -h").out


@pytest.mark.parametrize(
    ("command", "column", "values"),
    [
        ("simulate --plan plan.yaml", "statistic", {"costs.holding", "uptime_by_asset.south"}),
        ("optimize", "asset", {"north", "south"}),
        ("compare --set spares.seal.triggers=35 --set options.quality=1", "name", {"R0", "R6"}),
        ("study", "levels.holding", {"low", "high"}),
    ],
)
def test_csv_has_a_row_for_each_thing(cli, command, column, values):
    rows = csv.DictReader(io.StringIO(cli(f"fleet {command} --format csv").out))
    assert values <= {row[column] for row in rows}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("optimize --save-plan fleet.yaml", "is an input"),
        ("optimize --save-plan a.json -o a.json", "two options name this file"),
        ("optimize --save-plan nowhere/plan.yaml", "does not exist"),
        ("simulate --plan plan.yaml -o plan.yaml", "is an input"),
        ("simulate --plan fleet.yaml", "this is a config, not a plan"),
        ("simulate --plan plan.yaml --replications 1", "--replications: must be from 2"),
        ("simulate --plan plan.yaml --set horizon=1e13", "--set: horizon:"),
        ("optimize --workers 0", "--workers: must be from 1"),
        ("optimize --workers 2 --scheduler unused", "--workers: a cluster has its own"),
        ("optimize --time-limit nan", "--time-limit: must be above 0"),
        ("optimize --ga-runs 1", "add --method ga"),
        ("optimize --method ga --ga-mutation 2", "--ga-mutation: must be from 0 to 1"),
        ("study --runs plan.yaml", "cannot be used as a folder"),
    ],
)
def test_bad_options_are_refused(cli, line, words):
    run = cli(f"fleet {line}")
    assert (run.code, run.out) == (2, "")
    assert words in run.err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_keeps_the_best_plan(small, tmp_path):
    line = "fleet optimize --method ga --ga-runs 9999 --save-plan best.yaml --format json"
    screen, terminal = os.openpty()  # only a terminal is shown the progress
    with subprocess.Popen(
        [*MAINTPLAN, *line.split()],
        cwd=tmp_path,
        text=True,
        stdout=subprocess.PIPE,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        os.close(terminal)
        err = ""
        while "best" not in err:
            err += os.read(screen, 4096).decode()
        child.send_signal(signal.SIGINT)
        out, _ = child.communicate()
        with suppress(OSError):  # which is how a terminal with no writer ends
            while more := os.read(screen, 4096):
                err += more.decode()
    os.close(screen)
    result = json.loads(out)
    assert (child.returncode, result["search"]["stopped"]) == (0, "interrupted")
    assert "interrupted" in err and "Traceback" not in err
    saved = load_plan(tmp_path / "best.yaml", small)
    assert vars(saved.spares["seal"]) == result["plan"]["spares"]["seal"]


@pytest.mark.parametrize(
    ("mean", "se", "shown"),
    [
        (1568.7271, 0.3849, ("1,568.73", "0.38")),
        (21755.4, 17.2, ("21,755", "17")),
        (0, 0, ("0", "0")),
    ],
)
def test_a_mean_is_rounded_at_its_error(mean, se, shown):
    assert with_error(Estimate(mean, se)) == shown
