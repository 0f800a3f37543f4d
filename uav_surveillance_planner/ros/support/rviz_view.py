"""RViz's configuration, fitted to the size and place of a mission."""

import math

import numpy as np
import yaml

from ...values.mission import Mission


def fitted_config(template: str, mission: Mission) -> str:
    config = yaml.safe_load(template)
    altitude = mission.vehicle.altitude
    places = np.array([(mission.start.x, mission.start.y), *((target.x, target.y) for target in mission.targets)])
    low, high = places.min(axis=0), places.max(axis=0)
    span = float((high - low).max()) + 6 * mission.vehicle.turn_radius
    x, y = ((low + high) / 2).tolist()
    manager = config["Visualization Manager"]
    # RViz sees 45°, so the span fills its height from 1.2 spans away.
    view = {"Distance": 1.4 * span, "Near Clip Distance": span / 1000, "Focal Point": {"X": x, "Y": y, "Z": altitude}}
    manager["Views"]["Current"] |= view
    displays = {display["Name"]: display for display in manager["Displays"]}
    cell = 10.0 ** math.floor(math.log10(span / 3))
    displays["Grid"] |= {"Name": f"Grid of {cell:g} m", "Cell Size": cell, "Offset": {"X": x, "Y": y, "Z": 0}}
    shares = {"Shaft Length": 0.025, "Shaft Radius": 0.003, "Head Length": 0.015, "Head Radius": 0.009}
    displays["Aircraft"] |= {name: share * span for name, share in shares.items()}
    return yaml.safe_dump(config, sort_keys=False)
