"""The terrain's notice is on everything that shows its ground."""

import re
from pathlib import Path

import matplotlib
import pytest
import rasterio
from builders import target
from hills import over, write_ground

from uav_surveillance_planner import draw_plan, export_mission, plan_tour
from uav_surveillance_planner.editor.backgrounds import extent_of

COPERNICUS = (
    "Produced using Copernicus WorldDEM™-30 © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 "
    "provided under COPERNICUS by the European Union and ESA; all rights reserved. The organisations in charge of the "
    "Copernicus programme by law or by delegation do not incur any liability for any use of the Copernicus "
    "WorldDEM™-30."
)
OWN = "© <b>A survey</b> $1 & $2"


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ground")
    names = ("own.tif", "Copernicus_DSM_COG_10_N47_00_E008_00_DEM.tif")
    files = [write_ground(folder / name, lambda x, y: 400 + x / 50 + 0 * y) for name in names]
    with rasterio.open(files[0], "r+") as file:
        file.update_tags(TIFFTAG_COPYRIGHT=OWN)
    return plan_tour(over(files, target("a", 500, 0)), time_limit=0.1)


def test_a_picture_has_every_notice_whole(plan, tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        draw_plan(plan, tmp_path / "map.svg")
    words = " ".join(re.findall(r">([^<]+)</text>", (tmp_path / "map.svg").read_text(encoding="utf-8")))
    assert f"© &lt;b&gt;A survey&lt;/b&gt; $1 &amp; $2 {COPERNICUS}" in words


def test_a_page_shows_them_as_text(plan, browser, tmp_path):
    draw_plan(plan, tmp_path / "map.html")
    page = browser.new_page(offline=True)
    page.goto((tmp_path / "map.html").as_uri())
    assert f"{OWN} {COPERNICUS}" in page.locator(".leaflet-control-attribution").inner_text()


def test_a_briefing_and_the_editors_backgrounds_have_them(plan, tmp_path):
    export_mission(plan, tmp_path / "m.plan", "ardupilot", briefing=tmp_path / "briefing.html")
    assert COPERNICUS in (tmp_path / "briefing.html").read_text(encoding="utf-8")
    assert [extent_of(Path(file))["credit"] for file in plan.mission.terrain.files] == [OWN, COPERNICUS]
