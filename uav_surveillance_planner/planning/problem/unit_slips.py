"""Figures that look as if they were typed in another unit, where a plan would be valid and yet unsafe.

A slip the other way, such as an endurance in minutes, ends in a refusal that names the key.
"""

from collections.abc import Iterable

from ...faults import Change, Fault, Figure, Key, Remedy, Subject
from ...faults.fault import changed, within
from ...values.mission import Mission
from ...values.mission_parts import Vehicle

# Seconds. No go-around fits in a shorter reserve, and no battery is changed in a shorter turnaround.
_A_MINUTE = 60.0
_SMALL_RESERVE_SHARE = 0.05
_LEAST_TIME_APART = 15.0
_LEAST_METRES_APART = 10.0
_LEAST_GLIDE_RATIO = 2.0
# At half the airspeed, the slope is 30°.
_STEEPEST_RATE_SHARE = 0.5


def _meant_reserves(meant: Iterable[float], endurance: float, owner: Subject | None) -> list[Remedy]:
    return [Remedy([Change(("reserve",), seconds, owner)]) for seconds in meant if seconds < endurance]


def _reserve_slips(reserve: float | None, vehicle: Vehicle, owner: Subject | None, *, takes_off: bool) -> list[Fault]:
    """Return the doubts of one aircraft's reserve. Its remedies are for any `owner` alone."""
    endurance = vehicle.endurance
    if not reserve:
        return []
    if endurance is None:
        return [Fault("reserve_ignored", "the reserve is ignored, since the {key.vehicle} has no endurance")]
    if reserve <= 1:
        of_share = round(reserve * endurance)
        slip = Fault(
            "unit_slip",
            "{key.reserve} is {given}, which looks like a share, so the aircraft may land with nothing left",
            typed="; for {share:.0%} of the endurance, write reserve: {of_share}",
            remedies=_meant_reserves([of_share], endurance, owner),
            given=Figure(reserve, "s"),
            share=reserve,
            of_share=of_share,
        )
        return [slip]
    # A replan may have used up part of the reserve of an aircraft in the air.
    if takes_off and reserve < min(_A_MINUTE, _SMALL_RESERVE_SHARE * endurance):
        of_percent = round(reserve / 100 * endurance)
        slip = Fault(
            "unit_slip",
            "{key.reserve} is only {given}",
            typed="; for {number:g}% of the endurance, write reserve: {of_percent}, "
            "and for {number:g} minutes, {of_minutes:g}",
            remedies=_meant_reserves([of_percent, 60 * reserve], endurance, owner),
            given=Figure(reserve, "s"),
            number=reserve,
            of_percent=of_percent,
            of_minutes=60 * reserve,
        )
        return [slip]
    return []


def _vehicle_slips(vehicle: Vehicle) -> list[Fault]:
    slips = []
    for key, rate in (("climb_rate", vehicle.climb_rate), ("sink_rate", vehicle.sink_rate)):
        if rate and rate > _STEEPEST_RATE_SHARE * vehicle.speed:
            slip = Fault(
                "unit_slip",
                "a {name} of {given} is over half the airspeed; it is in m/s",
                where=["vehicle"],
                path=("vehicle", key),
                name=Key(key),
                given=Figure(rate, key=key),
            )
            slips.append(slip)
    if vehicle.endurance and 0 < vehicle.glide_ratio < _LEAST_GLIDE_RATIO:
        slip = Fault(
            "unit_slip",
            "a {key.glide_ratio} of {given} makes climbing almost free; "
            "it is the metres flown for each metre of height, such as 10",
            where=["vehicle"],
            path=("vehicle", "glide_ratio"),
            given=Figure(vehicle.glide_ratio, key="glide_ratio"),
        )
        slips.append(slip)
    return slips


def _minutes_slip(path: tuple[str, ...], seconds: float) -> Fault:
    return Fault(
        "unit_slip",
        "{name} is only {given}",
        typed="; for minutes, write {of_minutes:g}",
        where=path[:-1],
        path=path,
        remedies=[Remedy([Change(path, 60 * seconds)])],
        name=Key(".".join(path)),
        given=Figure(seconds, "s"),
        of_minutes=60 * seconds,
    )


def _timetable_slips(mission: Mission) -> list[Fault]:
    slips = []
    if mission.max_sorties > 1 and 0 < mission.turnaround < _A_MINUTE:
        slips.append(_minutes_slip(("turnaround",), mission.turnaround))
    takes_off = mission.launch or any(member.launch for member in mission.fleet)
    if mission.is_whole_flight and not takes_off:
        # A replan may have had to lower the separation of aircraft in the air.
        return slips
    separation = mission.separation
    if separation and mission.is_whole_flight and 0 < separation.time < _LEAST_TIME_APART:
        slips.append(_minutes_slip(("separation", "time"), separation.time))
    if separation and 0 < separation.horizontal < _LEAST_METRES_APART:
        slip = Fault(
            "unit_slip",
            "{key.separation.horizontal} is only {given}; it is in metres",
            where=["separation"],
            path=("separation", "horizontal"),
            given=Figure(separation.horizontal, key="separation.horizontal"),
        )
        slips.append(slip)
    return slips


def _all_reserve_slips(mission: Mission) -> list[Fault]:
    if not mission.fleet:
        slips = _reserve_slips(mission.reserve, mission.vehicle, None, takes_off=mission.launch is not None)
        return [changed(slip, path=("reserve",)) for slip in slips]
    # A change to the mission's reserve would also replace the members' own.
    is_shared = all(member.reserve is None for member in mission.fleet)
    slips = []
    for index, member in enumerate(mission.fleet):
        subject = Subject("aircraft", member.name)
        reserve = mission.reserve if member.reserve is None else member.reserve
        takes_off = bool(member.launch or mission.launch)
        vehicle = member.vehicle or mission.vehicle
        for slip in _reserve_slips(reserve, vehicle, None if is_shared else subject, takes_off=takes_off):
            if member.reserve is None:
                slips.append(changed(slip, path=("reserve",)))
            else:
                own = changed(slip, path=("fleet", index, "reserve"))
                slips.append(within(f"aircraft '{member.name}'", own, subject))
    return slips


def slip_warnings(mission: Mission) -> list[Fault]:
    """Name the figures of a mission that look like a share, minutes or another unit."""
    warnings = [slip for vehicle in mission.vehicles for slip in _vehicle_slips(vehicle)]
    return list(dict.fromkeys(warnings + _all_reserve_slips(mission) + _timetable_slips(mission)))
