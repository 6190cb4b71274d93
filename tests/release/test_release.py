"""What the releases answered, which every later one must still answer.

`recorded.json` holds each release's own output for `commands.txt`, run on the sample files as they
were then (`frozen/`, and `frozen/second/`). It guards against change, and is no proof that a figure
is right. Prose may change, and keys, flags, names and trailing columns may be added.

A figure may move only where it was wrong. `corrected.json` then holds the reason and the new value.

`python -m tests.release.test_release` records what is not yet there; run it at a release, once the
tests pass.
"""

import copy
import csv
import dataclasses
import inspect
import io
import json
import re
import shlex
import shutil
import tempfile
from contextlib import chdir
from functools import reduce
from operator import getitem
from pathlib import Path

import openpyxl
import pytest
import typer
from typer.testing import CliRunner

import maintplan
import maintplan.fleet
from maintplan.cli.main import app

HERE = Path(__file__).parent
RECORD = HERE / "recorded.json"
RECORDED = json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}
CORRECTED = json.loads((HERE / "corrected.json").read_text(encoding="utf-8"))
COMMANDS = (HERE / "commands.txt").read_text(encoding="utf-8").splitlines()
WORKBOOKS = ["solve pump-seal.yaml", "catalog parts.csv --config parts-defaults.yaml"]
EVERY_SHEET = [
    "catalog second/storeroom.csv --config second/parts-defaults.yaml --history second/issues.csv",
    "schedule second/pump-seal.yaml --today 2026-01-05 --set shutdowns.dates=2026-06-01",
]

SENTENCE = {"verdict", "reason", "excluded", "infeasible", "assumes", "lifetime_origin"}
SENTENCES = {"notes", "warnings", "reasons", "instructions", "advice"}
ANY_TEXT, ANY_LIST = "<text>", "<list>"


def run(line):
    return CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)


def without_prose(value, key=""):
    if key in SENTENCE and isinstance(value, str):
        return ANY_TEXT
    if key in (*SENTENCES, "reading") and isinstance(value, list):
        return ANY_LIST
    if isinstance(value, dict):
        return {name: without_prose(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [without_prose(item) for item in value]
    return float(f"{value:.10g}") if isinstance(value, float) else value


def answer(line):
    """The exit code, the JSON and the CSV's header."""
    done = run(f"{line} --format json")
    if not done.stdout:
        return {"exit": done.exit_code}
    header = next(csv.reader(io.StringIO(run(f"{line} --format csv").stdout)))
    return {"exit": done.exit_code, "json": without_prose(json.loads(done.stdout)), "head": header}


def workbook(line):
    run(f"{line} -o out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    return {"sheets": {"head": book.sheetnames}, "head": [c.value for c in book["Result"][1]]}


def every_sheet(line):
    """The headers of each sheet that is a table."""
    run(f"{line} -o out.xlsx")
    sheets = [sheet for sheet in openpyxl.load_workbook("out.xlsx") if sheet.title != "Summary"]
    return {sheet.title: {"head": [cell.value for cell in sheet[1]]} for sheet in sheets}


def flags(command):
    if hasattr(command, "commands"):
        below = {name: flags(found) for name, found in command.commands.items()}
    else:
        below = {}
    options = [p for p in command.params if p.param_type_name == "option"]
    own = {
        name: {"flag": p.is_flag, "many": p.multiple, "needed": p.required}
        for p in options
        for name in p.opts
    }
    return below | own | {"head": [p.metavar for p in command.params if p not in options]}


def signature(thing):
    """What a caller relies on: the order of positional arguments, keywords, and attributes."""
    if inspect.isfunction(thing):
        found = inspect.signature(thing).parameters.values()
        return {
            "head": [p.name for p in found if p.kind is p.POSITIONAL_OR_KEYWORD],
            "defaults": {p.name: repr(p.default) if p.name != "progress" else "" for p in found},
        }
    if dataclasses.is_dataclass(thing):
        return {"head": [f.name for f in dataclasses.fields(thing) if f.name[0] != "_"]}
    return dict.fromkeys(getattr(thing, "model_fields", ()), True)


def python_names():
    return {
        module.__name__: {name: signature(getattr(module, name)) for name in module.__all__}
        for module in (maintplan, maintplan.fleet)
    }


CHECKS = {
    "flags": lambda: flags(typer.main.get_command(app)),
    "python": python_names,
    **{line: lambda line=line: answer(line) for line in COMMANDS},
    **{f"{line} -o out.xlsx": lambda line=line: workbook(line) for line in WORKBOOKS},
    **{f"{line} -o out.xlsx": lambda line=line: every_sheet(line) for line in EVERY_SHEET},
}


def differences(then, now, path=""):
    """Where `now` breaks `then`. A list under the key `head` may have grown at its end."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key not in now:
                yield f"{path}.{key} is gone"
            else:
                found = now[key][: len(value)] if key == "head" else now[key]
                yield from differences(value, found, f"{path}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif now != (pytest.approx(then, rel=1e-6, abs=1e-12) if isinstance(then, float) else then):
        yield f"{path} was {then!r}, and is {now!r}"


def expected(name):
    """The record, with each correction put in at its path, such as `.json.goals[0].value`."""
    record = copy.deepcopy(RECORDED[name])
    for path, value in CORRECTED["commands"].get(name, {}).get("now", {}).items():
        *steps, last = (int(at) if at else key for key, at in re.findall(r"\.(\w+)|\[(\d+)]", path))
        reduce(getitem, steps, record)[last] = value
    return record


def test_each_correction_has_a_reason():
    for name, correction in CORRECTED["commands"].items():
        assert name in RECORDED and correction["why"]
        assert set(correction["why"]) <= CORRECTED["reasons"].keys()


@pytest.mark.parametrize("name", CHECKS)
def test_the_release_still_holds(name, tmp_path, monkeypatch):
    shutil.copytree(HERE / "frozen", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    assert list(differences(expected(name), CHECKS[name]())) == []


def test_a_change_is_noticed_and_an_addition_is_not():
    then = {"a": 1.0, "b": [{"c": None}], "head": ["x"]}
    assert not list(differences(then, {"a": 1.0, "b": [{"c": None, "d": 1}], "head": ["x", "y"]}))
    for change in ({"a": 1.00001}, {"b": [{"c": 0}]}, {"b": [{}]}, {"b": []}, {"head": ["y", "x"]}):
        assert list(differences(then, then | change))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(HERE / "frozen", folder, dirs_exist_ok=True)
        kept = RECORDED | {"flags": None, "python": None}  # these grow with each release
        record = {name: kept.get(name) or check() for name, check in CHECKS.items()}
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in record.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
