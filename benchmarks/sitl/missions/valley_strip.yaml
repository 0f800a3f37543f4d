# A strip along the floor of the valley east of the ridge.
vehicle: {speed: 20, turn_radius: 70, altitude: 120, climb_rate: 2.5, sink_rate: 2.5, endurance: 2400}
origin: {lat: 37.683, lon: 126.9615}
terrain: {file: ../../../uav_surveillance_planner/examples/ridge.tif, min_height: 60}
launch: {x: 4030, y: -1890, heading_deg: 180}
recovery: {x: 4030, y: -1890, heading_deg: 0, glide_deg: 6}
tracking_margin: auto
targets:
- {name: temple, x: 3400, y: -2300, tilt_deg: [20, 70]}
