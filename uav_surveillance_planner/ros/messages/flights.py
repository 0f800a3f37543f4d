"""A whole flight as a message."""

import math

from std_msgs.msg import Header

from uav_surveillance_planner.msg import FlightPlan, FlightSlope

from ...geometry.measures.endurance import Profile, profile_of
from ...geometry.track import height_offset
from ...values.plan import Plan, Slope, flight_in
from .conversions import point_message


def _slope_message(plan: Plan, slope: Slope, profile: Profile, end: int) -> FlightSlope:
    ground = point_message(profile.x[end], profile.y[end], profile.z[end] - height_offset(plan.mission))
    return FlightSlope(ground=ground, yaw=math.remainder(slope.yaw, math.tau), length=slope.length, climb=slope.climb)


def flight_message(plan: Plan, header: Header, plan_id: int) -> FlightPlan:
    flight = flight_in(plan.route)
    profile = profile_of(plan, single_loops=True)
    return FlightPlan(
        header=header,
        plan_id=plan_id,
        launch_time=flight.launch_time,
        flight_time=flight.flight_time,
        endurance_used=flight.endurance_used,
        laps=flight.laps,
        return_z=math.nan if flight.return_z is None else flight.return_z,
        takeoff=[_slope_message(plan, flight.takeoff, profile, 0)] if flight.takeoff else [],
        landing=_slope_message(plan, flight.landing, profile, -1),
    )
