"""Imports flow one way."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from tests.conftest import ROOT

LAYERS = [
    {"errors", "words", "spelling"},
    {"files", "cores"},
    {"life"},
    {"policies", "fitting", "days"},
    {"stock"},
    {"decision", "plant"},
    {"storeroom", "scheduling", "fleet"},
    {"inputs"},
    {"jobs"},
    {"output"},
    {"cli"},
    {"__init__", "__main__"},
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
HOMES = {"pulp": {"decision", "storeroom"}, "numba": {"fleet"}, "matplotlib": {"output"}}
HOMES |= {"rich": {"output"}, "typer": {"cli"}}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("package", sorted(HEIGHT))
def test_a_package_imports_only_from_below(package):
    paths = [*ROOT.glob(f"maintplan/{package}.py"), *ROOT.glob(f"maintplan/{package}/**/*.py")]
    assert paths
    for path in set(paths) - {ROOT / "maintplan/fleet/__init__.py"}:  # it gathers the public names
        for top, *rest in imports(path):
            assert package in HOMES.get(top, {package}), f"{path} imports {top}"
            if top == "maintplan" and rest and rest[0] not in (package, "__version__"):
                assert HEIGHT[rest[0]] < HEIGHT[package], f"{path} imports {rest[0]}"


def test_the_maths_takes_plain_objects():
    """From the decision down, and in the fleet and the storeroom: no schema and no file."""
    for package in (name for name, height in HEIGHT.items() if 1 < height < HEIGHT["inputs"]):
        for path in ROOT.glob(f"maintplan/{package}/**/*.py"):
            assert not {top for top, *_ in imports(path)} & {"pydantic", "yaml", "csv"}, path


def test_only_the_command_line_names_a_flag():
    for path in ROOT.glob("maintplan/**/*.py"):
        if path.parent.name != "cli":
            tree = ast.parse(path.read_text(encoding="utf-8"))
            texts = [n.value for n in ast.walk(tree) if isinstance(n, ast.Constant)]
            assert not [t for t in texts if re.search(r"(?<![-\w])--[a-z]{2}", str(t))], path


def test_no_modules_import_each_other():
    modules = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path
        for path in ROOT.glob("maintplan/**/*.py")
        if path.name != "__init__.py"
    }
    needs = {
        name: {".".join(w[:n]) for w in imports(path) for n in range(len(w) + 1)} & modules.keys()
        for name, path in modules.items()
    }
    assert list(TopologicalSorter(needs).static_order())


def test_the_table_reader_knows_nothing_of_maintenance():
    allowed = {"inputs.tables", "inputs.values", "inputs.text", "life.arrays"}
    allowed |= {"inputs.account", "inputs.table_options"}
    for path in ROOT.glob("maintplan/inputs/tables/*.py"):
        for top, *rest in imports(path):
            if top == "maintplan" and rest[0] not in ("errors", "words", "spelling", "days"):
                assert ".".join(rest[:2]) in allowed, path


def test_only_the_reader_opens_a_table():
    callers = [
        p.name for p in ROOT.glob("maintplan/**/*.py") if "read_table(" in p.read_text("utf-8")
    ]
    assert sorted(callers) == ["files.py", "reader.py"]


def test_no_inner_module_passes_through_the_fleets_public_names():
    for path in set(ROOT.glob("maintplan/**/*.py")) - set(ROOT.glob("maintplan/cli/*.py")):
        assert "from maintplan.fleet import" not in path.read_text("utf-8"), path


def test_every_package_has_its_layer():
    found = {path.relative_to(ROOT).parts[1] for path in ROOT.glob("maintplan/**/*.py")}
    assert {name.removesuffix(".py") for name in found} == set(HEIGHT)
