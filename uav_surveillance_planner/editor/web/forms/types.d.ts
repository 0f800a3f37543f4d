// What editor/forms/ sends: items.py and problems.py describe each attribute.
interface FormInput {
  kind: "text" | "wide" | "pair" | "lines" | "choice" | "flag" | "names" | "stray";
  things: (string | null)[];
  path: Path;
  label: string;
  help: string;
  texts: string[];
  greys: string[];
  unit: string;
  options: [string, string][];
  ends: string[];
  is_mixed: boolean;
  do: string;
  keys: string[];
}

interface FormCommand {
  kind: "command";
  title: string;
  edits: Edit[];
  event: string;
}

interface FormSection {
  kind: "section";
  id: string;
  title: string;
  items: FormItem[];
  more: FormItem[];
  commands: FormCommand[];
  note: string;
  is_open: boolean;
}

type FormItem = FormInput | FormCommand | FormSection;

interface MissionState {
  settings: FormSection;
}

interface Problem {
  code: string;
  severity: "refusal" | "warning" | "note";
  message: string;
  brief: string;
  things: string[];
  field_id: string;
  remedies: { title: string; changes: unknown[] }[];
  offers_terrain: boolean;
  alike: Problem[];
}

// What was typed into a field and refused. `earlier` is what the field held, and still holds in the mission.
interface UnreadText {
  input: FormInput;
  texts: string[];
  earlier: string;
  message: string;
}

// What the fields of a form need of the page.
interface FormHost {
  // Resolves to any refusal, once the forms show the outcome.
  tryEdit(edits: Edit[]): Promise<string | null>;
  unread: Map<string, UnreadText>;
  showUnread(): void;
}

type Trouble = "refused" | "warned" | "skipped";
