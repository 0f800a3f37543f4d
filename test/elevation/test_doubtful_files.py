import gzip
import zipfile

import numpy as np
import pytest
from builders import ORIGIN, target
from hills import CLIMBER, over, plane_of, write_ground, write_raster
from rasterio import Affine

from uav_surveillance_planner import InfeasibleError, InputError, LimitError, Mission, Origin, Pose, Terrain, plan_tour
from uav_surveillance_planner.elevation.doubts import terrain_doubts
from uav_surveillance_planner.elevation.ground import ground_of

AIMS = [target("a", 0, 0), target("b", 600, 300)]


def rolling(x, y):
    return 600 + 0.02 * x + 0.01 * y


@pytest.mark.parametrize("void", [0, -999, -9999, -32767])
def test_a_void_that_nothing_declares_is_not_ground(tmp_path, void):
    file = write_ground(tmp_path / "g.tif", lambda x, y: np.where(x > 300, void, rolling(x, y)))
    mission = over(file, *AIMS)
    assert ground_of(mission).height(0, 0) == pytest.approx(600)
    assert np.isnan(ground_of(mission).height(600, 300))
    with pytest.raises((InputError, InfeasibleError), match="'b'"):
        plan_tour(mission)


def test_a_gentle_coast_is_the_sea_and_its_floor_is_raised_to_the_surface(tmp_path):
    mission = over(write_ground(tmp_path / "g.tif", lambda x, y: -0.1 * x + 0 * y), *AIMS)
    assert ground_of(mission).heights([-500, 600], [0, 300]) == pytest.approx([50, 0])
    assert "sea's floor" in " ".join(terrain_doubts(mission))


def test_land_under_sea_level_stays_there(tmp_path):
    death_valley = Origin(36.25, -116.82)
    values = np.tile(np.linspace(-85, -60, 100, dtype="float32"), (100, 1))
    file = write_raster(tmp_path / "g.tif", values, plane_of(death_valley), Affine(30, 0, -1500, 0, -30, 1500))
    mission = Mission(CLIMBER, Pose(0, 0, 0), AIMS, origin=death_valley, terrain=Terrain(file, 50))
    assert ground_of(mission).height(0, 0) == pytest.approx(-72.5, abs=0.1)


@pytest.mark.parametrize("name", ["a_hillshade.tif", "a_slope.tif", "A_MSK.tif"])
def test_a_folders_other_layers_are_passed_over_by_name(tmp_path, name):
    write_ground(tmp_path / name, lambda x, y: 100 + 0.001 * x + 0 * y)
    write_ground(tmp_path / "b.tif", rolling)
    mission = over(tmp_path, *AIMS)
    assert ground_of(mission).height(0, 0) == pytest.approx(600)
    assert name in " ".join(terrain_doubts(mission))


def test_a_folder_whose_files_disagree_is_refused(tmp_path):
    write_ground(tmp_path / "a.tif", lambda x, y: 100 + 0.001 * x + 0 * y)
    write_ground(tmp_path / "b.tif", rolling)
    with pytest.raises(InputError, match=r"a\.tif is 498 m under b\.tif"):
        plan_tour(over(tmp_path, *AIMS))


def test_coarse_cells_get_a_warning_and_then_a_refusal(tmp_path):
    assert terrain_doubts(over(write_ground(tmp_path / "a.tif", rolling, 30), *AIMS)) == []
    assert "150 m wide" in terrain_doubts(over(write_ground(tmp_path / "b.tif", rolling, 150), *AIMS))[0]
    with pytest.raises(InputError, match="500 m wide"):
        terrain_doubts(over(write_ground(tmp_path / "c.tif", rolling, 500), *AIMS))


def test_an_origin_that_disagrees_with_the_file_hints_at_feet(tmp_path):
    terrain = Terrain(write_ground(tmp_path / "g.tif", rolling), 50)
    mission = Mission(CLIMBER, Pose(0, 0, 0), AIMS, origin=Origin(ORIGIN.lat, ORIGIN.lon, 183), terrain=terrain)
    assert "the file may be in feet" in terrain_doubts(mission)[0]


@pytest.mark.parametrize("packed", ["g.tif.gz", "g.zip"])
def test_a_packed_file_gives_the_same_ground(tmp_path, packed):
    plain = write_ground(tmp_path / "g.tif", rolling)
    (folder := tmp_path / "tiles").mkdir()
    if packed.endswith(".gz"):
        (folder / packed).write_bytes(gzip.compress(plain.read_bytes()))
    else:
        with zipfile.ZipFile(folder / packed, "w") as archive:
            archive.write(plain, "inner/g.tif")
    for path in (folder, folder / packed):
        assert ground_of(over(path, *AIMS)).height(100, 200) == pytest.approx(604)


def test_a_file_too_fine_to_read_in_time_is_refused_with_the_fix(tmp_path):
    file = write_ground(tmp_path / "g.tif", rolling, cell=0.02, half=35)
    with pytest.raises(LimitError, match=r"12 million cells of 0\.02 m.*gdalwarp"):
        plan_tour(over(file, target("a", 0, 0), start=Pose(0, 0, 0)))
