// What the forms ask for, in the user's words and units.

/** @type {Field[]} */
export const ANY_TARGET = [
  { label: "Camera tilt below the horizon", path: ["tilt_deg"], unit: "°", usual: [45, 90] },
  { label: "Resolution", path: ["resolution"], unit: "cm/px", scale: 0.01, usual: "any" },
  { label: "Aim above the ground", path: ["height"], unit: "m", usual: 0 },
  { label: "Longest range", path: ["max_range"], unit: "m", usual: "by the tilt" },
  { label: "Priority, which makes it optional", path: ["priority"], usual: "required" },
];
/** @type {Field[]} */
export const POINT = [
  {
    label: "View",
    path: ["view"],
    choices: [
      ["any", "from any side"],
      ["angle", "from some bearings"],
      ["full", "all round"],
    ],
  },
  { label: "Bearings from it, clockwise", path: ["azimuth_deg"], unit: "°", usual: [0, 360] },
  { label: "Loops", path: ["loops"], usual: 0 },
  { label: "Or dwell for", path: ["dwell_time"], unit: "s", usual: 0 },
];
/** @type {Field[]} */
export const SCANNED = [
  { label: "Overlap along and across", path: ["overlap"], unit: "%", scale: 0.01, usual: [20, 0] },
  { label: "Always look straight down", path: ["nadir"], ticked: true },
  { label: "Allow gaps", path: ["allow_gaps"], ticked: true },
];
/** @type {Field} */
const NAME = { label: "Name", path: ["name"], isText: true };
/** @type {Field} */
const RADIUS = { label: "Radius", path: ["radius"], unit: "m" };
/** @type {Field} */
const HEADING = { label: "Heading", path: ["heading_deg"], unit: "°", usual: "any" };
/** @type {Field[]} */
const AIRFIELD = [
  { label: "Runway headings, such as 90, 270", path: ["heading_deg"], unit: "°", usual: "any" },
  { label: "Steepest approach", path: ["glide_deg"], unit: "°", usual: "usual" },
];
/** @type {Record<string, Field[]>} */
const BY_KIND = {
  point: [...POINT, ...ANY_TARGET],
  line: [
    ...SCANNED,
    { label: "Width of the corridor", path: ["width"], unit: "m", usual: "only the line" },
    {
      label: "Fly on its",
      path: ["from_side"],
      choices: [
        ["left", "left"],
        ["right", "right"],
      ],
    },
    ...ANY_TARGET,
  ],
  area: [
    ...SCANNED,
    { label: "Only its edge", path: ["edge"], ticked: true },
    { label: "Share no lanes with its neighbours", path: ["own_lanes"], ticked: true },
    ...ANY_TARGET,
  ],
  launch: AIRFIELD,
  recovery: AIRFIELD,
  start: [HEADING, { label: "Height above sea level", path: ["z"], unit: "m", usual: "only over terrain" }],
  base: [HEADING],
  radio: [
    { label: "Antenna height", path: ["height"], unit: "m", usual: 0 },
    { label: "Range", path: ["range"], unit: "km", scale: 1000, usual: "any" },
  ],
};

/** Returns the fields that some things have in common. @param {Thing[]} things @param {string[]} aircraft */
export function fieldsOf(things, aircraft) {
  const kinds = [...new Set(things.map((thing) => thing.kind))];
  const [first, ...others] = kinds.map((kind) => BY_KIND[kind] ?? []);
  const fields = first.filter((field) => others.every((own) => own.includes(field)));
  if (things.every((thing) => thing.radius)) fields.push(RADIUS);
  if (aircraft.length && fields.includes(ANY_TARGET[0])) {
    fields.push({ label: "Only by", path: ["aircraft"], choices: aircraft.map((name) => [name, name]) });
  }
  const isNamed = things.length === 1 && ["targets", "keep_out"].includes(String(things[0].path[0]));
  return isNamed ? [NAME, ...fields] : fields;
}

/** @type {Field[]} */
export const MEMBER = [
  NAME,
  { label: "Height", path: ["vehicle", "altitude"], unit: "m", usual: "as above" },
  { label: "Airspeed", path: ["vehicle", "speed"], unit: "m/s", usual: "as above" },
  { label: "Endurance", path: ["vehicle", "endurance"], unit: "min", scale: 60, usual: "as above" },
];
/** @type {Field[]} */
export const SEPARATION = [
  { label: "Keep apart by", path: ["separation", "horizontal"], unit: "m" },
  { label: "Or in height by", path: ["separation", "vertical"], unit: "m" },
];

/** @param {string[]} names @returns {[string, string][]} */
function named(names) {
  return names.map((name) => [name, name]);
}

/** @param {Record<string, any>} values @returns {Field[]} */
function aircraftFields(values) {
  /** @type {Field[]} */
  const fields = [
    { label: "Airspeed", path: ["vehicle", "speed"], unit: "m/s" },
    { label: "Height above the ground", path: ["vehicle", "altitude"], unit: "m" },
    { label: "Steepest bank", path: ["vehicle", "max_bank_deg"], unit: "°" },
    { label: "Or turn radius", path: ["vehicle", "turn_radius"], unit: "m" },
    { label: "Climb rate", path: ["vehicle", "climb_rate"], unit: "m/s", usual: "usual" },
    { label: "Sink rate", path: ["vehicle", "sink_rate"], unit: "m/s", usual: "usual" },
    { label: "Endurance", path: ["vehicle", "endurance"], unit: "min", scale: 60, usual: "unlimited" },
    { label: "Takes off on rotors", path: ["vehicle", "hover"], ticked: { rate: 2, cost: 4 } },
  ];
  if (values.vehicle?.hover?.rate) {
    fields.push({ label: "Hover climb rate", path: ["vehicle", "hover", "rate"], unit: "m/s" });
    fields.push({ label: "Hover drain, against cruise", path: ["vehicle", "hover", "cost"], unit: "×" });
  }
  return fields;
}

/** @param {Record<string, any>} values @returns {Field[]} */
function flightFields(values) {
  /** @type {Field} */
  const sorties = { label: "Most sorties", path: ["max_sorties"], usual: 1 };
  if (values.start && !values.recovery) {
    return [
      { label: "Reach the first target in", path: ["max_initial_time"], unit: "s", usual: "any" },
      { label: "Longest tour", path: ["max_tour_time"], unit: "min", scale: 60, usual: "any" },
      sorties,
    ];
  }
  return [
    sorties,
    { label: "Reserve at touchdown", path: ["reserve"], unit: "min", scale: 60, usual: "a fifth" },
    { label: "Laps, or max", path: ["laps"], usual: 1 },
    { label: "Take-off ends at", path: ["turn_height"], unit: "m", usual: "usual" },
  ];
}

/** @param {Record<string, any>} values @returns {Field[]} */
function groundFields(values) {
  if (!values.terrain?.file) {
    return [
      { label: "It is level (for hills, add an elevation file)", path: ["terrain"], ticked: "flat" },
      { label: "Its height above sea level, which PX4 needs", path: ["origin", "elevation"], unit: "m" },
    ];
  }
  return [
    { label: "Least height above it", path: ["terrain", "min_height"], unit: "m" },
    { label: "Greatest height above it", path: ["terrain", "max_height"], unit: "m", usual: "any" },
  ];
}

/** Returns each section of the settings. @param {Record<string, any>} values @param {Choices} choices @returns {Record<string, Field[]>} */
export function settingFields(values, choices) {
  const camera = ["vehicle", "camera"];
  const defaults = [...POINT, ...SCANNED, ...ANY_TARGET];
  return {
    Aircraft: aircraftFields(values),
    Camera: [
      { label: "Camera", path: [...camera, "name"], choices: named(choices.cameras) },
      { label: "Focal length", path: [...camera, "focal_mm"], unit: "mm", usual: "the camera's" },
      { label: "Or a sensor of", path: [...camera, "sensor_mm"], unit: "mm", usual: [23.5, 15.6] },
      { label: "With pixels", path: [...camera, "pixels"], usual: [6000, 4000] },
      { label: "Gimbal", path: [...camera, "gimbal"], choices: named(choices.gimbals) },
      { label: "Fixed, with no gimbal", path: [...camera, "fixed"], ticked: true },
    ],
    Wind: [
      { label: "Wind speed", path: ["wind", "speed"], unit: "m/s", usual: 0 },
      { label: "Wind from", path: ["wind", "from_deg"], unit: "°", usual: 0 },
    ],
    Ground: groundFields(values),
    Flights: flightFields(values),
    "Defaults for targets": defaults.map((field) => ({ ...field, path: ["target_defaults", ...field.path] })),
    "Margins and files": [
      { label: "Inside each view, or auto", path: ["tracking_margin"], unit: "m", usual: 0 },
      { label: "From each zone, or auto", path: ["clearance"], unit: "m", usual: 0 },
      { label: "Grid of bare eastings", path: ["crs"], usual: "such as EPSG:32632", isText: true },
    ],
  };
}
