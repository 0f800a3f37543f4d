"""The table of every fault's code, from which docs/faults.md is made. A released code keeps its meaning."""

from . import commands, drafting, editing, files, flying, general, missions, planning, plans, reviews
from .code import Code

SECTIONS: dict[str, dict[str, Code]] = {
    "A mission's keys": missions.CODES,
    "Files": files.CODES,
    "Plan files": plans.CODES,
    "New missions, and adding to one": drafting.CODES,
    "Planning": planning.CODES,
    "Exports, uploads and simulations": flying.CODES,
    "Reviews": reviews.CODES,
    "Commands and ROS": commands.CODES,
    "The editor": editing.CODES,
    "Anywhere": general.CODES,
}
CODES = {name: code for section in SECTIONS.values() for name, code in section.items()}
