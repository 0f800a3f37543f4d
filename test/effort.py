"""The effort of the searches that tests run with no time limit.

Most tests need only a plan, and a tenth of the steps gives one that passes the same verifier. A test of how good a
plan is has the mark `full_effort`, and so has one that compares its plan with that of a process which it starts.
"""

from contextlib import contextmanager

from uav_surveillance_planner.compute.annealing import Schedule

_begin_in_full = Schedule.__init__


def _begin_briefly(schedule, budget, steps):
    _begin_in_full(schedule, budget, steps // 10)


def search_briefly():
    Schedule.__init__ = _begin_briefly


def is_brief():
    return Schedule.__init__ is _begin_briefly


@contextmanager
def full_effort():
    """Search as the product does. A fixture that several tests share uses this, since no test's mark reaches it."""
    before = Schedule.__init__
    Schedule.__init__ = _begin_in_full
    try:
        yield
    finally:
        Schedule.__init__ = before
