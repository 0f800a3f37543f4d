// Turns fields into inputs, and what is typed into edits. One form may be about many things at once.
import { element } from "../../../plotting/page/web/dom.js";

/** @param {any} values @param {Path} path @returns {any} */
export function valueAt(values, path) {
  // A camera's name alone stands for {name: ...}.
  if (path.at(-2) === "camera" && path.at(-1) === "name") {
    const camera = valueAt(values, path.slice(0, -1));
    if (typeof camera === "string") return camera;
  }
  return path.reduce((inner, step) => (typeof inner === "object" ? inner?.[step] : undefined), values) ?? undefined;
}

/** @param {unknown} value @param {Field} field @returns {string} */
function shown(value, field) {
  if (value === undefined) return "";
  if (Array.isArray(value)) return value.map((each) => shown(each, field)).join(", ");
  // A file may give an overlap as a percentage already.
  if (field.path[0] === "overlap" && (Number(value) > 1 || String(value).endsWith("%"))) {
    return String(value).replace("%", "").trim();
  }
  if (field.isText || field.choices || !Number.isFinite(Number(value))) return String(value);
  return String(Number((Number(value) / (field.scale ?? 1)).toPrecision(9)));
}

/** Returns a number in the file's unit, or any other text as it is, for the server to judge. @param {string} text @param {Field} field @returns {unknown} */
function typed(text, field) {
  if (field.isText || field.choices) return text;
  const parts = text.split(/[,;]\s+|;/);
  if (parts.length > 1) return parts.map((part) => typed(part, field));
  const number = Number(text);
  return Number.isFinite(number) ? Number((number * (field.scale ?? 1)).toPrecision(9)) : text;
}

/** @param {unknown} value */
function isTicked(value) {
  return value !== undefined && !["false", "no", "none"].includes(String(value).toLowerCase());
}

/**
 * Calls back when the user leaves a changed input, or presses Enter. The event "change" would miss what `refill` keeps.
 * @param {HTMLInputElement} input @param {() => void} commit
 */
function onEntered(input, commit) {
  const enter = () => {
    if (input.value === input.defaultValue) return;
    input.defaultValue = input.value;
    commit();
  };
  input.onblur = enter;
  input.onkeydown = (event) => {
    if (event.key === "Enter") enter();
  };
}

class Row {
  /**
   * @param {Field} field
   * @param {Path[]} paths where each of the things that it is about keeps the value.
   * @param {Record<string, any>} values the mission's.
   * @param {any} inherited what the mission's defaults give in its place.
   * @param {(edits: Edit[]) => void} edit
   */
  constructor(field, paths, values, inherited, edit) {
    this.field = field;
    this.paths = paths;
    this.edit = edit;
    this.inherited = inherited;
    this.own = paths.map((path) => valueAt(values, path));
    this.isMixed = new Set(this.own.map((value) => JSON.stringify(value))).size > 1;
    this.value = this.isMixed ? undefined : this.own[0];
  }

  /** @param {(index: number) => unknown} valueFor undefined takes the key out. */
  #write(valueFor) {
    this.edit(
      this.paths.map((path, index) => {
        const value = valueFor(index);
        return value === undefined ? { do: "remove", path } : { do: "set", path, value };
      }),
    );
  }

  #checkbox() {
    const input = element("input");
    input.type = "checkbox";
    input.checked = isTicked(this.value ?? this.inherited);
    input.indeterminate = this.isMixed;
    const unticked = isTicked(this.inherited) ? false : undefined;
    input.onchange = () => this.#write(() => (input.checked ? this.field.ticked : unticked));
    return input;
  }

  #select() {
    const select = element("select");
    const blank = this.isMixed ? "mixed" : shown(this.inherited, this.field) || "–";
    const value = shown(this.value, this.field);
    const choices = [["", blank], ...this.field.choices];
    if (!choices.some(([own]) => own === value)) choices.push([value, value]);
    for (const [own, title] of choices) element("option", title, select).value = own;
    select.value = value;
    select.onchange = () => this.#write(() => select.value || undefined);
    return select;
  }

  /** @param {unknown} value @param {string} placeholder */
  #text(value, placeholder) {
    const input = element("input");
    input.defaultValue = shown(value, this.field);
    input.placeholder = this.isMixed ? "mixed" : placeholder;
    input.autocomplete = "off";
    return input;
  }

  #single() {
    const input = this.#text(this.value, shown(this.inherited, this.field) || String(this.field.usual ?? ""));
    onEntered(input, () => this.#write(() => (input.value.trim() ? typed(input.value.trim(), this.field) : undefined)));
    return input;
  }

  /** Returns the inputs of a pair. An end that is left blank keeps what each thing has. @param {number[]} usual */
  #pair(usual) {
    const fallback = [0, 1].map((end) => shown(this.inherited?.[end], this.field) || String(usual[end]));
    const inputs = [0, 1].map((end) => this.#text(this.value?.[end], fallback[end]));
    const pairFor = (/** @type {number} */ index) => {
      const texts = inputs.map((input) => input.value.trim());
      if (!texts.some(Boolean)) return undefined;
      const kept = (/** @type {number} */ end) =>
        (this.isMixed && shown(this.own[index]?.[end], this.field)) || fallback[end];
      return texts.map((text, end) => typed(text || kept(end), this.field));
    };
    for (const input of inputs) onEntered(input, () => this.#write(pairFor));
    return inputs;
  }

  /** @returns {HTMLElement[]} */
  inputs() {
    if (this.field.ticked !== undefined) return [this.#checkbox()];
    if (this.field.choices) return [this.#select()];
    return Array.isArray(this.field.usual) ? this.#pair(this.field.usual) : [this.#single()];
  }
}

/**
 * Adds a row for each field.
 * @param {Element} box @param {Field[]} fields @param {Path[]} owners the path of each thing that the form is about.
 * @param {Record<string, any>} values @param {(edits: Edit[]) => void} edit
 */
export function showForm(box, fields, owners, values, edit) {
  const defaults = owners.every((owner) => owner[0] === "targets") ? values.target_defaults : undefined;
  for (const field of fields) {
    const paths = owners.map((owner) => [...owner, ...field.path]);
    const row = element("label", "", box, "field");
    row.dataset.path = paths[0].join("/");
    element("span", field.label, row);
    const inputs = new Row(field, paths, values, valueAt(defaults, field.path), edit).inputs();
    element("span", "", row, "inputs").append(...inputs);
    element("small", field.unit ?? "", row);
    for (const [index, input] of inputs.entries()) {
      input.dataset.field = `${row.dataset.path}:${index}`;
      input.ariaLabel = inputs.length > 1 ? `${field.label}, ${index ? "second" : "first"}` : field.label;
    }
  }
}

/** Fills a box afresh, and keeps the focus and anything half typed. @param {HTMLElement} box @param {() => void} fill */
export function refill(box, fill) {
  const before = /** @type {HTMLInputElement} */ (box.contains(document.activeElement) ? document.activeElement : null);
  // Taking it out would count as leaving it.
  if (before) before.onblur = null;
  box.replaceChildren();
  fill();
  if (!before?.dataset.field) return;
  /** @type {HTMLInputElement} */
  const after = box.querySelector(`[data-field="${CSS.escape(before.dataset.field)}"]`);
  after?.focus({ preventScroll: true });
  if (after?.type !== "text") return;
  if (before.value !== before.defaultValue) after.value = before.value;
  after.setSelectionRange(before.selectionStart, before.selectionEnd);
}
