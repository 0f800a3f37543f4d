"""Missions that ship with the package."""

from pathlib import Path

from .. import validation as check

DEFAULT = "five_targets"


def example_names() -> list[str]:
    return sorted(path.stem for path in Path(__file__).parent.glob("*.yaml"))


def example_path(name: str) -> Path:
    return Path(__file__).with_name(f"{check.choice('example', name, example_names())}.yaml")
