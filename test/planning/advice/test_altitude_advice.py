"""An altitude is advised for one target only if it does not lose another, which would ask for the old one back."""

from dataclasses import replace

import pytest
from builders import target
from surveys import line, survey

from uav_surveillance_planner import InfeasibleError
from uav_surveillance_planner.planning.coverage.refusals import no_look
from uav_surveillance_planner.planning.problem.feasibility import check_targets

MAST = target("mast", 900, 900, (30, 90), height=95)


def test_for_a_line():
    sharp = line(resolution=0.015)
    assert "altitude:" in str(no_look(survey(sharp), sharp))
    assert "altitude:" not in str(no_look(survey(sharp, MAST), sharp))
    assert "altitude:" not in str(no_look(survey(sharp, line("wire", height=95)), sharp))
    assert "altitude:" in str(no_look(survey(sharp, replace(MAST, priority=1)), sharp))


def test_for_a_point():
    sharp = target("sign", 0, 0, (30, 90), resolution=0.015)
    for others, is_advised in (([], True), ([MAST], False)):
        with pytest.raises(InfeasibleError, match="resolution") as refusal:
            check_targets(survey(sharp, *others))
        assert ("altitude:" in str(refusal.value)) == is_advised
