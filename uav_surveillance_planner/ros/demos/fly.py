"""`make sim`: the planner, the simulator and a mission in one loop, until a tour has been flown."""

import sys

from ...elevation.flat_ground import check_flat_ground
from ...formats.read.mission_file import load_mission
from ...msg import TourProgress
from ...planning.planner import plan_tour
from ...values.errors import PlannerError
from ..messages.terrain import fits_topics
from ..support.processes import keep_to_loopback, running_node, watching

_DOING = {TourProgress.INITIAL: "flying to", TourProgress.LEG: "flying to", TourProgress.DWELL: "circling"}


def _describe(progress: TourProgress, count: int) -> str:
    line = f"{len(progress.targets_imaged)} of {count} imaged; {_DOING[progress.phase]} {progress.current_target}"
    if progress.phase == progress.DWELL:
        line += f", {progress.loops_done} of {progress.loops_planned} loops"
    return line


def _fly_one_tour(mission: str, speedup: float, count: int) -> list[str]:
    with (
        running_node("planner_node", {"auto_replan": True}) as planner,
        running_node("simulator_node", {"mission_file": mission, "speedup": speedup}) as simulator,
        running_node(
            "mission_publisher", {"mission_file": mission, "publish_pose": False, "request_plan": False}
        ) as feed,
        watching(TourProgress, "progress", [planner, simulator, feed]) as messages,
    ):
        last = ""
        progress = next(messages)
        while not progress.tours_done:
            line = _describe(progress, count)
            if line != last:
                print(line, flush=True)
            last = line
            progress = next(messages)
        return list(progress.targets_imaged)


def main(path: str, speedup: str) -> str | int:
    keep_to_loopback()
    try:
        mission = load_mission(path)
        check_flat_ground(mission)
        if not fits_topics(mission):
            return "error: this flies one tour of every target; use 'uav-tour simulate', or fleet.launch.py"
        # A refusal inside the loop would only be logged, and leave this waiting.
        # The plan's own mission also has the areas that share their lanes as the one target that they become.
        mission = plan_tour(mission, time_limit=0.05).mission
        imaged = _fly_one_tour(path, float(speedup), len(mission.targets))
    except PlannerError as error:
        return f"error: {error}"
    except KeyboardInterrupt:
        return 130
    if missed := [target.name for target in mission.targets if target.name not in imaged]:
        return f"missed {', '.join(missed)}; plan with a larger tracking_margin"
    print(f"imaged all {len(imaged)} targets")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
