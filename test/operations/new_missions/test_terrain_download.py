"""The download is tried on a server of the test's own, laid out as the service's documents describe."""

import pytest
from terrain_service import Service, serving

from uav_surveillance_planner import load_mission
from uav_surveillance_planner.elevation.ground import ground_of
from uav_surveillance_planner.operations.new_missions import copernicus

MISSION = """\
# My own words.
vehicle: {speed: 18, max_bank_deg: 30, altitude: 100}  # and these
start: {lat: 46.5, lon: 8.5, heading_deg: 90}
target_defaults: {tilt_deg: [25, 70]}
targets:
- {name: a, lat: 46.505, lon: 8.51}
"""
FINE = "copernicus-dem-30m/Copernicus_DSM_COG_10_N46_00_E008_00_DEM/Copernicus_DSM_COG_10_N46_00_E008_00_DEM.tif"
COARSE = "copernicus-dem-90m/Copernicus_DSM_COG_30_N46_00_E008_00_DEM/Copernicus_DSM_COG_30_N46_00_E008_00_DEM.tif"
LISTING = "copernicus-dem-90m/tileList.txt"


class CommandService(Service):
    def __init__(self, folder, cli):
        super().__init__(folder / "served")
        self.mission = folder / "m.yaml"
        self.cache = folder / "cache"
        self._cli = cli
        self.mission.write_text(MISSION)

    def run(self, *flags):
        return self._cli("terrain", self.mission, "--cache", self.cache, "--server", self.address, *flags)

    def height_at_start(self):
        return ground_of(load_mission(self.mission)).height(0, 0)


@pytest.fixture
def service(tmp_path, cli, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving(CommandService(tmp_path, cli)) as running:
        yield running


def test_a_tile_is_downloaded_once_and_the_mission_keeps_its_comments(service, cli):
    service.add_tile(FINE)
    assert service.run("--max-height", "400ft")[0] == 0
    text = service.mission.read_text()
    assert ("# My own words." in text, "# and these" in text) == (True, True)
    assert service.height_at_start() == pytest.approx(1100, abs=0.1)
    assert load_mission(service.mission).terrain.max_height == pytest.approx(121.92)
    assert service.run()[0] == 0
    assert (service.asked, service.mission.read_text()) == ([FINE], text)
    status, printed, message = cli("plan", service.mission, "--time-limit", 0.3)
    assert (status, "height above the ground: least" in printed, "flat" in message) == (0, True, False)


def test_a_busy_service_is_asked_again_but_not_for_ever(service, monkeypatch):
    monkeypatch.setattr(copernicus, "_BACKOFF_SECONDS", 0.001)
    service.add_tile(FINE)
    service.busy_replies = 8
    status, _, message = service.run()
    assert (status, "answered 503 Slow Down" in message, len(service.asked)) == (1, True, 6)
    status, _, message = service.run()
    assert (status, service.asked) == (0, 9 * [FINE])
    assert "by the European Union and ESA; all rights reserved" in message


def test_land_that_only_the_coarser_product_has_is_not_taken_for_sea(service):
    service.place(LISTING).write_text("Copernicus_DSM_COG_30_N46_00_E008_00_DEM\r\n")
    service.add_tile(COARSE)
    status, _, message = service.run()
    assert (status, "GLO-90" in message) == (0, True)
    assert service.height_at_start() == pytest.approx(1100, abs=0.1)


def test_a_square_that_neither_product_lists_is_sea(service):
    service.place(LISTING).write_text("Copernicus_DSM_COG_30_N00_00_E006_00_DEM\r\n")
    assert service.run()[0] == 0
    assert service.height_at_start() == 0


@pytest.mark.parametrize(
    ("fault", "named"),
    [("page", "whole elevation file"), ("cut", "whole elevation file"), ("moved", "another place"), ("none", "sea")],
)
def test_a_bad_download_keeps_nothing_and_changes_nothing(service, fault, named):
    if fault != "none":
        service.add_tile(FINE, west=20 if fault == "moved" else 8)
    if fault == "page":
        service.place(FINE).write_text("<html>Please sign in</html>")
    if fault == "cut":
        service.place(FINE).write_bytes(service.place(FINE).read_bytes()[:100_000])
    status, _, message = service.run()
    assert (status, named in message) == (1, True)
    assert (service.mission.read_text(), list(service.cache.glob("*.tif"))) == (MISSION, [])


def test_tiles_in_metres_are_not_added_to_files_that_are_read_in_feet(service):
    service.mission.write_text(MISSION + "terrain: {file: own.tif, min_height: 50, unit: ft}\n")
    status, _, message = service.run()
    assert (status, "read in feet" in message, service.asked) == (2, True, [])
