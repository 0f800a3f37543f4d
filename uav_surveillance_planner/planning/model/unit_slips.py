"""Figures that look as if they were typed in another unit, where a plan would be valid and yet unsafe.

A slip the other way, such as an endurance in minutes, ends in a refusal that names the key.
"""

from ...mission import Mission
from ...mission_parts import Vehicle

# Seconds. No go-around fits in a shorter reserve, and no battery is changed in a shorter turnaround.
_A_MINUTE = 60.0
_SMALL_RESERVE_SHARE = 0.05
_LEAST_TIME_APART = 15.0
_LEAST_METRES_APART = 10.0
_LEAST_GLIDE_RATIO = 2.0
# At half the airspeed, the slope is 30°.
_STEEPEST_RATE_SHARE = 0.5


def _reserve_slips(reserve: float | None, vehicle: Vehicle, *, takes_off: bool) -> list[str]:
    endurance = vehicle.endurance
    if not reserve:
        return []
    if endurance is None:
        return ["the reserve is ignored, since the vehicle has no endurance"]
    if reserve <= 1:
        return [
            f"reserve is {reserve:g} s, which looks like a share, so the aircraft may land with nothing left; "
            f"for {reserve:.0%} of the endurance, write reserve: {reserve * endurance:.0f}"
        ]
    # A replan may have used up part of the reserve of an aircraft in the air.
    if takes_off and reserve < min(_A_MINUTE, _SMALL_RESERVE_SHARE * endurance):
        return [
            f"reserve is only {reserve:g} s; for {reserve:g}% of the endurance, write reserve: "
            f"{reserve / 100 * endurance:.0f}, and for {reserve:g} minutes, {60 * reserve:g}"
        ]
    return []


def _vehicle_slips(vehicle: Vehicle) -> list[str]:
    slips = []
    for key, rate in (("climb_rate", vehicle.climb_rate), ("sink_rate", vehicle.sink_rate)):
        if rate and rate > _STEEPEST_RATE_SHARE * vehicle.speed:
            slips.append(f"vehicle: a {key} of {rate:g} is over half the airspeed; it is in m/s")
    if vehicle.endurance and 0 < vehicle.glide_ratio < _LEAST_GLIDE_RATIO:
        slips.append(
            f"vehicle: a glide_ratio of {vehicle.glide_ratio:g} makes climbing almost free; "
            "it is the metres flown for each metre of height, such as 10"
        )
    return slips


def _timetable_slips(mission: Mission) -> list[str]:
    slips = []
    if mission.max_sorties > 1 and 0 < mission.turnaround < _A_MINUTE:
        slips.append(f"turnaround is only {mission.turnaround:g} s; for minutes, write {60 * mission.turnaround:g}")
    takes_off = mission.launch or any(member.launch for member in mission.fleet)
    if mission.is_whole_flight and not takes_off:
        # A replan may have had to lower the separation of aircraft in the air.
        return slips
    separation = mission.separation
    if separation and mission.is_whole_flight and 0 < separation.time < _LEAST_TIME_APART:
        slips.append(f"separation: time is only {separation.time:g} s; for minutes, write {60 * separation.time:g}")
    if separation and 0 < separation.horizontal < _LEAST_METRES_APART:
        slips.append(f"separation: horizontal is only {separation.horizontal:g}; it is in metres")
    return slips


def slip_warnings(mission: Mission) -> list[str]:
    """Name the figures of a mission that look like a share, minutes or another unit."""
    warnings = [slip for vehicle in mission.vehicles for slip in _vehicle_slips(vehicle)]
    if not mission.fleet:
        warnings += _reserve_slips(mission.reserve, mission.vehicle, takes_off=mission.launch is not None)
    for member in mission.fleet:
        reserve = mission.reserve if member.reserve is None else member.reserve
        takes_off = bool(member.launch or mission.launch)
        slips = _reserve_slips(reserve, member.vehicle or mission.vehicle, takes_off=takes_off)
        warnings += slips if member.reserve is None else [f"aircraft '{member.name}': {slip}" for slip in slips]
    return list(dict.fromkeys(warnings + _timetable_slips(mission)))
