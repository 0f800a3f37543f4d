# The same 80 ha, with another camera and speed, and the wind across the area's longer side.
vehicle: {speed: 17, turn_radius: 55, altitude: 110, endurance: 3600, camera: {name: sony-a6000, focal_mm: 20, fixed: true}}
origin: {lat: 47.39, lon: 8.54, elevation: 400}
terrain: flat
launch: {x: 0, y: 0, heading_deg: [160, 340]}
wind: {speed: 5, from_deg: 355}
tracking_margin: auto
targets:
- {name: farm, area: [[-500, 400], [500, 400], [560, 1200], [-440, 1200]], overlap: [0.75, 0.65], resolution: 0.022}
