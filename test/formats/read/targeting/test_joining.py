"""The order of a line through a sheet's points."""

import numpy as np
import pytest
import shapely
from map_files import load_scans

from uav_surveillance_planner import InputError

TOWERS = [(200 * index, 5 * index**2) for index in range(12)]
SHUFFLED = np.random.default_rng(1).permutation(12).tolist()


def joined(folder, rows, header="name,x,y"):
    sheet = "\n".join([header, *(",".join(map(str, row)) for row in rows)])
    keys = {"targets": {"file": "t.csv", "join": "wire"}, "target_defaults": {"tilt_deg": [45, 90]}}
    mission = load_scans(folder, "t.csv", sheet, **keys)
    return [list(line) for line in mission.targets[-1].extent.lines], " ".join(mission.notes)


def test_rows_in_order_are_kept_without_a_word_whatever_their_names(tmp_path):
    rows = [(f"T{number}", *place) for number, place in zip(SHUFFLED, TOWERS, strict=True)]
    assert joined(tmp_path, rows) == ([TOWERS], "")


def test_names_sorted_as_text_are_joined_by_their_numbers(tmp_path):
    # Its two legs are nearer to each other than its towers are, so the places alone would mislead.
    hairpin = [(200 * index, 0) for index in range(6)] + [(1000 - 200 * index, 90) for index in range(6)]
    lines, notes = joined(tmp_path, sorted((f"L7/{index + 1}", *place) for index, place in enumerate(hairpin)))
    assert lines == [hairpin]
    assert "numbers in their names" in notes


@pytest.mark.parametrize(("heading", "form"), [("Seq No", "{}"), ("order", "{}.5"), ("Chainage", "{}+050")])
def test_a_sequence_column_sets_the_order(tmp_path, heading, form):
    rows = [(chr(97 + row), *TOWERS[index], form.format(11 - index)) for row, index in enumerate(SHUFFLED)]
    assert joined(tmp_path, rows, f"name,x,y,{heading}") == ([TOWERS[::-1]], "")


def test_a_sequence_that_doubles_back_is_kept_with_a_warning(tmp_path):
    rows = [(f"T{index}", *TOWERS[index], row) for row, index in enumerate(SHUFFLED)]
    lines, notes = joined(tmp_path, rows, "name,x,y,sequence")
    assert lines == [[TOWERS[index] for index in SHUFFLED]]
    assert "doubles back" in notes


@pytest.mark.parametrize("order", [SHUFFLED, [0, 1, 2, 4, 3, *range(5, 12)]], ids=["shuffled", "one swap"])
def test_rows_in_no_order_are_joined_by_their_places(tmp_path, order):
    (line,), notes = joined(tmp_path, [(f"A{row}", *TOWERS[index]) for row, index in enumerate(order)])
    assert line in (TOWERS, TOWERS[::-1])
    assert "shortest line" in notes


def test_shuffled_rows_of_a_line_with_a_branch_become_a_network(tmp_path):
    places = [(200 * index, 0) for index in range(9)] + [(800, 200 * index) for index in (1, 2, 3)]
    lines, _ = joined(tmp_path, [(chr(97 + row), *places[index]) for row, index in enumerate(SHUFFLED)])
    assert (len(lines), shapely.MultiLineString(lines).length) == (3, 2200)


def test_a_span_across_country_is_named(tmp_path):
    rows = [(f"T{index}", x + 3000 * (index > 5), y) for index, (x, y) in enumerate(TOWERS)]
    assert "from 'T5' to 'T6'" in joined(tmp_path, rows)[1]


def test_one_point_makes_no_line(tmp_path):
    with pytest.raises(InputError, match="join: needs at least 2 points"):
        joined(tmp_path, [("a", 100, 100)])
