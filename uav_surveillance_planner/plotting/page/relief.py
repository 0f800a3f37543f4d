"""The terrain, for the page."""

import base64
import io
import math
from typing import Any

import numpy as np
from PIL import Image

from ...compute.arrays import Floats
from ...elevation.ground import ground_of, terrain_credit
from ...elevation.shading import shaded
from ...geometry.geodesy import frame_of
from ...values.mission import Mission
from ...values.plan import Plan

_PIXELS = 700


def ground_along(mission: Mission, points: Floats) -> list[float | None]:
    return [None if math.isnan(each) else each for each in ground_of(mission).heights(*points.T).round(1).tolist()]


def relief_picture(plan: Plan) -> dict[str, Any]:
    """Return a picture, its corners and its credit. Its rows are spaced as a web map's are."""
    frame = frame_of(plan)
    points = np.array(plan.mission.anchors)
    border = 0.4 * float(np.ptp(points, axis=0).max()) + 10 * plan.mission.vehicle.turn_radius
    corners = np.array([points.min(axis=0) - border, points.max(axis=0) + border])
    lat, lon = frame.to_geographic(*corners.T)
    lat = lat.clip(-85, 85)
    lon = frame.origin.lon + (lon - frame.origin.lon + 180) % 360 - 180
    south, north = np.arcsinh(np.tan(np.radians(lat)))
    lons, lats = np.meshgrid(
        np.linspace(lon[0], lon[1], _PIXELS), np.degrees(np.arctan(np.sinh(np.linspace(south, north, _PIXELS))))
    )
    heights = ground_of(plan.mission).heights(*frame.to_local_unchecked(lats.ravel(), lons.ravel()))
    across, up = (np.ptp(corners, axis=0) / _PIXELS).tolist()
    file = io.BytesIO()
    Image.fromarray(shaded(heights.reshape(lats.shape), (up, across))[::-1]).save(file, "JPEG", quality=85)
    return {
        "picture": f"data:image/jpeg;base64,{base64.b64encode(file.getvalue()).decode()}",
        "corners": np.column_stack([lat, lon]).tolist(),
        "credit": terrain_credit(plan.mission),
    }
