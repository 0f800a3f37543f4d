"""The script that a ROS workspace installs for each executable."""

import subprocess
import sys
from pathlib import Path

import pytest

TEMPLATE = Path(__file__).parents[2] / "scripts/executable.py.in"


@pytest.mark.parametrize(("module", "status"), [("cli.main", 130), ("ros.planner.node", 0)])
def test_an_interrupt_during_the_imports_fails_the_command_but_ends_a_node(tmp_path, module, status):
    (tmp_path / "uav_surveillance_planner.py").write_text("raise KeyboardInterrupt")
    script = tmp_path / "script.py"
    script.write_text(TEMPLATE.read_text().replace("@module@", module))
    ended = subprocess.run([sys.executable, script])
    assert ended.returncode == status
