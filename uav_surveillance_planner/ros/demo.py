"""`make demo`: start the planner, feed it a mission over topics, call PlanTour and show the tour."""

import sys
import time
from pathlib import Path

from ..errors import PlannerError
from ..formats.mission_file import load_mission
from ..formats.plan_file import save_plan
from ..formats.schedule import visit_table
from ..plan import Plan
from ..plotting.tour import plot_plan
from .client import PlannerClient
from .error_codes import NOT_HEARD_YET
from .processes import keep_to_loopback, running_node

# Long enough for a first start, which compiles the kernels.
_PATIENCE = 300.0


def _plan_when_fed(client: PlannerClient) -> Plan:
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            return client.plan(timeout=_PATIENCE)
        except NOT_HEARD_YET:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)


def main(mission: str, out: str) -> str | int:
    keep_to_loopback()
    try:
        load_mission(mission)
        with (
            running_node("planner_node", {}),
            running_node("mission_publisher", {"mission_file": mission, "request_plan": False}),
            PlannerClient() as client,
        ):
            plan = _plan_when_fed(client)
        save_plan(plan, Path(out, "plan.json"))
        plot_plan(plan, Path(out, "plan.png"))
    except (PlannerError, TimeoutError) as error:
        return f"error: {error}"
    except KeyboardInterrupt:
        return 130
    print(visit_table(plan))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
