// One file in the dialogue: what was read, its questions, and what adding it would do.
import { button, counted, element } from "../../../plotting/page/web/dom.js";
import { preview } from "./preview.js";

// The order in which the questions stand. Any other follows them.
const FIRST_QUESTIONS = ["layer", "role", "crs", "encoding", "radius"];
const TYPING_MILLISECONDS = 500;
let lastFieldNumber = 0;

/** @param {FileReading} reading @returns {[string, string]} a badge's words, and its class. */
function badgeOf(reading) {
  if (reading.isAsking) return ["Needs an answer", "warning"];
  if (!reading.isSound) return ["Cannot be added", "refusal"];
  if (reading.role === "skipped") return ["Left out", ""];
  if (reading.role === "review") return ["To review", "good"];
  return reading.notes.length ? [`Ready, with ${counted(reading.notes.length, "note")}`, "warning"] : ["Ready", "good"];
}

/** Adds a card's frame, with its heading. @param {Element} parent @param {string} name */
function frame(parent, name) {
  const section = element("section", "", parent, "file-card");
  section.ariaLabel = name;
  const heading = element("div", "", section, "file-heading");
  element("h3", name, heading);
  return { section, badge: element("span", "", heading, "badge") };
}

/** Shows a file that the server has not taken. @param {Element} parent @param {string} name @param {string} why */
export function showRefusedFile(parent, name, why) {
  const { section, badge } = frame(parent, name);
  badge.textContent = "Cannot be added";
  badge.classList.add("refusal");
  element("p", why, section, "problem refusal");
}

/** Shows the logs and pictures that wait for the review. @param {Element} parent @param {File[]} files */
export function showFlightFiles(parent, files) {
  const more = files.length > 3 ? `, and ${files.length - 3} more` : "";
  const names = files.slice(0, 3).map((file) => file.name);
  const { section, badge } = frame(parent, names.join(", ") + more);
  badge.textContent = "To review";
  badge.classList.add("good");
  element("p", "The review of a flight follows this. Its files are not copied.", section, "muted");
}

// A question's label, field and hint. They outlast each reading, so that the focus and the typing do.
class QuestionRow {
  /** @param {FileQuestion} question @param {(value: string, delay: number) => void} onAnswer */
  constructor(question, onAnswer) {
    this.row = element("div", "", undefined, "file-question");
    this.label = element("label", "", this.row);
    this.field = element(question.options.length ? "select" : "input", "", this.row);
    this.hint = element("small", "", this.row);
    lastFieldNumber += 1;
    this.field.id = `file-answer-${lastFieldNumber}`;
    this.label.htmlFor = this.field.id;
    this.hint.id = `${this.field.id}-hint`;
    this.field.setAttribute("aria-describedby", this.hint.id);
    this.field.autocomplete = "off";
    this.field.value = question.value;
    this.field.oninput = () => onAnswer(this.field.value, question.options.length ? 0 : TYPING_MILLISECONDS);
  }

  /** @param {FileQuestion} question */
  show(question) {
    this.label.textContent = question.label;
    this.hint.textContent = question.hint;
    this.row.classList.toggle("open", question.is_open);
    if (this.field instanceof HTMLInputElement) return;
    const options = question.options.map(([value, title]) => new Option(title, value));
    if (!question.value) options.unshift(new Option("Choose…", ""));
    const keyOf = (/** @type {Iterable<HTMLOptionElement>} */ own) => [...own].map((option) => option.value).join("\n");
    if (keyOf(options) !== keyOf(this.field.options)) this.field.replaceChildren(...options);
    this.field.value = question.value;
  }
}

export class FileCard {
  /** @type {FileReading | null} */
  reading = null;
  /** @type {Map<string, QuestionRow>} */
  #rows = new Map();
  #onAnswer;
  #badge;
  #holds;
  #questions;
  #findings;
  #figure;
  #again;

  /**
   * @param {Element} parent
   * @param {{name: string, sidecars: string[]}} file
   * @param {Record<string, string>} answers
   * @param {{onAnswer: (delay: number) => void, onAgain: () => void}} listeners
   */
  constructor(parent, file, answers, { onAnswer, onAgain }) {
    this.file = file;
    this.answers = answers;
    this.#onAnswer = onAnswer;
    const { section, badge } = frame(parent, file.name);
    this.section = section;
    this.#badge = badge;
    const body = element("div", "", section, "file-body");
    const words = element("div", "", body);
    this.#holds = element("p", "", words, "muted");
    this.#questions = element("div", "", words);
    this.#findings = element("div", "", words);
    this.#findings.ariaLive = "polite";
    this.#again = button("Use another part of this file too", words, onAgain);
    this.#again.className = "small";
    this.#again.hidden = true;
    this.#figure = element("figure", "", body);
  }

  /** @param {FileQuestion[]} questions */
  #showQuestions(questions) {
    const rankOf = (/** @type {FileQuestion} */ { key }) =>
      FIRST_QUESTIONS.indexOf(key) + 1 || FIRST_QUESTIONS.length + 1;
    for (const [key, { row }] of this.#rows) {
      if (questions.some((question) => question.key === key)) continue;
      // A field that is being typed in stays, though its text may for now be no answer.
      if (row.querySelector("input:focus")) continue;
      row.remove();
      this.#rows.delete(key);
    }
    /** @type {Element | undefined} */
    let previous;
    for (const question of [...questions].sort((first, second) => rankOf(first) - rankOf(second))) {
      const own = this.#rows.get(question.key) ?? this.#newRow(question, previous);
      own.show(question);
      previous = own.row;
    }
  }

  /** @param {FileQuestion} question @param {Element} [previous] the row before it. */
  #newRow(question, previous) {
    const own = new QuestionRow(question, (value, delay) => {
      this.answers[question.key] = value;
      this.#onAnswer(delay);
    });
    this.#rows.set(question.key, own);
    if (previous) previous.after(own.row);
    else this.#questions.prepend(own.row);
    return own;
  }

  /** @param {FileReading} reading */
  #showFindings({ outcome, names, moreNames, refusals, notes }) {
    this.#findings.replaceChildren();
    for (const refusal of refusals) element("p", refusal, this.#findings, "problem refusal");
    if (outcome.length) {
      const sentences = element("p", ` ${outcome.slice(1).join(" ")}`, this.#findings);
      sentences.prepend(element("b", outcome[0]));
    }
    if (names.length) {
      const list = element("ul", "", this.#findings, "file-names");
      list.ariaLabel = "Names";
      for (const name of names) element("li", name, list);
      if (moreNames) element("li", `and ${moreNames} more`, list, "more");
    }
    for (const note of notes) element("p", note, this.#findings, "problem");
  }

  /** @param {FileReading} reading @param {MissionState} mission */
  show(reading, mission) {
    this.reading = reading;
    const [words, kind] = badgeOf(reading);
    this.#badge.textContent = words;
    this.#badge.className = `badge ${kind}`;
    const holds = reading.holds ? `It holds ${reading.holds}. ` : "";
    const { sidecars } = this.file;
    this.#holds.textContent = holds + (sidecars.length ? `It is read with ${sidecars.join(", ")}.` : "");
    this.#showQuestions(reading.questions);
    this.#showFindings(reading);
    this.#again.hidden = !reading.questions.some(({ key, value }) => key === "layer" && value && value !== "*");
    this.#figure.hidden = !reading.sketches.some((sketch) => sketch.places.length);
    if (this.#figure.hidden) return;
    const { drawing, caption } = preview(reading.sketches, mission);
    this.#figure.replaceChildren(drawing, element("figcaption", caption));
  }
}
