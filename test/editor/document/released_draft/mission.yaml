# Mühle
vehicle: {speed: 20, turn_radius: 70, altitude: 100}
start: {x: 0, y: 0, heading_deg: 0}
targets:
- {name: weir, x: 900, y: 300, tilt_deg: [30, 90]}
