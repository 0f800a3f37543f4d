"""Sizes past which input is refused at once. All are far above real use."""

TARGETS = 10_000
LOOPS = 1_000
# Sorties, or aircraft in a fleet.
ROUTES = 100
LAPS = 1_000
# Of one target.
WINDOWS = 100
NAME_CHARACTERS = 200
COORDINATE_METRES = 1e8
# Past this distance from the start, rounding in a heading moves a leg's end by millimetres.
EXTENT_METRES = 1e6
# From the origin. The map stretches by (distance / Earth's radius)² / 6, which is 0.07% here.
GEOGRAPHIC_METRES = 400e3
SECONDS = 1e7
ZONES = 200
ZONE_CORNERS = 5_000
# Of one line or area.
TARGET_CORNERS = 50_000
# The lanes and stretches of line that a mission is cut into.
SCAN_PIECES = 6_000
# In one map file or table, and as a mission's other zones.
FEATURES = 200_000

TERRAIN_TILES = 30_000
DOWNLOADED_TILES = 40
LOWEST_GROUND = -500.0
HIGHEST_GROUND = 9000.0

SAMPLES_PER_TARGET = 20_000
SAMPLES = 500_000
GRAPH_NODES = 12_000
LKH_NODES = 5_000
EXACT_STEPS = 2e10
PARETO_POINTS = 200
SIMULATED_SECONDS = 500_000
PREDICTED_SECONDS = 30_000
LOGGED_SECONDS = 200_000
PATH_POINTS = 200_000
# One request holds up all that follow it.
NODE_SECONDS = 3600
WAITING_REQUESTS = 32

MISSION_BYTES = 8 * 2**20
PLAN_BYTES = 64 * 2**20
UPLOAD_BYTES = 2**30
LOG_BYTES = 2 * 2**30
FEATURE_FILE_BYTES = 128 * 2**20
UNPACKED_BYTES = 256 * 2**20
ARCHIVE_MEMBERS = 10_000
ARCHIVE_NESTING = 3
NESTING = 20
YAML_ALIASES = 20_000
YAML_VALUES = 400_000
FINE_CELL_METRES = 0.25
FINE_CELLS = 10_000_000
