# A strip that is landed on up the valley, towards rising ground.
vehicle: {speed: 20, turn_radius: 70, altitude: 120, climb_rate: 2.5, sink_rate: 2.5, endurance: 2400}
origin: {lat: 37.683, lon: 126.9615}
terrain: {file: ../../../uav_surveillance_planner/examples/ridge.tif, min_height: 60}
launch: {x: 850, y: -990, heading_deg: 280}
recovery: {x: 850, y: -990, heading_deg: 70, glide_deg: 6}
tracking_margin: auto
targets:
- {name: bridge, x: 200, y: -300, tilt_deg: [20, 70]}
