// What content.py writes. A place is [latitude, longitude], or with no origin [y, x].
type Place = [number, number];
type ExtentKind = "line" | "area";

interface VisitRow {
  name: string;
  place: Place;
  needs: string;
  // In a review it is the arrival as flown, or null if that is not known.
  time: number | null;
  plannedTime?: number | null;
  dwell: string;
  // What there is to say of its windows, and of any wait before it.
  timing: { words: string; kind: "wait" | "window" | "met" | "failed" }[];
  // A point's rings, or the outlines of a line or an area.
  region: Place[][] | Place[][][];
  kind?: ExtentKind;
  imaging?: string;
  footprint?: Place[];
  swaths?: Place[][][];
  gaps?: Place[][][];
  thin?: Place[][][];
  // What the pictures give of a line or an area, in phrases.
  measured?: string[];
  result?: string;
  failed?: boolean;
  // It failed only as far as the log tells, since that has a gap there.
  isInGap?: boolean;
}

interface Heights {
  time: number[];
  height: number[];
  ground: (number | null)[] | null;
  battery?: number[];
}

interface Motion extends Heights {
  place: Place[];
  // The index of a visit, -1 for the way home, or -2 for a flight that never joins its plan.
  aim: number[];
  // 0 for not in view, 1 for in view, 2 for hidden by the ground, 3 for passing a target that was missed.
  seen: number[];
}

interface WaitRow {
  label: string;
  ring: Place[];
  // When it begins and ends, in each lap that has it.
  spans: [number, number][];
  // The name of the target that comes next, if there is one.
  target: string;
}

interface ReviewVerdict {
  isComplete: boolean;
  words: string;
  // "flown", or "simulated".
  how: string;
}

interface RouteContent {
  lines: Record<string, Place[][]>;
  arrows: [number, number, number][];
  visits: VisitRow[];
  waits: WaitRow[];
  // It is as flown if the route has `flown`, and otherwise as planned.
  motion: Motion;
  summary: string;
  isWholeFlight: boolean;
  // When it begins and ends, and what to say of it afterwards.
  times: [number, number];
  ending: string;
  title?: string;
  colour?: string;
  // The rest are a review's.
  isUnflown?: boolean;
  comparison?: { label: string; flown: string; planned: string }[];
  remarks?: string[];
  flown?: Place[][];
  planned?: Heights;
  unlogged?: [number, number][];
  pictures?: Place[];
}

interface Content {
  title: string;
  source: string;
  review: ReviewVerdict | null;
  isOnEarth: boolean;
  routes: RouteContent[];
  // The seconds from midnight to time zero, and the date and zone in words, if times are shown as clock times.
  timeOfDay: { seconds: number; day: string } | null;
  // The seconds at which the first route begins.
  begins: number;
  skipped: { name: string; reason: string; place: Place }[];
  unscanned: { kind: ExtentKind; outline: Place[][][]; isGap: boolean }[];
  plots: { name: string; rings: Place[][] }[];
  // How many pictures hold each place. The key has a label and a colour for each class.
  counts: { maps: { picture: string; corners: Place[] }[]; key: [string, string][] };
  base: Place | null;
  stations: { name: string; place: Place }[];
  shadow: Place[][][];
  relief: { picture: string; corners: Place[]; credit: string } | null;
  zones: { name: string; ring: Place[] }[];
  boundary: Place[] | null;
  faults: string[];
  caveats: string[];
  warnings: string[];
}
