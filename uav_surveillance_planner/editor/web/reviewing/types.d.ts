// What serving/reviews.py sends and takes.

// A log, a table, or a folder of pictures. Each file's path begins with the source's name.
interface ReviewSource {
  name: string;
  isPictures: boolean;
  files: { path: string[]; file: File }[];
}

// All that the user has said of one review.
interface ReviewOrder {
  sources: ReviewSource[];
  plan: string;
  // The text of each choice's field, by the choice's name.
  choices: Record<string, string>;
}

interface KeptPlans {
  // `kept` is in seconds since 1970.
  plans: { name: string; kept: number }[];
  mostBytes: number;
}

interface ReviewQuestion {
  choice: string;
  options: (string | number)[];
}

interface RefusedReview {
  refusals: string[];
  questions: ReviewQuestion[];
}

interface JudgedReview {
  id: string;
  content: Content;
  hasMissed: boolean;
  hasPictures: boolean;
  questions: ReviewQuestion[];
}

interface MissedMission {
  name: string;
  targets: string[];
  notes: string[];
}

interface KeptViews {
  count: number;
  isSpeltOut: boolean;
  notes: string[];
}
