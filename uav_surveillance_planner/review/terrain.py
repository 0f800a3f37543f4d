"""What the terrain hides from a flown track."""

import numpy as np

from ..compute.arrays import Flags, Floats
from ..geometry.sight import view_depth
from ..values.mission import Mission
from ..values.mission_parts import Target
from ..verification.checks.terrain import METRES, TerrainCheck


class FlownTerrain:
    """A mission's terrain, to judge a flown track against."""

    def __init__(self, mission: Mission) -> None:
        self._terrain_check = TerrainCheck(mission)
        self._targets = {target.name: target for target in mission.targets}

    def hides(self, aimed: Target, x: Floats, y: Floats, z: Floats) -> Flags:
        """Tell from which places the ground hides a target.

        Only places within the target's limits are looked at.
        """
        hidden = np.zeros(len(x), bool)
        within = np.flatnonzero(view_depth(aimed, x, y, z) >= 0)
        if len(within):
            hidden[within] = (
                self._terrain_check.sight_rooms(self._targets[aimed.name], (x + 1j * y)[within], z[within]) < -METRES
            )
        return hidden
