# 80 ha at 3 cm a pixel.
vehicle: {speed: 18, turn_radius: 60, altitude: 120, endurance: 3600, camera: {name: sony-a6000, focal_mm: 16, gimbal: gremsy}}
origin: {lat: 47.39, lon: 8.54, elevation: 400}
terrain: flat
launch: {x: 0, y: 0, heading_deg: [80, 260]}
wind: {speed: 5, from_deg: 230}
tracking_margin: auto
targets:
- {name: farm, area: [[-500, 400], [500, 400], [560, 1200], [-440, 1200]], overlap: [0.75, 0.65], resolution: 0.03}
