"""A study's finished runs, one file each, so that a study can be stopped and taken up again."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, is_dataclass
from pathlib import Path
from typing import Any

from maintplan import __version__
from maintplan.errors import Fault, InputError
from maintplan.files import write_file
from maintplan.fleet.model import Fleet
from maintplan.fleet.plan import Plan, fitted, plan_text
from maintplan.fleet.simulation import Estimate
from maintplan.inputs.fleet_plan import read_plan
from maintplan.life.base import Lifetime


@dataclass(frozen=True)
class Run:
    """One combination of levels ("low" or "high" by factor), and the best plan found for it."""

    number: int
    levels: Mapping[str, str]
    cost_rate: Estimate
    uptime: Estimate
    plan: Plan


def fingerprint(fleet: Fleet, replications: int, seed: int) -> str:
    """A digest of all that decides a study's results; comments, labels and layout do not.

    Saved runs hold it, so it must never change for the same inputs. That is why zeros and Nones
    are left out: a new field with such a default leaves it as it was.
    """
    inputs = fleet.horizon, fleet.spares, fleet.assets, fleet.options, fleet.factors
    text = json.dumps([_canonical(inputs), replications, seed], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _canonical(value: Any) -> Any:
    if isinstance(value, Lifetime):  # a fit's last digits vary from one machine to another
        return {value.name: {key: f"{v:.7g}" for key, v in value.parameters.items()}}
    if is_dataclass(value):
        return {key: _canonical(v) for key, v in vars(value).items() if v}
    if isinstance(value, tuple):
        return [_canonical(item) for item in value]
    return value if isinstance(value, str) else f"{value:.10g}"


class SavedRuns:
    """A folder of `run-N.yaml`. Each is also a plan that `simulate` reads."""

    def __init__(self, folder: Path, fleet: Fleet, replications: int, seed: int) -> None:
        self.folder, self.fleet = folder, fleet
        self.fingerprint = fingerprint(fleet, replications, seed)
        self.versions: set[str] = set()

    def _path(self, number: int) -> Path:
        return self.folder / f"run-{number:02}.yaml"

    def open(self, design: list[dict[str, str]]) -> dict[int, Run]:
        """Make the folder if need be, and return the runs that it holds, by number."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            paths = sorted(self.folder.glob("run-*.yaml"))
        except OSError as error:
            message = f"cannot be used as a folder ({error.strerror}); name another with --runs"
            raise InputError(Fault(message, str(self.folder))) from None
        return {run.number: run for run in (self._read(path, design) for path in paths)}

    def _read(self, path: Path, design: list[dict[str, str]]) -> Run:
        redo = Fault("this saved run cannot be used; delete it to have it run again", str(path))
        try:
            spec, document = read_plan(path, self.fleet.units.time_unit)
        except InputError as error:
            raise InputError(*error.faults, redo) from None
        if (saved := spec.study_run) is None:
            raise InputError(redo)
        if saved.fingerprint != self.fingerprint:
            message = (
                "this run is from another config, seed or number of replications; "
                "name a new folder with --runs, or delete this one"
            )
            raise InputError(Fault(message, str(path)))
        if saved.levels not in design:
            raise InputError(redo)
        self.versions.add(saved.maintplan)
        index = design.index(saved.levels)
        cost, uptime = (Estimate(e.mean, e.se) for e in (saved.cost_rate, saved.uptime))
        return Run(index + 1, design[index], cost, uptime, fitted(spec, document, self.fleet))

    def save(self, run: Run) -> None:
        section = {
            "fingerprint": self.fingerprint,
            "maintplan": __version__,
            "levels": dict(run.levels),
            "cost_rate": asdict(run.cost_rate),
            "uptime": asdict(run.uptime),
        }
        write_file(self._path(run.number), plan_text(self.fleet, run.plan, study_run=section))
