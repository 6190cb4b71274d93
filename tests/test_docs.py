"""The manual runs, and says what the product does.

`python -m tests.test_docs` rewrites its generated blocks.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import pytest
from typer.testing import CliRunner

from maintplan.cli.main import app
from maintplan.inputs.preferences import spell_priorities
from maintplan.inputs.schema import keys
from maintplan.words import NO_UNIT
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("maintplan ")]


def key_table():
    rows = ["| Key | Default | Meaning |", "| --- | --- | --- |"]
    for key, field in keys():
        if field.description and key.count(".") < 2:
            default = None if key == "lifetime.distribution" else field.default
            default = spell_priorities(default) if key == "priorities" else default
            shown = f"{default:g}" if isinstance(default, int | float) else default
            shown = f"`{shown}`" if isinstance(shown, str) and shown not in ("", NO_UNIT) else ""
            rows.append(
                f"| `{key}` | {'needed' if field.is_required() else shown} | {field.description} |"
            )
    return "\n".join(rows) + "\n"


def output_of(line):
    with chdir(ROOT):
        return f"```text\n{CliRunner().invoke(app, line.split()).stdout}```\n"


def tutorial():
    """The page, with each block that follows a command or a file's name filled in from it."""

    def fill(match):
        if match["file"]:
            text = (ROOT / match["file"]).read_text(encoding="utf-8")
        else:
            with chdir(ROOT):
                run = CliRunner().invoke(app, shlex.split(match["run"].replace("\\\n", "")))
            text = run.stdout + run.stderr
        if match["count"]:
            gap = "\n" if match["unit"] == "lines" else "\n\n"
            text = gap.join(text.split(gap)[: int(match["count"])]) + "\n"
        return f"{match['head']}{text}```"

    return re.sub(
        r"(?P<head>(`(?P<file>configs/\S+)`:|```sh\nmaintplan (?P<run>[^`]+)```)\n\n"
        r"```(text|yaml|csv)( (?P<unit>\w+)=(?P<count>\d+))?\n).*?```",
        fill,
        (ROOT / "docs/tutorial.md").read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )


def with_block(name, block):
    text = (ROOT / name).read_text(encoding="utf-8")
    return re.sub(r"(?<=docs` -->\n).*?(?=<!-- end)", lambda _: block, text, flags=re.DOTALL)


GENERATED = {
    "README.md": lambda: with_block("README.md", output_of("solve configs/pump-seal.yaml")),
    "docs/plant.md": lambda: with_block(
        "docs/plant.md", output_of("plan configs/plant/plant.yaml")
    ),
    "docs/config.md": lambda: with_block("docs/config.md", key_table()),
    "docs/tutorial.md": tutorial,
}


@pytest.mark.parametrize("name", GENERATED)
def test_generated_blocks_are_current(name):
    assert (ROOT / name).read_text(encoding="utf-8") == GENERATED[name]()


@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda page: page.name)
def test_the_commands_shown_run(cli, tmp_path, page):
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    for words in commands(page):
        run = cli(shlex.join(words))
        assert run.code == 0, f"{words}: {run.err}"


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_the_python_shown_runs(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("config", "code", "words"),
    [("pump-seal", 0, "Every goal"), ("default", 4, "is missed"), ("parts-defaults", 2, "faulty")],
)
def test_the_ci_script(tmp_path, config, code, words):
    shutil.copy(ROOT / f"configs/{config}.yaml", tmp_path / "config.yaml")
    (script,) = blocks(ROOT / "docs/commands.md", "bash")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", script],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, words in done.stdout) == (code, True)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for file, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)", page.read_text(encoding="utf-8")):
            target = page.parent / (file or page.name)
            assert target.exists(), f"{page.name}: {file}"
            assert not heading or heading in anchors(target), f"{page.name}: {file}#{heading}"
        assert page == PAGES[0] or f"docs/{page.name}" in PAGES[0].read_text(encoding="utf-8")


if __name__ == "__main__":
    for name in GENERATED:
        (ROOT / name).write_text(GENERATED[name](), encoding="utf-8")
