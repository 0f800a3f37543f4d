"""Several files are replaced together or not at all."""

import os
from itertools import count
from pathlib import Path

import pytest

from uav_surveillance_planner import InputError
from uav_surveillance_planner.formats.files import remove, write_atomically, written_together

BEFORE = {"a": "old a", "b": "old b", "stale": "old"}
AFTER = {"a": "new a", "b": "new b", "c": "new c"}


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def replace_all(folder):
    with written_together():
        for name, text in AFTER.items():
            write_atomically(folder / name, text)
        remove(folder / "stale")


@pytest.fixture
def folder(tmp_path):
    for name, text in BEFORE.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize(("owner", "call"), [(os, "fsync"), (Path, "replace")])
@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("is_after_it", [False, True])
def test_a_fault_at_any_step_leaves_the_old_files(folder, monkeypatch, owner, call, fault, is_after_it):
    real = getattr(owner, call)

    def failing_at(step):
        calls = count()

        def failing(*arguments):
            if next(calls) != step:
                return real(*arguments)
            if is_after_it:
                real(*arguments)
            raise fault

        return failing

    for step in count():
        monkeypatch.setattr(owner, call, failing_at(step))
        try:
            replace_all(folder)
            break
        except (InputError, KeyboardInterrupt):
            assert contents(folder) == BEFORE
    assert step >= len(AFTER)
    assert contents(folder) == AFTER


def test_old_and_new_files_are_never_there_at_once(folder, monkeypatch):
    real = Path.replace
    ages = []

    def watched(source, target):
        real(source, target)
        ages.append({text[:3] for name, text in contents(folder).items() if not name.startswith(".")})

    monkeypatch.setattr(Path, "replace", watched)
    replace_all(folder)
    assert ages[-1] == {"new"}
    assert {"old", "new"} not in ages


def test_an_error_inside_writes_nothing(folder):
    def write_and_fail():
        with written_together():
            write_atomically(folder / "a", "new a")
            raise InputError("the picture cannot be drawn")

    with pytest.raises(InputError):
        write_and_fail()
    assert contents(folder) == BEFORE
    write_atomically(folder / "a", "later")
    assert contents(folder)["a"] == "later"
