"""The requests that hold dropped files, and that accept them."""

from urllib.parse import quote

import pytest
from dropped_files import ZONES

from uav_surveillance_planner.values import limits

USES = [{"file": "zones.geojson", "answers": {}}]


def test_an_upload_has_a_plain_name_and_a_limit(editor, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 100)
    batch = f"adding/{editor.post('adding')}"
    for name in ["../out.csv", "sub/out.csv", "..", ".mission.yaml.draft", "a\\b", ""]:
        assert editor.request(f"api/{batch}/upload?name={quote(name, safe='')}", b"name,x,y\n")[0] == 400
    assert editor.request(f"api/{batch}/upload?name=big.csv", b"x" * 101)[0] == 413
    assert editor.get(f"{batch}/files") == []
    assert sorted(tmp_path.rglob("*")) == [editor.path.parent, editor.path]


@pytest.mark.parametrize("is_changed", [False, True])
def test_files_are_accepted_only_for_the_mission_that_they_were_read_with(editor, is_changed):
    batch = f"adding/{editor.post('adding')}"
    editor.request(f"api/{batch}/upload?name=zones.geojson", ZONES)
    revision = editor.post(f"{batch}/read", uses=USES)["revision"]
    if is_changed:
        editor.edit({"do": "set", "path": ["vehicle", "altitude"], "value": 90})
    refusal = editor.post(f"{batch}/accept", uses=USES, revision=revision, sound=[True])
    assert (bool(refusal), (editor.path.parent / "zones.geojson").exists()) == (is_changed, not is_changed)
