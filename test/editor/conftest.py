import pytest
from editors import editing

from uav_surveillance_planner.editor import live_plan


@pytest.fixture(autouse=True)
def _brief_improving(monkeypatch):
    """After each edit the editor would go on searching for ten seconds, on the cores that the browser needs."""
    monkeypatch.setattr(live_plan, "_SECONDS", (0.3, 0.1, 0.1))


@pytest.fixture
def editor(tmp_path):
    (tmp_path / "site").mkdir()
    with editing(tmp_path / "site" / "mission.yaml") as running:
        yield running
