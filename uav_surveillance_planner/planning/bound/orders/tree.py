"""Best-first branch and bound on the order of the visits."""

import heapq
import threading
import time

from ....compute.arrays import Records
from ....compute.budget import Budget
from ..relaxed.relaxation import Relaxation
from .bounding import OrderBounds
from .nodes import Node, NodeSolver

# Each step tries to raise a node's bound by this fraction of the way to the upper bound.
_STEP_FRACTION = 0.25
# Past this many nodes, the higher half is given up. So many take about 200 MB.
_MOST_NODES = 500_000
_IDLE_SECONDS = 0.002


class OrderTree:
    """A tree whose open nodes between them hold every tour that is shorter than its upper bound. Threads may share it.

    Attributes:
        solver: what works on its nodes.
    """

    def __init__(
        self, relaxation: Relaxation, first_sites: Records, floor: float, upper_bound: float, tolerance: float
    ) -> None:
        """Begin with a root for each of `first_sites`. If there are none, the initial time limit is relaxed."""
        self.solver = NodeSolver(OrderBounds(relaxation, first_sites))
        self._upper_bound = upper_bound
        self._tolerance = tolerance
        self._lock = threading.Lock()
        self._in_hand: list[Node] = []
        cores = relaxation.sites["core"]
        outermost = int((abs(cores["hub"] - cores["hub"].mean()) - cores["reach"]).argmax())
        roots = [len(cores) + index for index in range(len(first_sites))] or [outermost]
        self._open = [Node(floor, (root,)) for root in roots]

    @property
    def bound(self) -> float:
        """No tour adds less to the shortest dwells."""
        with self._lock:
            return min([self._upper_bound, *(node.bound for node in self._open[:1] + self._in_hand)])

    @property
    def is_finished(self) -> bool:
        return self.bound >= self._upper_bound - self._tolerance

    def tighten(self, upper_bound: float) -> None:
        """Stop looking at tours above a length. The bound can then never pass that length."""
        with self._lock:
            self._upper_bound = min(self._upper_bound, upper_bound)

    def step(self, budget: Budget) -> None:
        """Replace the lowest node with its successors."""
        node = self._take()
        if node is None:
            # Another thread has the last node in hand.
            time.sleep(_IDLE_SECONDS)
            return
        cutoff = node.bound + max(_STEP_FRACTION * (self._upper_bound - node.bound), self._tolerance / 2)
        successors = self.solver.successors(node, cutoff, budget)
        with self._lock:
            self._in_hand.remove(node)
            for successor in successors:
                self._put(successor)

    def _take(self) -> Node | None:
        with self._lock:
            if not self._open or self._open[0].bound >= self._upper_bound - self._tolerance:
                return None
            node = heapq.heappop(self._open)
            self._in_hand.append(node)
            return node

    def _put(self, node: Node) -> None:
        if node.is_given_up:
            self._upper_bound = min(self._upper_bound, node.bound)
        if node.bound < self._upper_bound:
            heapq.heappush(self._open, node)
        if len(self._open) > _MOST_NODES:
            self._open.sort()
            self._upper_bound = min(self._upper_bound, self._open[_MOST_NODES // 2].bound)
            del self._open[_MOST_NODES // 2 :]
