// What serving/downloads.py sends.
interface ExportOption {
  name: string;
  label: string;
  usual: string;
  unit: string;
  titles: Record<string, string>;
}

interface ExportChoices {
  autopilot: string;
  station: string;
  options: Record<string, string>;
}

interface ExportOffer {
  flights: string[];
  options: ExportOption[];
  last: ExportChoices | null;
}

interface OfferedFile {
  holds: string;
  name: string;
  text: string;
}

interface ExportedFlight {
  title: string;
  files: OfferedFile[];
  problems: Problem[];
  notes: string[];
  parameters: string[];
}

interface Exported {
  plan: string;
  flights: ExportedFlight[];
  timetable: OfferedFile | null;
  archive: { name: string; base64: string };
}
