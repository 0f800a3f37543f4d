"""The server of `forked_nodes` imports this, so that every node that it forks has the kernels loaded."""

import gc

from uav_surveillance_planner import warm_up

warm_up()
# A collection in a forked node would otherwise copy all of the server's memory.
gc.freeze()
