"""Whether a plan may have the lower bound that it states. The proof itself is not stored, and is not repeated."""

from ...faults import Fault, Figure
from ...values.mission import Mission
from ...values.plan import Plan


def what_bars_a_bound(mission: Mission) -> str | None:
    """Name what makes a mission other than one closed tour through all of some points, if anything does."""
    features = {
        "a fleet": mission.fleet,
        "a launch or a recovery": mission.is_whole_flight,
        "a base": mission.base,
        "lines or areas": mission.has_scans,
        "priorities": any(target.priority is not None for target in mission.targets),
    }
    return next((name for name, is_present in features.items() if is_present), None)


def bound_faults(plan: Plan) -> list[Fault]:
    if plan.lower_bound is None:
        return []
    if reason := what_bars_a_bound(plan.mission):
        wording = "it has a lower_bound, and none is offered for a mission with {feature}"
        return [Fault("invalid_figure", wording, feature=reason)]
    if plan.lower_bound > plan.route.tour_time:
        wording = "lower_bound is {bound:.2f}, above its own tour of {tour:.2f}"
        bound = Figure(plan.lower_bound, "s")
        return [Fault("invalid_figure", wording, bound=bound, tour=Figure(plan.route.tour_time, "s"))]
    return []
