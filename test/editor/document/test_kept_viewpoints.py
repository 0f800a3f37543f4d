"""The editor has no field for a viewpoint, and leaves it as it is."""

from editors import MISSION, editing

from uav_surveillance_planner import Viewpoint, load_mission


def test_a_viewpoint_goes_with_its_target_when_that_is_moved(tmp_path):
    text = MISSION.replace("y: 300}", "y: 300, viewpoint: {east: -40, north: 90}}")
    with editing(tmp_path / "m.yaml", text) as editor:
        editor.edit({"do": "move", "path": ["targets", 0], "place": [47.39, 8.54]})
        editor.saved_text()
    weir = load_mission(tmp_path / "m.yaml").targets[0]
    assert (weir.x, weir.y, weir.viewpoint) == (0, 0, Viewpoint(-40, 90))
