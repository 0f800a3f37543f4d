"""Whole flights of aircraft that have already left the ground."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...faults import Fault, Figure, Subject
from ...planning.replan.amending import with_own, with_own_airfields
from ...review.live.monitor import Forecast
from ...values.errors import InfeasibleError
from ...values.mission import Mission
from ...values.plan import Plan
from .aircraft import Aircraft


class AlreadyFlyingError(InfeasibleError):
    """A route begins with a take-off, and its aircraft is in the air."""


def _fault_of(name: str | None, code: str, wording: str, **figures: Any) -> Fault:
    """Return a fault of one aircraft, whose title fills the slot `{aircraft}`."""
    if name is None:
        return Fault(code, wording, aircraft="the aircraft", **figures)
    return Fault(code, wording, subjects=[Subject("aircraft", name)], aircraft=f"aircraft '{name}'", **figures)


def _with_what_is_left(mission: Mission, name: str | None, aircraft: Aircraft) -> Mission:
    """Return the mission with the endurance that one aircraft's battery still holds, and the same reserve."""
    own = mission.flown_by(name, mission.targets[:1])
    full = own.vehicle.endurance
    if full is None:
        return mission
    share = aircraft.watch.battery_share
    if share is None:
        raise InfeasibleError(
            _fault_of(
                name,
                "battery_unknown",
                "{aircraft} is in the air, and nothing on 'battery' says what endurance it has left; "
                "call continue_tour, or give a mission with a recovery, no launch, and the endurance that is left",
            )
        )
    left = share * full
    reserve = full - own.usable_endurance
    if left <= reserve:
        raise InfeasibleError(
            _fault_of(
                name,
                "on_reserve",
                "{aircraft} is in the air with {left:.0f} of endurance, which is within its reserve of "
                "{reserve:.0f}; let it land, or call continue_tour",
                left=Figure(left, "s", "endurance"),
                reserve=Figure(reserve, "s", "reserve"),
            )
        )
    return with_own(mission, name, vehicle=replace(own.vehicle, endurance=left), reserve=reserve)


def without_past_launches(
    mission: Mission, fleet: Mapping[str | None, Aircraft], forecasts: Mapping[str | None, Forecast], timeout: float
) -> Mission:
    """Return the mission in which each aircraft that is in the air starts there, and lands where it would have."""
    for name, aircraft in fleet.items():
        own = mission.flown_by(name, mission.targets[:1])
        if not (own.launch and aircraft.is_in_the_air(own, timeout)):
            continue
        if not aircraft.is_at_height(own):
            raise InfeasibleError(
                _fault_of(name, "not_at_height", "{aircraft} is taking off or landing; ask again when it is at height")
            )
        wording = "{aircraft} is in the air, so its flight begins there"
        if mission.max_sorties > 1:
            wording += ", and no later sorties are planned"
        note = _fault_of(name, "begins_in_the_air", wording)
        mission = with_own_airfields(replace(mission, max_sorties=1, notes=[*mission.notes, note]))
        mission = with_own(mission, name, launch=None, start=forecasts[name].start)
        mission = _with_what_is_left(mission, name, aircraft)
    return mission


def check_can_be_flown(part: Plan, aircraft: Aircraft, timeout: float) -> None:
    """Refuse a route that would have an aircraft in the air take off, or would take away its landing."""
    name = part.route.aircraft
    advice = "; call continue_tour, or plan_mission with from_poses, or ask for a preview"
    if part.mission.launch and aircraft.is_in_the_air(part.mission, timeout):
        raise AlreadyFlyingError(
            _fault_of(
                name, "already_flying", "{aircraft} is in the air, and this plan begins with a take-off", typed=advice
            )
        )
    latest = aircraft.outputs.latest
    if latest is None or latest.plan.route.flight is None:
        return
    if part.route.flight is None and aircraft.is_in_the_air(latest.plan.mission, timeout):
        raise InfeasibleError(
            _fault_of(
                name,
                "already_flying",
                "{aircraft} is in the air on a whole flight, and this plan has no landing",
                typed=advice,
            )
        )
