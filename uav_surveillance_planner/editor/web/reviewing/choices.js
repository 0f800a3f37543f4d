// The choices of how a review reads its files, which are those of `uav-tour review`.
import { element } from "../../../plotting/page/web/dom.js";
import { choice } from "../dialogs.js";

/**
 * @typedef {object} ReviewChoice
 * @property {string} label
 * @property {string} usual what holds if it is left empty.
 * @property {boolean} [isNumber]
 * @property {[string, string][]} [options] values and their titles, where those do not depend on the files.
 */

/** @type {Record<string, ReviewChoice>} */
const CHOICES = {
  camera: { label: "Camera", usual: "the first, or the one that fits", isNumber: true },
  day: { label: "Day of the pictures", usual: "such as 2025-06-30, or all" },
  heights: {
    label: "The pictures' heights are",
    usual: "worked out",
    options: [
      ["sea", "above sea level"],
      ["launch", "above the launch"],
      ["ellipsoid", "above the ellipsoid"],
      ["planned", "to be taken as planned"],
    ],
  },
  geoid: { label: "The geoid's height there, in m", usual: "such as 44.5", isNumber: true },
  crs: { label: "Grid of the table", usual: "such as EPSG:32632" },
  system: { label: "The aircraft's system id", usual: "the only one in the log", isNumber: true },
  since: { label: "Skip after boot, in s", usual: "0", isNumber: true },
  field_of_view: { label: "Field of view, in degrees", usual: "the camera's, or else 60", isNumber: true },
  require_pictures: { label: "A log with no pictures", usual: "is judged by its view", options: [["yes", "fails"]] },
};

/** @param {ReviewQuestion | undefined} question @returns {[string, string][] | undefined} */
function optionsOf(question) {
  if (!question?.options.length) return undefined;
  /** @type {[string, string][]} */
  const options = question.options.map((option) => [String(option), String(option)]);
  if (question.choice === "day") options.push(["all", "all of them, as one job"]);
  return options;
}

/** @param {Element} box @param {string} name @param {ReviewQuestion | undefined} question */
function addField(box, name, question) {
  const { label, usual } = CHOICES[name];
  const options = CHOICES[name].options ?? optionsOf(question);
  if (options) return choice(box, label, [["", question ? "choose…" : usual], ...options]);
  const input = element("input", "", element("label", `${label} `, box, "choice"));
  Object.assign(input, { ariaLabel: label, placeholder: usual, autocomplete: "off" });
  return input;
}

/**
 * Adds a field for each choice, which writes to `texts`. Those that are asked for or given stand open, and the rest fold.
 * Returns the first that is asked for.
 * @param {Element} box @param {Record<string, string>} texts @param {ReviewQuestion[]} questions
 */
export function showChoices(box, texts, questions) {
  const open = element("div", "", box);
  const folded = element("details", "", box);
  element("summary", "More choices", folded);
  /** @type {Record<string, HTMLInputElement | HTMLSelectElement>} */
  const fields = {};
  const showGeoid = () => fields.geoid.closest("label")?.toggleAttribute("hidden", texts.heights !== "ellipsoid");
  for (const name of Object.keys(CHOICES)) {
    const leader = name === "geoid" ? "heights" : name;
    const isOpen = texts[leader] || questions.some((each) => each.choice === leader);
    const question = questions.find((each) => each.choice === name);
    const field = addField(isOpen ? open : folded, name, question);
    field.value = texts[name] ?? "";
    field.oninput = () => {
      texts[name] = field.value.trim();
      showGeoid();
    };
    fields[name] = field;
  }
  showGeoid();
  return questions.length ? fields[questions[0].choice] : undefined;
}

/** @param {Record<string, string>} texts @param {string} name */
function numberIn(texts, name) {
  const number = texts[name] ? Number(texts[name].replace(",", ".").replace("−", "-")) : Number.NaN;
  if (!Number.isFinite(number)) throw new RangeError(`“${CHOICES[name].label}” must be a number.`);
  return number;
}

/** Returns the choices as the server takes them. It throws if one is no number. @param {Record<string, string>} texts */
export function valuesOf(texts) {
  /** @type {Record<string, string | number | boolean>} */
  const values = {};
  for (const [name, text] of Object.entries(texts)) {
    if (!text || name === "geoid") continue;
    if (name === "require_pictures") values[name] = true;
    else if (name === "heights" && text === "ellipsoid") values[name] = numberIn(texts, "geoid");
    else values[name] = CHOICES[name].isNumber ? numberIn(texts, name) : text;
  }
  return values;
}
