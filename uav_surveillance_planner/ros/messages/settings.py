"""A mission's aircraft and limits as a message."""

from ... import msg
from ...values.mission import Mission
from .airspace import wind_message
from .conversions import origin_message, vehicle_fields


def settings_message(mission: Mission) -> msg.MissionSettings:
    return msg.MissionSettings(
        vehicle=msg.Vehicle(**vehicle_fields(mission.vehicle)),
        max_initial_time=[] if mission.max_initial_time is None else [mission.max_initial_time],
        tracking_margin=mission.tracking_margin,
        wind=wind_message(mission.wind),
        origin=[origin_message(mission.origin)] if mission.origin else [],
        require_airspace=mission.has_zones,
    )
