vehicle: {speed: 18, turn_radius: 60, altitude: 110, endurance: 3600, camera: {name: sony-a6000, focal_mm: 20, fixed: true}}
origin: {lat: 47.39, lon: 8.54, elevation: 400}
terrain: flat
launch: {x: 0, y: 0, heading_deg: [90, 270]}
tracking_margin: auto
targets:
- {name: plot, area: [[200, 200], [550, 200], [550, 380], [200, 380]], overlap: [0.75, 0.65]}
