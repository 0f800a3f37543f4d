"""Measures the planner against its targets, and exits 1 if any is missed."""

import argparse
import sys
from pathlib import Path

import bounds
import camera_limits
import clock
import combinations
import comparison
import editor
import fleet_sizes
import flights
import gtsp_instances
import kept_views
import maps
import records
import refusals
import returns
import routes
import scans
import small_areas
import speed
import streams
import terrain
import tour_quality
import ways_home
import whole_flights
import zone_files
from harness import Bench

from uav_surveillance_planner import warm_up

SUITES = {
    suite.__name__: suite
    for suite in (
        *(
            tour_quality.missions,
            tour_quality.dtspn,
            tour_quality.paper,
            tour_quality.zones_and_wind,
            gtsp_instances.gtsplib,
        ),
        *(bounds.bounds, bounds.shuffled_bounds, bounds.hard_bounds, bounds.dtspn_bounds, bounds.proofs),
        *(speed.dubins, speed.scaling, speed.front, speed.start_up, speed.first_plan, speed.cancel),
        *(
            terrain.hills,
            terrain.many_hill_targets,
            terrain.random_hills,
            terrain.sight,
            terrain.large_terrain_file,
        ),
        *(routes.fleets, routes.mtsp, routes.oplib, routes.large_fleet, terrain.hill_fleets),
        *(records.cetsp, records.orders),
        *(camera_limits.cameras, camera_limits.random_cameras),
        *(whole_flights.whole_flights, whole_flights.random_flights),
        *(ways_home.short_batteries, ways_home.draining),
        returns.returns,
        fleet_sizes.fleet_sizes,
        small_areas.small_areas,
        *(clock.tsptw, clock.optw, clock.random_windows),
        *(streams.point_streams, streams.scan_streams),
        *(scans.scans, scans.roads, scans.large_scans, scans.random_scans),
        *(maps.map_lanes, maps.plots_and_tracks, maps.random_maps),
        editor.editor,
        kept_views.kept_views,
        *(comparison.baseline, flights.flights, zone_files.zone_files, refusals.refusals, combinations.combinations),
    )
}
_FOLDERS = dict.fromkeys(
    (
        "many_hill_targets",
        "random_hills",
        "sight",
        "hill_fleets",
        "refusals",
        "combinations",
        "random_cameras",
        "random_flights",
        "short_batteries",
        "returns",
        "draining",
        "large_scans",
        "random_scans",
        "random_maps",
        "random_windows",
        "kept_views",
    ),
    "terrain",
) | {"dtspn_bounds": "dtspn"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SUITES, default=list(SUITES))
    parser.add_argument("--missions", type=Path, default=Path("test/missions"), help="folder with reference.csv")
    parser.add_argument("--dtspn", type=Path, help="folder of DTSPN missions with bounds.csv")
    parser.add_argument("--gtsplib", type=Path, help="folder of .gtsp files with best_known.csv")
    parser.add_argument("--cetsp", type=Path, help="folder of tours through overlapping discs, with best_known.csv")
    parser.add_argument("--mtsp", type=Path, help="folder of fleets on straight lines, with best_known.csv")
    parser.add_argument("--oplib", type=Path, help="folder of orienteering missions with published.csv")
    parser.add_argument("--roads", type=Path, help="folder of road networks with optima.csv")
    parser.add_argument("--tsptw", type=Path, help="folder of flights through time windows, with optima.csv")
    parser.add_argument("--optw", type=Path, help="folder of orienteering missions with windows, with scores.csv")
    parser.add_argument("--terrain", type=Path, help="folder of elevation files, one named for its UTM grid")
    parser.add_argument("--checker", type=Path, help="script run as CHECKER MISSION PLAN on every measured plan")
    parser.add_argument("--baseline", type=Path, help="another checkout, to compare plans and speed with")
    parser.add_argument("--sample", type=float, default=1.0, help="fraction of each long random suite to run")
    parser.add_argument("--out", type=Path, default=Path("out"), help="folder for plots, and for missions that failed")
    arguments = vars(parser.parse_args())
    names = arguments.pop("only")
    bench = Bench(**arguments)
    warm_up()
    for name in names:
        print(name, flush=True)
        folder = _FOLDERS.get(name, name)
        if arguments.get(folder, True):
            SUITES[name](bench)
        else:
            print(f"  not run: give --{folder}")
    print(f"missed: {'; '.join(bench.misses)}" if bench.misses else "every target that ran was met")
    return 1 if bench.misses else 0


if __name__ == "__main__":
    sys.exit(main())
