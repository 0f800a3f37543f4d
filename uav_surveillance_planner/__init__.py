"""Shortest repeatable imaging tours for a fixed-wing aircraft.

The names in `__all__` and `ros.client.PlannerClient` are the public API. The rest may change.
"""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

from .autopilot.options import FlightOptions
from .compute.budget import Progress
from .faults import Change, Fault, Figure, Remedy, Subject
from .formats.read.cameras import named_camera
from .formats.read.mission_file import load_mission
from .formats.read.plan_file import load_plan
from .formats.write.plan_file import save_plan
from .values.aircraft_performance import automatic_margin
from .values.camera import Camera
from .values.errors import (
    CancelledError,
    EnduranceError,
    InfeasibleError,
    InitialTimeError,
    InputError,
    InputFault,
    InputWarning,
    LimitError,
    NoRouteFoundError,
    PlannerError,
    SeparationError,
    TourTimeError,
    TransferError,
    VerificationError,
)
from .values.extent import Extent, Plot
from .values.flight_parts import Airfield, Hover, Radio
from .values.mission import Mission
from .values.mission_parts import (
    Base,
    CircleZone,
    FleetMember,
    HeightLimit,
    Origin,
    PolygonZone,
    Pose,
    Separation,
    Target,
    Terrain,
    Vehicle,
    Viewpoint,
    Wind,
)
from .values.plan import Continuation, Dwell, Flight, Gap, Plan, Route, Run, Scan, Segment, Skipped, Slope, Visit
from .verification import verify_plan

if TYPE_CHECKING:
    from .formats.write.exports import export_plan
    from .formats.write.mission_file import save_mission
    from .operations.continuing import continue_tour
    from .operations.exporting import MissionReport, export_mission
    from .operations.flight_review import review_flight, review_flights, simulate_flight
    from .operations.joint_review import review_together
    from .operations.keeping_views import keep_views
    from .operations.remedying import apply_remedy
    from .operations.tracks import Arrival, TrackSamples, arrivals, draw_plan, lat_lon_of, pose_at, sample_track
    from .operations.uploading import upload_mission
    from .planning.fronts.pareto import pareto_front
    from .planning.planner import plan_tour
    from .planning.warmup import warm_up
    from .review.outcome import FlightReview, TargetReview
    from .review.scans.quality import MapQuality

# Lets a source checkout find the message modules that a colcon build generates.
__path__ = pkgutil.extend_path(__path__, __name__)
__version__ = "1.0.0"

# Imported on first use, so that reading or verifying a plan does not wait for numba.
_LAZY = {
    "export_plan": "formats.write.exports",
    "save_mission": "formats.write.mission_file",
    "continue_tour": "operations.continuing",
    **dict.fromkeys(
        ("Arrival", "TrackSamples", "arrivals", "draw_plan", "lat_lon_of", "pose_at", "sample_track"),
        "operations.tracks",
    ),
    "keep_views": "operations.keeping_views",
    "apply_remedy": "operations.remedying",
    "plan_tour": "planning.planner",
    "pareto_front": "planning.fronts.pareto",
    "warm_up": "planning.warmup",
    "export_mission": "operations.exporting",
    "MissionReport": "operations.exporting",
    "upload_mission": "operations.uploading",
    "simulate_flight": "operations.flight_review",
    "review_flight": "operations.flight_review",
    "review_flights": "operations.flight_review",
    "FlightReview": "review.outcome",
    "TargetReview": "review.outcome",
    "MapQuality": "review.scans.quality",
    "review_together": "operations.joint_review",
}

__all__ = [
    "Airfield",
    "Arrival",
    "Base",
    "Camera",
    "CancelledError",
    "Change",
    "CircleZone",
    "Continuation",
    "Dwell",
    "EnduranceError",
    "Extent",
    "Fault",
    "Figure",
    "FleetMember",
    "Flight",
    "FlightOptions",
    "FlightReview",
    "Gap",
    "HeightLimit",
    "Hover",
    "InfeasibleError",
    "InitialTimeError",
    "InputError",
    "InputFault",
    "InputWarning",
    "LimitError",
    "MapQuality",
    "Mission",
    "MissionReport",
    "NoRouteFoundError",
    "Origin",
    "Plan",
    "PlannerError",
    "Plot",
    "PolygonZone",
    "Pose",
    "Progress",
    "Radio",
    "Remedy",
    "Route",
    "Run",
    "Scan",
    "Segment",
    "Separation",
    "SeparationError",
    "Skipped",
    "Slope",
    "Subject",
    "Target",
    "TargetReview",
    "Terrain",
    "TourTimeError",
    "TrackSamples",
    "TransferError",
    "Vehicle",
    "VerificationError",
    "Viewpoint",
    "Visit",
    "Wind",
    "apply_remedy",
    "arrivals",
    "automatic_margin",
    "continue_tour",
    "draw_plan",
    "export_mission",
    "export_plan",
    "keep_views",
    "lat_lon_of",
    "load_mission",
    "load_plan",
    "named_camera",
    "pareto_front",
    "plan_tour",
    "pose_at",
    "review_flight",
    "review_flights",
    "review_together",
    "sample_track",
    "save_mission",
    "save_plan",
    "simulate_flight",
    "upload_mission",
    "verify_plan",
    "warm_up",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_LAZY[name]}", __name__), name)
