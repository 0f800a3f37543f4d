"""Works out what some pictures' heights are above, by holding them against the plan's."""

import math
from collections.abc import Sequence

import numpy as np

from ...compute.arrays import Flags, Floats
from ...faults import Fault, Figure
from ...formats.read.pictures.geotag import Geotag
from ...geometry.geodesy import frame_of
from ...review.safety.stages import HEIGHT_ALLOWANCE, ground_under
from ...values import validation as check
from ...values.errors import InputError
from ...values.plan import Plan

# No aircraft flies this far above its plan by mistake, so the rest is the ground's own elevation.
_SURELY_ELEVATION_METRES = 60.0
_DATUM_WORDS = {"sea": "sea level", "launch": "the launch"}


def _levels(route: Plan) -> dict[str, float]:
    """Return how high sea level and the launch are on the plan's scale of heights, where those are known."""
    mission = route.mission
    levels = {}
    if (elevation := frame_of(route).origin.elevation) is not None:
        levels["sea"] = -elevation
    if mission.terrain is None:
        levels["launch"] = 0.0
    elif field := mission.launch or mission.base:
        levels["launch"] = float(ground_under(mission, np.array([field.x]), np.array([field.y]))[0])
    return levels


def _level_of(datum: str, levels: dict[str, float]) -> float:
    if datum in levels:
        return levels[datum]
    if datum == "sea":
        raise InputError(
            Fault(
                "elevation_needed",
                "the ground's height above sea level is unknown; give the origin its {key.origin.elevation}",
                typed=", or --elevation",
                path=("origin", "elevation"),
            )
        )
    raise InputError(
        Fault(
            "heights_unclear",
            "the plan has no launch, so heights above it cannot be placed",
            typed="; give --heights planned",
            datums=["planned"],
        )
    )


def _off(metres: float) -> str:
    return f"{abs(metres):.0f} m {'above' if metres >= 0 else 'below'} the plan"


def _column(values: Sequence[float | None]) -> Floats:
    return np.array([math.nan if value is None else value for value in values])


class _Heights:
    """Some pictures' heights, and the plan's at their places. Only those that are `on_track` are compared."""

    def __init__(self, route: Plan, geotags: Sequence[Geotag], planned: Floats, on_track: Flags) -> None:
        self._levels = _levels(route)
        self._planned = planned
        self._on_track = on_track
        self._datums = {each.datum for each in geotags}
        self._altitude = _column([each.altitude for each in geotags])
        self._above_launch = _column([each.above_launch for each in geotags])

    def _excess(self, heights: Floats) -> float:
        """Return how far some heights are above the plan's, on the whole."""
        excess = heights - self._planned
        is_known = np.isfinite(excess)
        compared = is_known & self._on_track
        return float(np.median(excess[compared if compared.any() else is_known]))

    def _levelled(self, heights: Floats, why: str, typed: str = "") -> Floats:
        check.notice(
            Fault(
                "heights_assumed",
                "{cause}, so they are moved by {shift:+.0f} to be at the planned height on the whole. "
                "A flight that was too high or too low throughout would go unnoticed",
                typed=typed,
                cause=why,
                shift=Figure(-self._excess(heights), "m"),
            )
        )
        return heights - self._excess(heights)

    def _worked_out(self) -> Floats:
        """Return heights whose datum nothing states, if only one that is known puts them near the plan's."""
        altitude = self._altitude
        excess = {datum: self._excess(altitude + level) for datum, level in self._levels.items()}
        best = min(excess, key=lambda datum: abs(excess[datum]))
        if abs(excess[best]) <= HEIGHT_ALLOWANCE:
            check.notice(
                Fault(
                    "heights_assumed",
                    "its heights are taken as above {datum}, which puts them {offset}",
                    datum=_DATUM_WORDS[best],
                    offset=_off(excess[best]),
                )
            )
            return altitude + self._levels[best]
        if "sea" not in excess and excess[best] > _SURELY_ELEVATION_METRES:
            return self._levelled(altitude, "its heights seem to be above sea level, and the origin has no elevation")
        readings = [f"above {_DATUM_WORDS[datum]} they are {_off(metres)}" for datum, metres in excess.items()]
        raise InputError(
            Fault(
                "heights_unclear",
                "cannot tell what its heights are above: {readings}",
                typed=". If the aircraft did fly there, give {flags}. If they are above the ellipsoid, give the "
                "geoid's height there in metres, as --heights M; or --heights planned, to trust the planned height",
                readings=", and ".join(readings),
                flags=" or ".join(f"--heights {datum}" for datum in excess),
                datums=[*excess, "planned"],
            )
        )

    def _as_given(self, given: str | float) -> Floats:
        has_altitude = np.isfinite(self._altitude).any()
        if given == "planned":
            return self._levelled(self._altitude if has_altitude else self._above_launch, "its heights' datum is open")
        if given == "launch":
            heights = self._above_launch if np.isfinite(self._above_launch).any() else self._altitude
            return heights + _level_of("launch", self._levels)
        if not has_altitude:
            raise InputError(
                Fault(
                    "choice_not_needed",
                    "its heights are only above the launch",
                    typed="; leave out --heights",
                    choices=["heights"],
                )
            )
        return self._altitude + _level_of("sea", self._levels) - (0.0 if isinstance(given, str) else given)

    def on_the_plans_scale(self, given: str | float | None) -> Floats:
        has_altitude = np.isfinite(self._altitude).any()
        is_relative = np.isfinite(self._above_launch).any()
        if not (has_altitude or is_relative):
            return self._altitude
        if given is not None:
            return self._as_given(given)
        if has_altitude and self._datums == {"sea"} and "sea" in self._levels:
            return self._altitude + self._levels["sea"]
        if is_relative and ("launch" in self._levels or not has_altitude):
            return self._above_launch + _level_of("launch", self._levels)
        if self._datums == {"ellipsoid"}:
            why = "its heights are above the ellipsoid, and the geoid's height there is not given"
            return self._levelled(self._altitude + self._levels.get("sea", 0.0), why, ". --heights gives it")
        return self._worked_out()


def heights_of(
    route: Plan, geotags: Sequence[Geotag], planned: Floats, on_track: Flags, given: str | float | None
) -> Floats:
    """Return pictures' heights as a track has them: above flat ground, or over terrain above sea level.

    `planned` is the plan's height at each, and `given` what the user says of their datum.
    """
    heights = _Heights(route, geotags, planned, on_track).on_the_plans_scale(given)
    if lacking := int(np.isnan(heights).sum()):
        check.notice(
            Fault(
                "heights_missing",
                "gives no height for {pictures}, so the planned height is assumed",
                pictures=check.counted(lacking, "picture"),
                count=lacking,
            )
        )
    return np.where(np.isnan(heights), planned, heights)
