"""Checked choices of method and effort."""

from dataclasses import dataclass

from ...faults import Fault
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission import Mission

METHODS = ("best", "paper", "greedy")
SOLVERS = ("lkh", "lns", "exact")
DEFAULT_SPACING = 3


@dataclass(frozen=True)
class Options:
    """The checked arguments of `plan_tour` that choose the method and its effort."""

    method: str = "best"
    spacing: int | None = None
    samples: int | None = None
    solver: str | None = None
    time_limit: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        check.choice("method", self.method, METHODS)
        check.store(self, seed=check.whole("seed", self.seed, 0, 2**53))
        if self.time_limit is not None:
            check.store(self, time_limit=check.number("time_limit", self.time_limit, 1e-3, limits.SECONDS))
        if self.spacing is not None:
            check.store(self, spacing=check.whole("spacing", self.spacing, 1, 7))
        if self.samples is not None:
            check.store(self, samples=check.whole("samples", self.samples, 1, limits.SAMPLES_PER_TARGET))
        if self.spacing and self.samples:
            raise InputError(Fault("planning_options_conflict", "give spacing or samples, not both"))
        if self.solver is not None:
            check.choice("solver", self.solver, SOLVERS)

    def check_suits(self, mission: Mission) -> None:
        """Refuse a mission that the method cannot plan."""
        if self.method == "best":
            return
        if not mission.is_one_tour:
            fault = Fault(
                "method_does_not_suit",
                "method '{method}' plans one tour of every target; "
                "a base, a launch, {key.max_tour_time}, priorities and fleets need method 'best'",
                method=self.method,
            )
            raise InputError(fault)
        if mission.has_scans:
            wording = "method '{method}' plans only for points; lines and areas need method 'best'"
            raise InputError(Fault("method_does_not_suit", wording, method=self.method))
        if mission.has_viewpoints:
            wording = "method '{method}' samples its own views; viewpoints and kept views need method 'best'"
            raise InputError(Fault("method_does_not_suit", wording, method=self.method))

    def warnings(self) -> list[Fault]:
        unused = {"best": ("spacing", "samples", "solver"), "greedy": ("solver",)}.get(self.method, ())
        return [
            Fault(
                "planning_option_unused", "{option} has no effect on method '{method}'", option=name, method=self.method
            )
            for name in unused
            if getattr(self, name)
        ]
