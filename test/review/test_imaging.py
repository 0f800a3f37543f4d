import numpy as np
import pytest
from builders import target

from uav_surveillance_planner.review.imaging import judge
from uav_surveillance_planner.review.recording import Samples
from uav_surveillance_planner.review.target_review import TargetReview


@pytest.mark.parametrize(
    ("north", "height", "fault"),
    [
        (0, 195, ""),
        (0, 205, "missed target 'bridge', which was beyond its range of 200 m"),
        (500, 100, "missed target 'bridge'"),
    ],
)
def test_a_miss_says_so_if_only_the_range_was_at_fault(north, height, fault):
    time = np.arange(0, 20, 0.1)
    level = np.ones_like(time)
    samples = Samples(time, 20 * time - 200, north * level, height * level, 0 * level)
    verdict = judge(target("bridge", 0, 0, tilt=(30, 90), max_range=200), samples)
    assert TargetReview("bridge", verdict.imaged, None, None, 10.0, 0.0, 0, verdict).fault == fault
