# Two waits, a short and a long one, in wind.
vehicle: {speed: 20, turn_radius: 70, altitude: 110, endurance: 3000}
origin: {lat: 47.39, lon: 8.54, elevation: 400}
launch: {x: 0, y: 0}
wind: {speed: 5, from_deg: 100}
tracking_margin: auto
start_time: 2035-06-01T13:00:00+02:00
time_margin: auto
land_by: "13:28"
target_defaults: {tilt_deg: [15, 70]}
targets:
- {name: gate, x: 1500, y: 300, window: ["13:05", "13:05:40"]}
- {name: silo, x: 1500, y: 1500, loops: 1, window: ["13:07:30", "13:09:30"]}
- {name: weir, x: 200, y: 1400, window: ["13:18", "13:21:30"]}
