"""Routes whose order a test gives, costed on straight lines."""

import numpy as np

from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.compute.jit import link
from uav_surveillance_planner.planning.problem.routing import routing_for
from uav_surveillance_planner.planning.problem.tasks.task_set import TaskSet
from uav_surveillance_planner.planning.search.annealer import Annealer
from uav_surveillance_planner.planning.search.effort import effort_for
from uav_surveillance_planner.planning.warmup import load_kernels


def routing_of(mission):
    load_kernels((mission, "best"))
    link("routes", "clock")
    return routing_for(mission, Budget(), {}, None, {})


class Sketcher:
    """Costs sketches of one problem of points. A point's task has the number of its target."""

    def __init__(self, routing):
        task_set = TaskSet(routing, [], Budget())
        self._annealer = Annealer(task_set, effort_for(task_set, 1.0), 0)

    def routes(self, *orders):
        """Return the routes with some orders. They last until the next call."""
        routes = self._annealer.chain.trial
        tasks = [np.array(order, np.int64) for order in orders]
        self._annealer.load(
            tasks, [np.zeros(len(own), routes.stops.dtype) for own in tasks], (), Budget(), is_sketch=True
        )
        return routes

    def rank(self, *orders):
        self.routes(*orders)
        return self._annealer.best().rank
