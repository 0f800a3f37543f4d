// Elements and words. Every name goes in through textContent, never as markup.

export const COLOURS = {
  track: "#1f5fa8",
  dwell: "#e08214",
  wait: "#00a0c6",
  initial: "#c51b7d",
  region: "#3f9453",
  barred: "#c0392b",
  picture: "#6a3d9a",
  home: "#0b7a75",
  shadow: "#2a2a55",
  battery: "#2e8b3d",
  scanned: "#1b6b2f",
  gap: "#ee1111",
  thin: "#ff8c1a",
  station: "#ffd92f",
  ink: "#111",
  planned: "#4f83c4",
  ground: "#b9a98c",
};

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | number} [text]
 * @param {Element} [parent]
 * @param {string} [className]
 */
export function element(tag, text = "", parent = undefined, className = "") {
  const made = document.createElement(tag);
  made.textContent = String(text);
  if (className) made.className = className;
  parent?.append(made);
  return made;
}

/**
 * @param {string} text
 * @param {Element} parent
 * @param {() => unknown} onClick
 */
export function button(text, parent, onClick) {
  const made = element("button", text, parent);
  made.type = "button";
  made.onclick = onClick;
  return made;
}

/**
 * Returns the page's first element that a selector matches. It throws if there is none of that class.
 * @template {Element} [Found=HTMLElement]
 * @param {string} selector
 * @param {new () => Found} [Class] such as HTMLInputElement. By default any HTML element will do.
 * @returns {Found}
 */
export function find(selector, Class) {
  const found = document.querySelector(selector);
  if (!(found instanceof (Class ?? HTMLElement))) throw new Error(`the page has no such element as ${selector}`);
  return /** @type {Found} */ (found);
}

/** @param {string} colour */
export function swatch(colour) {
  const made = element("i", "", undefined, "swatch");
  made.style.background = colour;
  return made;
}

/** Returns the sample of a line for a key. @param {string} colour @param {"solid" | "dashed" | "dotted"} style */
export function stroke(colour, style) {
  const made = element("i", "", undefined, `stroke ${style}`);
  made.style.color = colour;
  return made;
}

/** @param {number} seconds */
export function clock(seconds) {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

/** Returns a time from time zero: as a clock time if there is one, and else in minutes and seconds. @param {Content} content @param {number} seconds */
export function timeInWords(content, seconds) {
  if (!content.timeOfDay) return clock(seconds);
  return new Date(1000 * Math.round(content.timeOfDay.seconds + seconds)).toISOString().slice(11, 19);
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Makes some rows one stop for the Tab key, with the arrow keys to move between them.
 * @param {HTMLElement[]} rows
 * @param {number} [first] the index of the row that Tab reaches.
 */
export function rove(rows, first = 0) {
  let stop = rows[first];
  for (const [index, row] of rows.entries()) {
    row.tabIndex = row === stop ? 0 : -1;
    row.onfocus = () => {
      stop.tabIndex = -1;
      row.tabIndex = 0;
      stop = row;
    };
    row.onkeydown = (event) => {
      const next = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: rows.length - 1 }[event.key];
      if (next !== undefined) {
        event.preventDefault();
        rows[next]?.focus();
      } else if (event.key === "Enter" || event.key === " ") {
        event.preventDefault();
        row.dispatchEvent(new MouseEvent("click", { ctrlKey: event.ctrlKey, shiftKey: event.shiftKey }));
      }
    };
  }
}
