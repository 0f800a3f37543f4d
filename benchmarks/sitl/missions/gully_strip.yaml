# A strip in a narrow valley, with slopes close on both sides.
vehicle: {speed: 20, turn_radius: 70, altitude: 120, climb_rate: 2.5, sink_rate: 2.5, endurance: 2400}
origin: {lat: 37.683, lon: 126.9615}
terrain: {file: ../../../uav_surveillance_planner/examples/ridge.tif, min_height: 60}
launch: {x: 190, y: 600, heading_deg: 180}
recovery: {x: 190, y: 600, heading_deg: 0, glide_deg: 6}
tracking_margin: auto
targets:
- {name: ford, x: 500, y: -700, tilt_deg: [20, 70]}
