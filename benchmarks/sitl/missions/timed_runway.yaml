# The first window fixes the launch, so the aircraft must wait in the air for the second.
vehicle: {speed: 20, turn_radius: 70, altitude: 110, endurance: 3000}
origin: {lat: 47.39, lon: 8.54, elevation: 400}
launch: {x: 0, y: 0, heading_deg: 90}
tracking_margin: auto
start_time: 2035-06-01T13:00:00+02:00
time_margin: auto
land_by: "13:18"
target_defaults: {tilt_deg: [20, 70]}
targets:
- {name: gate, x: 1500, y: 300, window: ["13:05", "13:05:30"]}
- {name: silo, x: 1500, y: 1500, loops: 1, window: ["13:10", "13:12"]}
- {name: weir, x: 200, y: 1400, window: ["13:11", "13:13:30"]}
