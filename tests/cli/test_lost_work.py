"""No output destroys what was there, and no failure to write throws finished work away."""

import errno
import io
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest

import maintplan.fleet
from benchmarks.harness import MAINTPLAN
from maintplan import files
from maintplan.errors import InputError
from maintplan.output import terminal, workbook
from maintplan.output.view import View
from tests.conftest import ROOT

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions and devices")
full = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
FLEET = ROOT / "tests/fleet/frozen/fleet.yaml"
EVALUATE = ["evaluate", str(ROOT / "configs/default.yaml")]


def command(*words, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([*MAINTPLAN, *map(str, words)], cwd=ROOT, text=True, **streams)


@contextmanager
def ordinary_user():
    """Permissions do not bind root, so root runs as an id that owns nothing for a while."""
    was = os.geteuid()
    os.seteuid(was or 65534)
    try:
        yield
    finally:
        os.seteuid(was)


@pytest.fixture
def shared():
    """A folder that anyone may write to, with a read-only file, folder and pipe in it."""
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).chmod(0o777)
        (folder / "locked").mkdir(0o555)
        (folder / "kept.csv").write_text("mine")
        (folder / "kept.csv").chmod(0o444)
        os.mkfifo(folder / "pipe", 0o444)
        (folder / "link").symlink_to("locked/plan.yaml")
        (folder / "loop").symlink_to("loop")
        (folder / "astray").symlink_to("nowhere/plan.yaml")
        yield folder


@pytest.fixture
def full_disk(monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)


@posix
@pytest.mark.parametrize("name", ["locked/plan.yaml", "kept.csv", "pipe", "link", "loop", "astray"])
def test_what_cannot_be_written_is_refused_beforehand(shared, name):
    before = sorted(shared.rglob("*"))
    with ordinary_user():
        files.check_writable(shared / "new.csv")
        with pytest.raises(InputError, match=f"{name}: cannot be written"):
            files.check_writable(shared / name)
    assert (sorted(shared.rglob("*")), (shared / "kept.csv").read_text()) == (before, "mine")


@posix
def test_a_study_does_not_start_in_a_folder_that_cannot_keep_its_runs(shared, monkeypatch):
    fleet, study = maintplan.fleet.load_fleet(FLEET), maintplan.fleet.study
    monkeypatch.setattr("maintplan.jobs.fleet.runs.optimized_run", None)
    with ordinary_user(), pytest.raises(InputError, match=r"run-01\.yaml: cannot be written"):
        study(fleet, folder=shared / "locked")


def test_a_result_does_not_overwrite_a_saved_run(cli, tmp_path):
    shutil.copytree(FLEET.with_name("runs-format-1"), tmp_path / "fleet-runs")
    run = cli(f"fleet study {FLEET} -o fleet-runs/run-02.yaml")
    assert (run.code, "is an input" in run.err) == (2, True)


def test_a_search_survives_a_disk_that_fills(cli, tmp_path, full_disk):
    (tmp_path / "plan.yaml").write_text("the old plan")
    run = cli(f"fleet optimize {FLEET} --replications 30 --save-plan plan.yaml -o out.json")
    assert (run.code, "Reorder point" in run.out) == (2, True)
    for name in ("plan.yaml", "out.json"):
        assert f"error: {name}: cannot be written: No space left" in run.err
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"plan.yaml": "the old plan"}


@posix
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/stderr", "/dev/fd/{}", "{.name}"])
def test_a_redirected_log_is_added_to(tmp_path, name):
    (path := tmp_path / "log").write_text("yesterday\n")
    with path.open("a") as log:
        streams = {"pass_fds": [log.fileno()]}
        if "fd" not in name:
            streams = {"stderr" if "stderr" in name else "stdout": log}
        target = name.format(log.fileno() if "fd" in name else log)
        assert command(*EVALUATE, "--format", "csv", "-o", target, **streams).returncode == 0
    assert path.read_text().startswith("yesterday\ninterval,")


@full
@pytest.mark.parametrize("words", [EVALUATE, ["schema"], ["--help"], ["--version"]])
def test_a_full_stdout_is_named(words):
    with Path("/dev/full").open("w") as device:
        done = command(*words, stdout=device)
    assert done.returncode == 1
    assert "output cannot be written: No space left" in done.stderr.splitlines()[-1]


@posix
def test_a_closed_pipe_ends_quietly_and_keeps_the_chart(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = command(*EVALUATE, "--plot", tmp_path / "chart.svg", stdout=writer)
    os.close(writer)
    assert (done.returncode, "rror" in done.stderr) == (1, False)
    assert "</svg>" in (tmp_path / "chart.svg").read_text()


def test_a_closed_stdout_is_named(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    with pytest.raises(maintplan.MaintplanError, match="is closed"):
        files.write_stdout("result")


@full
def test_a_full_log_does_not_end_the_work(monkeypatch):
    monkeypatch.setattr(terminal.time, "monotonic", iter(range(0, 99, 9)).__next__)
    with Path("/dev/full").open("w") as device, terminal.progress() as report:
        monkeypatch.setattr(sys, "stderr", device)
        report("half way")
        terminal.tell("warning", "unheard")
        assert os.path.samestat(os.fstat(device.fileno()), Path(os.devnull).stat())


def view(rows, warnings=()):
    return View(list, dict, lambda: rows, warnings)


# The limits are those of Microsoft's "Excel specifications and limits".
@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([{"name": "a"}, {"name": "x" * 32_768}], "name in row 3 has 32,768 characters"),
        ([{"x" * 32_768: 1}], "has 32,768 characters"),
        ([dict.fromkeys(map(str, range(16_385)), 1)], "has 16,385 columns"),
        ([{"n": 1}] * 1_048_576, "has 1,048,576 rows"),
    ],
)
def test_what_a_workbook_cannot_hold_is_refused(rows, words):
    with pytest.raises(InputError, match=rf"{words}.*write \.csv or \.json"):
        workbook.to_workbook(view(rows))


def test_a_workbook_keeps_the_longest_cell_and_any_warning():
    data = workbook.to_workbook(view([{"name": "x" * 32_767}], ["y" * 40_000]))
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book["Result"]["A2"].value == "x" * 32_767
    assert "".join(cell.value for cell in book["Summary"][1]) == "Warning" + "y" * 40_000
