"""`make demo`: start the planner, feed it a mission over topics, call PlanTour and show the tour."""

import sys
import time
from dataclasses import replace
from pathlib import Path

from ...formats.read.mission_file import load_mission
from ...formats.write.plan_file import save_plan
from ...formats.write.visit_table import visit_table
from ...msg import TargetArray
from ...plotting.choice import draw
from ...values import limits
from ...values.errors import PlannerError
from ...values.plan import Plan
from ...values.validation import notices_to
from ..client import PlannerClient
from ..messages.error_codes import NOT_HEARD_YET
from ..messages.terrain import fits_topics
from ..support.processes import Process, check_alive, keep_to_loopback, running_node, watching


def _plan_when_fed(client: PlannerClient, planner: Process, mission: str) -> Plan:
    with running_node("mission_publisher", {"mission_file": mission, "request_plan": False}) as publisher:
        # The publisher sends its targets once the planner is up and set for the mission.
        with watching(TargetArray, "targets", [planner, publisher]) as messages:
            next(messages)
        while True:
            try:
                return client.plan()
            except NOT_HEARD_YET:
                check_alive([planner, publisher])
                time.sleep(0.2)


def main(mission: str, out: str) -> str | int:
    keep_to_loopback()
    try:
        with notices_to(lambda _: None):
            whole = load_mission(mission)
        with running_node("planner_node", {}) as planner, PlannerClient() as client:
            if fits_topics(whole):
                plan = _plan_when_fed(client, planner, mission)
            else:
                plan = client.plan(whole, timeout=limits.NODE_SECONDS)
        # The node does not hear the reader's notes.
        plan = replace(plan, warnings=[*whole.notes, *plan.warnings])
        save_plan(plan, Path(out, "plan.json"))
        draw(plan, Path(out, "plan.png"))
        draw(plan, Path(out, "map.html"))
    except (PlannerError, TimeoutError) as error:
        return f"error: {error}"
    except KeyboardInterrupt:
        return 130
    print(visit_table(plan))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
