# Home is the origin, in the valley: the simulator's own ground is flat at that height.
vehicle:
  {speed: 18, turn_radius: 60, altitude: 150, climb_rate: 2.5, sink_rate: 2.5, endurance: 3600,
   camera: {name: sony-a6000, focal_mm: 16, fixed: true}}
origin: {lat: 37.683, lon: 126.9615}
terrain: {file: ../../../uav_surveillance_planner/examples/ridge.tif, min_height: 60, max_height: 350}
launch: {x: 0, y: 0, glide_deg: 8}
wind: {speed: 5, from_deg: 230}
tracking_margin: auto
targets:
- {name: slope, area: [[400, -700], [900, -700], [900, -300], [400, -300]], overlap: [0.75, 0.65]}
