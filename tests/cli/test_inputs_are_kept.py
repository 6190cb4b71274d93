"""No option of any command writes over a file that it reads, or that anything names."""

import json
import shutil

import openpyxl
import pytest

import maintplan
from tests.conftest import ROOT

SPARES = {"order_cost": 20, "holding_rate": "25%/year", "unit_price": 40, "lead_time": 21}
STORE = {"time_unit": "day", "horizon": 365, "today": "2026-01-05", "spares": SPARES}
PART = STORE | {
    "lifetime": {"distribution": "weibull", "shape": 3, "scale": 60},
    "costs": {"preventive": 100, "corrective": 900},
}
LIST = "--parts stock.csv --history issues.csv"


@pytest.fixture(autouse=True)
def files(tmp_path):
    issues = [("Part", "Date", "Quantity"), *(("A", f"2025-0{m}-01", 1) for m in range(1, 9))]
    book = openpyxl.Workbook()
    book.create_sheet("Notes").append(["exported by hand"])
    for row in issues:
        book.active.append(row)
    book.save(tmp_path / "issues.xlsx")
    lives = "".join(f"Other,{age},failed\n" for age in (31, 45, 52, 60, 77))
    texts = {
        "issues.csv": "\n".join(",".join(map(str, row)) for row in issues),
        "stock.csv": "Part\nA\n",
        "named.csv": "Part,Site,installed\nA,North,\nB,South,in.csv\n",
        "in.csv": "Position,Age\nP,1\n",
        "other.csv": "Position,Age\nP,2\n",
        "log.csv": "Part,Time,Status\n" + lives,
        "store.yaml": json.dumps(STORE),
        "logged.yaml": json.dumps(STORE | {"lifetime": {"records": "log.csv"}}),
        "part.yaml": json.dumps(PART | {"installed": "in.csv"}),
        "plain.yaml": json.dumps(PART),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    shutil.copy(tmp_path / "in.csv", tmp_path / "in.svg")
    shutil.copy(tmp_path / "in.csv", tmp_path / "in.html")


@pytest.mark.parametrize(
    "line",
    [
        "schedule store.yaml --parts stock.csv --history issues.xlsx --history-sheet 1 "
        "-o issues.xlsx",
        f"schedule logged.yaml {LIST} -o log.csv",
        f"schedule store.yaml {LIST} --installed in.csv -o in.csv",
        f"schedule store.yaml {LIST} --installed in.svg --plot in.svg",
        "catalog stock.csv --config logged.yaml --history issues.csv -o log.csv",
        "catalog named.csv --config plain.yaml --where Site=North -o in.csv",
        *(f"{command} part.yaml -o in.csv" for command in ("solve", "evaluate", "rank", "optimum")),
        "sweep part.yaml --vary units=1,2 -o in.csv",
        "sweep plain.yaml --vary installed=in.csv,other.csv -o other.csv",
        "solve part.yaml --set installed=other.csv -o in.csv",
        "solve part.yaml --set installed=null -o in.csv",
        "schedule part.yaml --installed other.csv -o in.csv",
        "report plain.yaml --set installed=in.html -o in.html",
        "fit log.csv --lives log.csv",
    ],
)
def test_an_input_is_never_overwritten(cli, tmp_path, line):
    before = (target := tmp_path / line.split()[-1]).read_bytes()
    run = cli(line)
    assert (run.code, target.read_bytes()) == (2, before)
    assert "is an input of the command" in run.err


def test_one_commands_inputs_do_not_bind_the_next(cli):
    assert cli("solve part.yaml").code == cli("solve plain.yaml -o in.csv").code == 0


def test_a_report_from_python_guards_a_config_that_was_loaded_earlier(tmp_path):
    config = maintplan.load(
        ROOT / "configs/pump-seal.yaml", {"installed": str(tmp_path / "in.html")}
    )
    with pytest.raises(maintplan.InputError, match="is an input"):
        maintplan.report(config, tmp_path / "in.html")
