"""The variants of a strip's pieces for one aircraft: where each begins and ends, and what it costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....compute.arrays import Floats, Records
from ....geometry.timing import flight_times
from ...coverage.laying.strips import Pass, Strip
from ...evaluate.model import NONE, VARIANT
from ...space.seams.stops import STOP, stops_at
from ..problem import Problem

# Of two passes that are as quick, the one that looks more nearly straight down is taken.
_SIDE_LOOK_CHARGE = 1e-6


@dataclass(frozen=True, eq=False)
class Variants:
    """Some variants in the order of their pieces. Their links count from the first of them, and NONE is no link."""

    records: Records
    entries: Records
    exits: Records

    @classmethod
    def joined(cls, parts: Sequence["Variants"]) -> "Variants":
        sizes = [len(part.records) for part in parts]
        records = np.concatenate([np.zeros(0, VARIANT), *(part.records for part in parts)])
        shifts = np.repeat(np.cumsum([0, *sizes])[:-1], sizes)
        records["reverse"] += shifts
        records["follower"] += np.where(records["follower"] == NONE, 0, shifts)
        entries = np.concatenate([np.zeros(0, STOP), *(part.entries for part in parts)])
        return cls(records, entries, np.concatenate([np.zeros(0, STOP), *(part.exits for part in parts)]))

    @classmethod
    def numbered(cls, parts: Sequence["Variants"]) -> "Variants":
        """Return all the variants of a model, which are numbered from 1."""
        whole = cls.joined([cls.alone(np.zeros(1, STOP), np.zeros(1, STOP)), *parts])
        whole.records["follower"][whole.records["follower"] == NONE] = 0
        whole.entries["variant"] = np.arange(len(whole.entries))
        whole.exits["dwell"] = 0.0
        return whole

    @classmethod
    def alone(cls, entries: Records, exits: Records) -> "Variants":
        """Return variants that have no reverse and no follower."""
        records = np.zeros(len(entries), VARIANT)
        records["reverse"] = np.arange(len(records))
        records["follower"] = NONE
        return cls(records, entries, exits)


def choices_of(passes: Sequence[Pass]) -> list[tuple[Pass, int]]:
    """Return each pass with each way that it may be flown, in the order of a piece's variants."""
    return [(flown, way) for flown in passes for way in flown.leads]


def _cost_rates(problem: Problem, courses: Floats, bends: Floats, lengths: Floats) -> Floats:
    """Return the cost of a metre along each of some stretches. It is the same both ways, and on parallel tracks."""
    forwards = flight_times(problem.mission, courses, bends, lengths)
    backwards = flight_times(problem.mission, courses + math.pi, bends, lengths)
    return np.asarray((forwards + backwards) / (2 * lengths * problem.seconds))


def strip_variants(
    problem: Problem, target: int, strip: Strip, passes: list[Pass], cuts: Floats, piece: int
) -> Variants:
    """Return the variants of the pieces between some cuts of a strip, of which the first is numbered `piece`."""
    choices = choices_of(passes)
    offsets, looks, ways, leads = np.array([(p.offset, p.look, way, p.leads[way]) for p, way in choices]).T
    lead_outs = np.array([flown.lead_outs[way] for flown, way in choices])
    is_forward = ways > 0
    # These have a row for each piece and a column for each choice; and first come the entries, then the exits.
    begins = np.where(is_forward, cuts[:-1, None], cuts[1:, None])
    ends = np.where(is_forward, cuts[1:, None], cuts[:-1, None])
    along = np.stack([begins - ways * leads, ends + ways * lead_outs])
    centres, yaws, _ = strip.curve.at(along)
    places = centres + 1j * offsets * np.exp(1j * yaws)
    poses = np.column_stack([places.real.ravel(), places.imag.ravel(), (yaws + math.pi * ~is_forward).ravel()])
    stops = stops_at(problem.poses_to_unit(poses)).reshape(along.shape)
    stops["target"] = target
    stops["look"] = ways * looks
    for column, (flown, _) in enumerate(choices):
        if flown.profile:
            stops["z"][..., column] = np.interp(along[..., column], *flown.profile)
    knots = np.union1d(strip.curve.knots_between(cuts[0], cuts[-1]), cuts)
    courses = strip.curve.at(knots[:-1])[1]
    bends = strip.curve.curvatures_between(knots)
    lengths = np.diff(knots)[:, None] * (1 - bends[:, None] * offsets)
    rates = _cost_rates(problem, courses, bends, np.diff(knots))
    costs = np.add.reduceat(rates[:, None] * lengths, np.searchsorted(knots, cuts[:-1]))
    # Both are saved where one piece follows on from another.
    lead_costs = np.broadcast_to((leads + lead_outs) * rates[0], costs.shape)
    stops["dwell"][0] = costs * (1 + _SIDE_LOOK_CHARGE * np.abs(looks)) + lead_costs
    count = len(choices)
    rows = np.arange(len(cuts) - 1)[:, None]
    onward = rows + ways.astype(int)
    is_followed = (onward >= 0) & (onward < len(rows))
    reverses = [column + way * (len(flown.leads) - 1) for column, (flown, way) in enumerate(choices)]
    records = np.zeros(costs.shape, VARIANT)
    records["piece"] = piece + rows
    records["choice"] = np.arange(count)
    records["lead"] = lead_costs
    records["follower"] = np.where(is_followed, onward * count + np.arange(count), NONE)
    records["reverse"] = rows * count + reverses
    return Variants(records.ravel(), stops[0].ravel(), stops[1].ravel())
