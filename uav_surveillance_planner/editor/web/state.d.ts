// What session.py sends.
type Path = (string | number)[];
// `thing` is the id of a thing, a run or a corner, and `path` leads on from there, or else from the top of the mission.
// `id` is the id for what the edit adds.
type Edit = { do: string; thing?: string | null; path?: Path; id?: string; [argument: string]: unknown };

// How a request ended: with the words of its refusal, or else with what its action returned.
type Outcome = { refusal: string | null; answer: any };

interface Run {
  id: string | null;
  path: Path | null;
  places: Place[];
  corners: string[];
  is_closed: boolean;
  is_hole: boolean;
}

interface Thing {
  id: string;
  kind: string;
  name: string;
  path: Path | null;
  place: Place | null;
  radius: number | null;
  runs: Run[];
  owner: string | null;
  file: string | null;
  reference: string | null;
}

interface MissionState {
  revision: number;
  // Tells this mission's file from any other.
  key: string;
  name: string;
  isOnEarth: boolean;
  values: Record<string, any>;
  // The ids of the entries of each list, by the list's own id.
  lists: Record<string, string[]>;
  things: Thing[];
}

interface Status {
  revision: number;
  isSaved: boolean;
  canUndo: boolean;
  canRedo: boolean;
  hasConflict: boolean;
  // What the conflict is about, in words.
  conflict: string;
  notice: string;
  phase: string;
  stage: string;
  fraction: number;
  isCurrent: boolean;
  plan: number;
  figures: {
    seconds: number;
    metres: number;
    battery_left: number | null;
    pictures: number;
    routes: string[];
    span: string;
  } | null;
  problems: Problem[];
}

interface Choices {
  uploadBytes: number;
  backgrounds: string[];
  plans: string[];
}
