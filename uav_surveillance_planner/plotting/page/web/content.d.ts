// What content.py writes. A place is [latitude, longitude], or with no origin [y, x].
type Place = [number, number];
type ExtentKind = "line" | "area";

interface VisitRow {
  name: string;
  place: Place;
  needs: string;
  time: number | null;
  dwell: string;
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
}

interface Motion {
  time: number[];
  place: Place[];
  height: number[];
  aim: number[];
  // 0 for not in view, 1 for in view, 2 for hidden by the ground.
  seen: number[];
  ground: (number | null)[] | null;
  battery?: number[];
}

interface RouteContent {
  lines: Record<string, Place[][]>;
  arrows: [number, number, number][];
  visits: VisitRow[];
  motion: Motion;
  summary: string;
  isWholeFlight: boolean;
  title?: string;
  colour?: string;
  times?: [number, number];
  flown?: Place[][];
  unlogged?: [number, number][];
  pictures?: Place[];
}

interface Content {
  title: string;
  source: string;
  isOnEarth: boolean;
  routes: RouteContent[];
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
