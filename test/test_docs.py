"""The manual's examples run, and its links lead somewhere."""

import re
import runpy
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest
import yaml
from manual import PAGES, ROOT, blocks_of

import uav_surveillance_planner
from uav_surveillance_planner.cli.main import build_parser
from uav_surveillance_planner.examples import example_path
from uav_surveillance_planner.formats.read.values.mission_keys import MISSION_KEYS

TUTORIAL = ROOT / "docs/tutorial.md"


def commands_in(page):
    """Yield each command of a page's shell examples, as words."""
    for block in blocks_of(page, "sh"):
        for line in re.split(r"&&|\n", block.replace("\\\n", " ")):
            if words := shlex.split(line, comments=True):
                yield words


def own_commands():
    found = [words for page in PAGES for words in commands_in(page) if words[0] == "uav-tour"]
    return [words[1 : words.index(">") if ">" in words else None] for words in found]


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_tutorial_runs_from_its_first_command_to_its_last(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("test", "uav_surveillance_planner"):
        Path(folder).symlink_to(ROOT / folder)
    for program, *arguments in commands_in(TUTORIAL):
        if program == "cp":
            shutil.copy(*arguments)
            continue
        status, printed, complaints = cli(*arguments)
        assert (program, status) == ("uav-tour", 0), complaints
    assert "pictures" in printed
    assert {"map.html", "tour.waypoints", "tour.param", "flown.html"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.parametrize("arguments", own_commands(), ids=" ".join)
def test_a_command_has_only_flags_that_exist(arguments):
    """Some of them would download, upload or read the user's own files, so they are only parsed."""
    assert build_parser().parse_args(arguments)


@pytest.mark.parametrize(
    "code",
    [pytest.param(code, id=page.name) for page in PAGES for code in blocks_of(page, "python") if ".ros" not in code],
)
def test_a_python_example_runs(code, tmp_path, monkeypatch):
    shutil.copy(example_path("inspection_round"), tmp_path / "mission.yaml")
    (tmp_path / "example.py").write_text(code)
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path("example.py", run_name="__main__")
    assert any(getattr(value, "__module__", "").startswith("uav_surveillance_planner") for value in names.values())


@pytest.mark.parametrize(
    "text", [pytest.param(text, id=page.name) for page in PAGES for text in blocks_of(page, "yaml")]
)
def test_a_mission_example_has_only_valid_keys(text):
    # An example may show several forms of one key, so each is checked alone.
    entries = [yaml.safe_load(part) for part in re.split(r"(?m)^(?=\w+:)", text)]
    entries = [entry for entry in entries if entry]
    assert entries
    for entry in entries:
        ((key, value),) = entry.items()
        jsonschema.validate(value, MISSION_KEYS[key])


def test_every_link_leads_to_a_file_and_a_heading():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r'(?:\]\(|src=")(?!http)([^)"]+)', page.read_text(encoding="utf-8"))
    ]
    broken = []
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{page.name}: {link}")
    assert len(links) > 100
    assert broken == []


def test_the_version_is_the_same_everywhere(cli, capsys):
    version = uav_surveillance_planner.__version__
    assert re.fullmatch(r"[1-9]\d*\.\d+\.\d+", version)
    assert ElementTree.parse(ROOT / "package.xml").findtext("version") == version
    assert "version = attr: uav_surveillance_planner.__version__" in (ROOT / "setup.cfg").read_text()
    with pytest.raises(SystemExit):
        cli("--version")
    assert capsys.readouterr().out == f"uav-tour {version}\n"
