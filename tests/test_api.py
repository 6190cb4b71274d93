import dataclasses

import pytest

import maintplan
from tests.conftest import ROOT


def test_every_public_name_is_there():
    assert all(getattr(maintplan, name).__name__ == name for name in maintplan.__all__)
    with pytest.raises(AttributeError):
        maintplan.nothing  # noqa: B018


def test_jobs_are_silent_and_their_results_frozen(capsys, tmp_path):
    config = maintplan.load(ROOT / "configs/khorshidvand-single.yaml")
    results = [
        *(
            job(config)
            for job in (maintplan.evaluate, maintplan.rank, maintplan.solve, maintplan.optimum)
        ),
        maintplan.sweep(config, {"units": [1, 2]}),
        maintplan.report(config, tmp_path / "plan.html"),
    ]
    assert capsys.readouterr() == ("", "")
    for result in results:
        assert result.warnings
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.warnings = ()
