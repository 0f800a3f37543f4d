// What serving/files.py sends.

interface Sketch {
  kind: string;
  places: Place[];
  is_closed: boolean;
}

interface FileQuestion {
  key: string;
  label: string;
  value: string;
  // With none, the answer is typed.
  options: [string, string][];
  hint: string;
  is_open: boolean;
}

// What the readers made of one use of a file.
interface FileReading {
  role: string;
  keptName: string;
  isAsking: boolean;
  isSound: boolean;
  holds: string;
  outcome: string[];
  names: string[];
  moreNames: number;
  sketches: Sketch[];
  questions: FileQuestion[];
  refusals: string[];
  notes: string[];
}

interface TerrainOffer {
  id: string;
  squares: string[];
  kept: number;
  hosts: string[];
  megabytes: number;
  credit: string;
  folder: string;
  band: string;
}

interface TerrainProgress {
  state: "offered" | "fetching" | "fetched" | "failed";
  fraction: number;
  faults: string[];
}

// The parts of the editor that show what was added.
interface FileReceivers {
  server: import("../mission/server.js").Server;
  onAdded: () => void;
  onBackground: (name: string) => Promise<void>;
}
