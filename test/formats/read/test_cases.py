"""Small files in the shapes that real tools write. Each folder's expected.json gives its right result."""

import json
import math
import warnings
from pathlib import Path

import pytest
import shapely
from pyproj import Proj

from uav_surveillance_planner import CircleZone, InputError, load_mission
from uav_surveillance_planner.elevation.doubts import terrain_doubts
from uav_surveillance_planner.elevation.ground import ground_of

CASES = sorted((Path(__file__).parents[2] / "cases").iterdir())
# These give their places to the metre, or to a tenth of an arc second.
ROUNDED = ("targets-mgrs-a", "targets-utm-band-letter-a", "zone-dms-columns-a", "zone-utm-zone-per-row-a")
# Of the cases that may be either read or refused.
REFUSED = ("targets-overpass-json", "terrain-coarse-cells-a", "camera-pixels-not-square-a")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case):
    want = json.loads((case / "expected.json").read_text())
    warnings.simplefilter("ignore")
    if "refuse" in want or case.name in REFUSED:
        with pytest.raises(InputError, match=want.get("refuse") or want["or_refuse"]):
            terrain_doubts(load_mission(case / "mission.yaml"))
        return
    mission = load_mission(case / "mission.yaml")
    plane = Proj(proj="aeqd", lat_0=mission.origin.lat, lon_0=mission.origin.lon, ellps="WGS84")
    zones = {zone.name: zone for zone in mission.keep_out}

    reach = 2.0 if case.name in ROUNDED else 0.2

    def is_at(found, wanted):
        return math.dist((found.x, found.y), plane(wanted["lon"], wanted["lat"])) < reach

    assert want.get("warn", "") in " ".join([*mission.notes, *terrain_doubts(mission)])
    for wanted in want.get("ground", ()):
        height = ground_of(mission).height(*plane(wanted["lon"], wanted["lat"]))
        assert height == pytest.approx(wanted["metres"], abs=2)
    if "targets" in want:
        for found, wanted in zip(mission.targets, want["targets"], strict=True):
            assert is_at(found, wanted)
            assert found.name == wanted.get("name", found.name)
    extents = [target.extent for target in mission.targets if target.extent]
    area = sum(shapely.Polygon(extent.area, extent.holes).area for extent in extents)
    length = sum(shapely.LineString(line).length for extent in extents for line in extent.lines)
    assert (area, length) == pytest.approx((want.get("area_m2", area), want.get("line_m", length)), rel=0.01)
    assert sorted(zones) == sorted(want.get("zones", zones))
    assert set(want.get("zones_include", ())) <= set(zones)
    assert len(zones) == want.get("zone_count", len(zones))
    for wanted in want.get("circles", ()):
        assert isinstance(zones[wanted["name"]], CircleZone)
        assert is_at(zones[wanted["name"]], wanted)
        assert zones[wanted["name"]].radius == pytest.approx(wanted["radius"])
    assert len(mission.boundary or ()) == want.get("boundary_corners", len(mission.boundary or ()))
