"""The options of an autopilot's mission, as the Download dialog asks for them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...autopilot.options import FlightOptions
from ...faults import Fault
from ...formats.read.values.units import DEGREES, DEGREES_A_SECOND, SECONDS, Unit, parse_quantity
from ...values import validation as check
from ...values.errors import InputError
from ...values.plan import Plan

_YES_OR_NO = {"yes": "Yes", "no": "No"}


@dataclass(frozen=True)
class Option:
    """One field of `FlightOptions`. What is typed for it is in `unit`, and nothing means `usual`.

    Attributes:
        name: the field's.
        titles: for a choice, the words for each value.
        parts: how many numbers it has, with commas between.
        is_for_tours: whether only a repeating tour has it. A whole flight has planned these things already.
    """

    name: str
    label: str
    usual: str
    unit: Unit | None = None
    titles: Mapping[str, str] = field(default_factory=dict)
    parts: int = 1
    is_for_tours: bool = False


OPTIONS = (
    Option("laps", "Laps, or -1 for ever", "1", is_for_tours=True),
    Option("takeoff", "Begin with a take-off", "no", titles=_YES_OR_NO, is_for_tours=True),
    Option("takeoff_heading", "Take-off heading", "any that is clear", DEGREES, is_for_tours=True),
    Option(
        "ending",
        "After the last lap",
        "none",
        titles={"none": "Nothing", "rtl": "Return to home", "loiter": "Circle", "land": "Land"},
        is_for_tours=True,
    ),
    Option("landing", "Landing: latitude, longitude, heading", "the base", parts=3, is_for_tours=True),
    Option("home", "Home: latitude, longitude", "the launch, the base or the origin", parts=2),
    Option("camera", "Trigger", "photo", titles={"photo": "Pictures", "video": "Video", "none": "Nothing"}),
    Option("photo_interval", "Time between pictures", "the camera's, or 2", SECONDS),
    Option("slew_rate", "Slew rate of the mount", "the camera's, or 90", DEGREES_A_SECOND),
    Option("fence", "Make the zones a geofence", "yes", titles=_YES_OR_NO),
    Option("guidance_period", "Guidance period", "one that suits the turns", SECONDS),
    Option("turn_step", "Turn between waypoints", "10 to 30", DEGREES),
    Option("max_items", "Capacity, in mission items", "the autopilot's usual"),
)
_IN_RADIANS = ("slew_rate", "turn_step")


def options_for(plan: Plan) -> list[Option]:
    return [option for option in OPTIONS if not (option.is_for_tours and plan.mission.is_whole_flight)]


def _numbers(option: Option, text: str) -> list[float]:
    # With decimal commas, the numbers are parted by semicolons or spaces.
    words = text.replace(", ", " ").replace(";", " ").split()
    if len(words) == 1:
        words = text.split(",")
    if len(words) != option.parts:
        raise InputError(Fault("wrong_type", "give {count} numbers", count=option.parts))
    return [parse_quantity("each", word, {}, ".,") for word in words]


def _value(option: Option, text: str) -> Any:
    if option.titles is _YES_OR_NO:
        return check.choice("it", text, option.titles) == "yes"
    if option.titles:
        return text
    if option.parts > 1:
        return _numbers(option, text)
    number = parse_quantity("it", text, option.unit.others if option.unit else {}, ".,")
    return math.radians(number) if option.name in _IN_RADIANS else number


def _check_alone(option: Option, value: Any) -> None:
    """Refuse a value that is wrong whatever the other options are, so that the refusal can name its field."""
    FlightOptions(**{option.name: value})


def flight_options(plan: Plan, typed: Mapping[str, Any]) -> FlightOptions:
    """Return the options that were typed, by their names. Those that the plan has no use for were not shown."""
    values = {}
    for option in options_for(plan):
        if text := str(typed.get(option.name, "")).strip():
            with check.located(option.label):
                values[option.name] = _value(option, text)
                _check_alone(option, values[option.name])
    return FlightOptions(**values)
