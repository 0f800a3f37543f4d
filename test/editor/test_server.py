"""The server's guards, its files and its downloads."""

import io
import json
import mimetypes
import signal
import sqlite3
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
import pytest
import rasterio
from editors import Editor, editing
from hills import write_ground
from PIL import Image


def test_the_command_prints_its_address_first_and_stops_cleanly(tmp_path):
    command = [sys.executable, "-m", "uav_surveillance_planner", "edit", "--no-browser"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            mission = Editor(address, None).get("mission")
        finally:
            process.send_signal(signal.SIGINT)
        complaints = process.communicate(timeout=30)[1]
    assert (urlsplit(address).hostname, mission["name"], mission["things"]) == ("127.0.0.1", "mission.yaml", [])
    assert (process.returncode, "Traceback" in complaints, list(tmp_path.iterdir())) == (0, False, [])


def test_a_busy_port_or_a_broken_file_is_named(cli, editor, tmp_path):
    assert "choose another --port" in cli("edit", editor.path, "--port", urlsplit(editor.address).port)[2]
    (tmp_path / "bad.yaml").write_text("targets: [")
    assert "bad.yaml: line" in cli("edit", tmp_path / "bad.yaml", "--no-browser")[2]


def test_scripts_are_served_as_scripts_whatever_the_system_calls_them(tmp_path):
    # As Python does with what it finds in Windows' registry.
    mimetypes.add_type("text/plain", ".js")
    with editing(tmp_path / "mission.yaml", None) as editor:
        for name in ("editor/web/main.js", "plotting/page/web/dom.js"):
            assert editor.media_type(name) == "text/javascript"


def test_a_request_needs_the_token_its_own_host_and_its_own_origin(editor):
    root = editor.address.rsplit("/", 2)[0]
    assert editor.request("api/status", headers={"Origin": root})[0] == 200
    assert editor.request("/api/status", address=root)[0] == 403
    assert editor.request("/wrong/api/status", address=root)[0] == 403
    assert editor.request("api/status", headers={"Host": "example.invalid"})[0] == 403
    for origin in ("http://example.invalid", "null", "http://127.0.0.1:1"):
        assert editor.request("api/do/save", b"{}", {"Origin": origin})[0] == 403


@pytest.mark.parametrize("name", ["../secret.csv", "link.csv"])
def test_a_mission_cannot_read_outside_its_folder(editor, tmp_path, name):
    (tmp_path / "secret.csv").write_text("name,x,y\nsecret,5,5\n")
    (editor.path.parent / "link.csv").symlink_to(tmp_path / "secret.csv")
    editor.edit({"do": "set", "path": ["targets"], "value": name})
    (problem,) = editor.settled()["problems"]
    assert "outside the mission's folder" in problem["message"]
    assert [thing["name"] for thing in editor.get("mission")["things"]] == ["launch"]


@pytest.mark.parametrize(
    "edit",
    [
        {"do": "__init__", "values": {}},
        {"do": "move", "path": ["targets", 9], "place": [0, 0]},
        {"do": "set", "path": [], "value": 1},
        {"do": "set", "path": ["laps"], "value": float("nan")},
        {"do": "add", "kind": "point", "places": [["a", None]]},
        {"do": "remove", "path": ["launch"]},
        "move",
    ],
)
def test_a_wrong_edit_is_refused_and_changes_nothing(editor, edit):
    assert editor.edit(edit)["error"]
    assert editor.get("status")["isSaved"]


def test_an_edit_of_an_older_revision_is_refused(editor):
    assert "meanwhile" in editor.post("do/edit", revision=0, edits=[{"do": "remove", "path": ["targets", 0]}])["error"]


def test_an_mbtiles_file_is_served_with_its_rows_from_the_north(editor):
    Image.new("RGB", (256, 256), "red").save(picture := io.BytesIO(), "PNG")
    with sqlite3.connect(editor.path.with_name("map.mbtiles")) as database:
        database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        database.execute("INSERT INTO tiles VALUES (1, 1, 1, ?)", [picture.getvalue()])
    assert editor.get("choices")["backgrounds"] == ["map.mbtiles"]
    assert np.ravel(editor.get("backgrounds/map.mbtiles")["corners"]) == pytest.approx([0, 0, 85.05, 180], abs=0.01)
    assert editor.request("api/backgrounds/map.mbtiles/1/1/0") == (200, picture.getvalue())
    assert editor.request("api/backgrounds/map.mbtiles/1/1/1")[0] == 204
    with sqlite3.connect(editor.path.with_name("map.mbtiles")) as database:
        database.execute("CREATE TABLE metadata (name, value)")
        database.execute("INSERT INTO metadata VALUES ('attribution', '<a href=x>&copy; A survey</a>')")
    assert editor.get("backgrounds/map.mbtiles")["credit"] == "© A survey"


def test_a_geotiff_is_served_as_a_picture_or_as_relief(editor):
    grid = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.01, 0, 8, 0, -0.01, 48), "width": 100, "height": 100}
    with rasterio.open(editor.path.with_name("photo.tif"), "w", driver="GTiff", count=3, dtype="uint8", **grid) as file:
        file.write(np.broadcast_to(np.array([10, 200, 30], "uint8")[:, None, None], (3, 100, 100)))
    write_ground(editor.path.with_name("hill.tif"), lambda x, y: 400 + 50 * np.sin(x / 200) + 0 * y)

    def tile(name):
        # This tile holds the origin.
        return np.array(Image.open(io.BytesIO(editor.request(f"api/backgrounds/{name}/14/8580/5736")[1])))

    assert tile("photo.tif")[128, 128].tolist() == [10, 200, 30, 255]
    assert np.ptp(tile("hill.tif")[128, :, 0]) > 15
    editor.path.with_name("bad.tif").write_text("no")
    assert "bad.tif" in json.loads(editor.request("api/backgrounds/bad.tif")[1])["error"]
