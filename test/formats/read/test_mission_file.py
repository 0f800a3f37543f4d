import json
import math

import pytest
import yaml
from builders import MISSIONS

from uav_surveillance_planner import InputError, LimitError, load_mission
from uav_surveillance_planner.values import limits

GOOD = """\
vehicle: {speed: 39, turn_radius: 750, altitude: 1000}
start: {x: 0, y: 0, heading_deg: 90}
targets:
- {name: mast, x: 10, y: 20, view: angle, loops: 1, tilt_deg: [30, 60], azimuth_deg: [315, 45]}
"""
TARGET = GOOD.splitlines(keepends=True)[-1]


@pytest.fixture
def load(tmp_path):
    def load_text(text, name="m.yaml"):
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return load_mission(tmp_path / name)

    return load_text


def test_compass_degrees_become_rep_103(load):
    mission = load(GOOD)
    assert mission.start.yaw == 0
    assert mission.targets[0].azimuth[0] == pytest.approx(math.pi / 4)
    assert mission.targets[0].azimuth_width == pytest.approx(math.pi / 2)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("turn_radius", "turn_raduis", "vehicle: unknown key 'turn_raduis'; did you mean 'turn_radius'"),
        ("targets:", "colour: red\ntargets:", "unknown key 'colour'"),
        ("loops: 1", "loops: 1, loops: 2", "line 4: the key 'loops' appears twice"),
        (TARGET, TARGET * 2, "the name 'mast' is used 2 times"),
        ("x: 10", "x: .nan", "target 'mast': x must be a"),
        ("x: 10", "x: 1e999", "x must be a finite number"),
        ("x: 10", "x: [1]", "x must be a number"),
        ("x: 10, ", "", "x is missing"),
        ("speed: 39", "speed: true", "speed must be a number"),
        ("speed: 39", "speed: '39'", "speed must be a number"),
        ("speed: 39", "speed: -1", "speed must be at least"),
        ("loops: 1", "loops: 1.5", "loops must be a whole number"),
        ("[30, 60]", "[0, 60]", "tilt_deg"),
        ("[30, 60]", "[30, 91]", "tilt_deg"),
        ("[30, 60]", "[60, 30]", "tilt_deg"),
        ("[30, 60]", "30", "tilt_deg must be two numbers"),
        ("[315, 45]", "[45, 45]", "azimuth.* is empty"),
        (", azimuth_deg: [315, 45]", "", "azimuth"),
        ("view: angle", "view: any", "azimuth"),
        ("view: angle", "view: angel", "view cannot be 'angel'; did you mean 'angle'"),
        ("name: mast", 'name: "a\\e[0m"', "control character"),
        (TARGET, " []", "targets is empty"),
        (TARGET, "", "targets is empty"),
        ("{speed", "!!python/object {speed", "tag"),
        ("}\nstart", "\nstart", "line 2: not valid YAML"),
        (GOOD, "", "is empty"),
        (GOOD, "[1, 2]", "expected keys"),
    ],
)
def test_bad_input_names_the_file_and_field(load, old, new, named):
    with pytest.raises(InputError, match=f"m.yaml: .*{named}"):
        load(GOOD.replace(old, new))


@pytest.mark.parametrize(
    ("text", "named"), [('{"start": 1, "start": 2}', "'start' appears twice"), ('{"start": }', "line 1, column 11")]
)
def test_bad_json(load, text, named):
    with pytest.raises(InputError, match=named):
        load(text, "m.json")


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 60))
PAST_LIMITS = {
    "nesting": ("a: " + "[" * 100_000, "m.yaml"),
    "nesting is": ("[" * 1_000_000, "m.json"),
    "aliases expanded": (LAUGHS, "m.yaml"),
    "20000 aliases": ("a: &a 1\nb: [" + "*a, " * 30_000 + "]", "m.yaml"),
    "8 MiB": ("#" * (limits.MISSION_BYTES + 1), "m.yaml"),
    "loops": (GOOD.replace("loops: 1", "loops: 1001"), "m.yaml"),
    "number of targets": (GOOD + "- {}\n" * limits.TARGETS, "m.yaml"),
    "km from the start": (GOOD.replace("x: 10", "x: 5e6"), "m.yaml"),
}


@pytest.mark.parametrize("named", PAST_LIMITS)
def test_limits(load, named):
    with pytest.raises(LimitError, match=named):
        load(*PAST_LIMITS[named])


@pytest.mark.parametrize("name", ["007", "no", "1e3", "null", "2024-01-02"])
def test_names_stay_text(load, name):
    assert load(GOOD.replace("mast", name)).targets[0].name == name


def test_a_leading_zero_is_not_octal(load):
    assert load(GOOD.replace("heading_deg: 90", "heading_deg: 045")).start.yaw == pytest.approx(math.pi / 4)


def test_anchors_and_merges(load):
    first, second = load(GOOD.replace("- {", "- &first {") + "- {<<: *first, name: twin, x: 7}\n").targets
    assert (second.name, second.x, second.tilt) == ("twin", 7, first.tilt)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(load, encoding):
    text = GOOD.replace("mast", "Mühle").replace("\n", "\r\n")
    assert load(text.encode(encoding)) == load(text)


def test_json_and_yaml_agree(load, five_targets):
    document = yaml.safe_load((MISSIONS / "five_targets.yaml").read_text())
    assert load(json.dumps(document), "m.json") == five_targets
