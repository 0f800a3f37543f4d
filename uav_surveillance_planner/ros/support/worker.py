"""Runs long jobs one at a time, off the executor's thread, so that the node stays responsive."""

import concurrent.futures
import threading
from collections.abc import Callable, Hashable
from typing import Any

from rclpy.node import Node
from rclpy.task import Future

from ...faults import Fault
from ...values import limits
from ...values.errors import CancelledError
from ..messages.error_codes import BusyError

Job = Callable[[Callable[[], bool]], Any]


class Worker:
    """Every method is for the executor's thread."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._pool = concurrent.futures.ThreadPoolExecutor(1)
        self._jobs: dict[Hashable, tuple[concurrent.futures.Future[Any], threading.Event]] = {}

    @property
    def job_count(self) -> int:
        return len(self._jobs)

    async def run(self, job: Job, key: Hashable | None = None) -> Any:
        """Return what the job returns. It is given a function that says whether to stop."""
        if len(self._jobs) > limits.WAITING_REQUESTS:
            raise BusyError(Fault("busy", "{count} requests are already waiting", count=limits.WAITING_REQUESTS))
        stop = threading.Event()
        finished = Future(executor=self._node.executor)
        if key is None:
            key = stop
        work = self._pool.submit(job, stop.is_set)
        self._jobs[key] = work, stop

        def on_done(_: object) -> None:
            finished.set_result(None)
            if executor := self._node.executor:
                executor.wake()

        work.add_done_callback(on_done)
        try:
            await finished
        finally:
            self._jobs.pop(key, None)
        if work.cancelled():
            raise CancelledError(Fault("cancelled", "the request was cancelled while it waited"))
        return work.result()

    def cancel(self, key: Hashable) -> None:
        if key in self._jobs:
            work, stop = self._jobs[key]
            stop.set()
            work.cancel()

    def close(self) -> None:
        for key in list(self._jobs):
            self.cancel(key)
        self._pool.shutdown()
