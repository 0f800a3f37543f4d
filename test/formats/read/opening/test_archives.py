import json

import pytest
import shapely
from map_files import collection, feature, load_with, zipped

from uav_surveillance_planner import InputError

FIELD = json.dumps(collection(feature(shapely.box(8.547, 47.4005, 8.553, 47.4065), name="field")))
MAST = "name,lat,lon,radius\nmast,47.395,8.53,100"


def zones_in(tmp_path, members):
    return load_with(tmp_path, {"z.zip": zipped(members)}, keep_out="z.zip")


def test_every_member_of_a_zip_is_read(tmp_path):
    members = {"a.geojson": FIELD, "more/inner.zip": zipped({"b.csv": MAST}), "README.txt": "Zones.", "logo.png": "x"}
    assert sorted(zone.name for zone in zones_in(tmp_path, members).keep_out) == ["field", "mast"]


@pytest.mark.parametrize(
    ("name", "content"), [("more.dxf", "0"), ("notam.txt", "AREA 472400N 0083100E RADIUS 1NM"), ("b.geojson", "{")]
)
def test_a_member_that_may_hold_a_zone_and_cannot_be_read_refuses_the_zip(tmp_path, name, content):
    with pytest.raises(InputError, match=name):
        zones_in(tmp_path, {"a.geojson": FIELD, name: content})
