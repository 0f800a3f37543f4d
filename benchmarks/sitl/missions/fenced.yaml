# A circle is listed first, and each zone has open sky beyond it as seen from home.
vehicle: {speed: 12, turn_radius: 40, altitude: 110}
origin: {lat: 47.39, lon: 8.54, elevation: 400}
start: {x: 200, y: 0, heading_deg: 90}
target_defaults: {tilt_deg: [25, 70]}
keep_out:
- {name: mast, x: 700, y: 500, radius: 120}
- {name: school, polygon: [[550, -650], [850, -650], [850, -350], [550, -350]]}
- {name: nest, x: -100, y: 800, radius: 150}
- {name: prison, polygon: [[-250, -950], [100, -950], [100, -650], [-100, -550], [-250, -650]]}
boundary: [[-2000, -2000], [2000, -2000], [2000, 2000], [-2000, 2000]]
targets:
- {name: weir, x: 1000, y: 0}
- {name: barn, x: 350, y: 700}
