# A quarry's round, timed to a blast and to the change of shift. The sites are invented.
vehicle: {speed: 18, max_bank_deg: 30, altitude: 100, endurance: 3000}
origin: {lat: 49.3412, lon: 17.8261, elevation: 250}
terrain: flat
launch: {x: 0, y: 0, heading_deg: [90, 270]}
start_time: "2027-06-01 13:30+02:00"
land_by: "14:30"
time_margin: auto
tracking_margin: auto
target_defaults: {tilt_deg: [25, 70]}
targets:
- {name: face before the blast, x: 1400, y: 500, loops: 1, window: ["13:45", "13:50"]}
- {name: face after the blast, x: 1400, y: 500, loops: 2, window: ["13:56", "14:00"]}
- {name: stockpile, x: 2100, y: -300, view: full, loops: 1}
- {name: settling pond, x: 900, y: 1500}
- {name: gate, x: 300, y: -900, window: [["13:30", "13:45"], ["13:55", "14:15"]]}
