"""Several flights' pictures, judged together."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from ..faults import Fault
from ..review.outcome import FlightReview
from ..review.target_review import TARGET_CODES, target_faults, with_coverage
from ..values import validation as check
from ..values.errors import InputError
from ..values.mission_parts import Target


def _ground_of(target: Target, flights: Sequence[FlightReview]) -> shapely.Geometry:
    """Return all that some flights were to image of a line or an area."""
    from ..geometry.scans.shapes import shapes_of

    shares = [own for flight in flights for own in flight.plan.mission.targets if own.name == target.name]
    return shapely.union_all([shape for own in shares if own.extent for shape in shapes_of(own)])


def _with_pictures_of(flight: FlightReview, flights: Sequence[FlightReview]) -> FlightReview:
    others = [other.frames for other in flights if other.frames and other is not flight]
    if flight.frames is None or not others:
        return flight
    from ..review.scans.coverage import covered_by

    given = {target.name: target for target in flight.plan.mission.targets}
    results = []
    for result in flight.targets:
        target = given[result.name]
        if target.extent:
            result = with_coverage(
                result, target, covered_by(flight.frames, target, others, _ground_of(target, flights))
            )
        results.append(result)
    faults = target_faults(results)
    faults += [fault for fault in flight.faults if fault.code not in TARGET_CODES]
    return replace(flight, targets=tuple(results), faults=tuple(faults))


def _datum_of(flight: FlightReview) -> tuple[object, ...]:
    """Return what a flight's places and heights are measured from."""
    mission = flight.plan.mission
    origin = mission.origin
    return origin and (round(origin.lat, 7), round(origin.lon, 7)), mission.terrain is None


def review_together(flights: Sequence[FlightReview]) -> list[FlightReview]:
    """Judge each flight's lines and areas again, by the pictures of all the flights.

    They may be the sorties or the aircraft of one plan, or a flight and a later one that mended it.

    Args:
        flights: reviews from `review_flight` or `simulate_flight`. Their missions have one origin.

    Returns:
        The reviews, in the same order. Each still holds only its own share of a line or an area.

    Raises:
        InputError: if the flights' missions differ in their origin, or only some have terrain.
    """
    check.instance("flights", flights, list, tuple)
    for flight in flights:
        check.instance("each of the flights", flight, FlightReview)
    if len({_datum_of(flight) for flight in flights if flight.frames}) > 1:
        raise InputError(
            Fault(
                "flights_not_comparable",
                "flights are judged together only if their missions have the same origin and terrain",
            )
        )
    return [_with_pictures_of(flight, flights) for flight in flights]
