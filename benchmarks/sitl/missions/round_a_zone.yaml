# From the far targets, a straight line home would cross the zone.
vehicle: {speed: 20, turn_radius: 70, altitude: 110, endurance: 2400}
origin: {lat: 47.39, lon: 8.54, elevation: 400}
terrain: flat
launch: {x: 0, y: 0, heading_deg: 90}
tracking_margin: auto
clearance: auto
keep_out:
- {name: village, x: 0, y: 900, radius: 300}
target_defaults: {tilt_deg: [25, 70]}
targets:
- {name: barn, x: 900, y: 900}
- {name: weir, x: 300, y: 1900}
- {name: copse, x: -400, y: 1800, loops: 1}
- {name: pond, x: -900, y: 700}
