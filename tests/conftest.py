import json
import shlex
from dataclasses import dataclass
from pathlib import Path

import pytest
from typer.testing import CliRunner

from maintplan.cli.main import app

ROOT = Path(__file__).parent.parent


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=refuse)

    @property
    def prose(self):
        """stdout with its line wrapping undone."""
        return " ".join(self.out.split())


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command line in an empty folder; `{configs}` stands for the shipped configs."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MAINTPLAN_CONFIG", raising=False)

    def run(line):
        words = [w.replace("{configs}", str(ROOT / "configs")) for w in shlex.split(line)]
        result = CliRunner().invoke(app, words, catch_exceptions=False)
        return Run(result.exit_code, result.stdout, result.stderr)

    return run
