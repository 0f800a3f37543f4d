"""Missions that ship with the package."""

import json
import re
from pathlib import Path

from ..values import validation as check

DEFAULT = "five_targets"


def example_names() -> list[str]:
    return sorted(path.stem for path in Path(__file__).parent.glob("*.yaml"))


def example_path(name: str) -> Path:
    return Path(__file__).with_name(f"{check.choice('example', name, example_names())}.yaml")


def example_text(name: str) -> str:
    """Its terrain is named by the whole path, so that a copy of the text works anywhere."""
    text = example_path(name).read_text(encoding="utf-8")
    return re.sub(r"(?<=file: )[\w.]+", lambda file: json.dumps(str(Path(__file__).with_name(file[0]))), text)
