// The bar with the play button and the time slider, the profile over it, and the timetable of several routes.
import { button, COLOURS, clock, element, timeInWords } from "./dom.js";
import { hasProfile, showProfile } from "./profile.js";

const PLAY_SECONDS = 40;
// On such a screen the profile would take too much from the map, until it is asked for.
const SMALL_SCREEN = "(max-height: 600px), (max-width: 600px)";

export class Playback {
  #isPlaying = false;
  /** @type {boolean | undefined} */
  #wantsProfile;
  #smallScreen = matchMedia(SMALL_SCREEN);
  /** @type {import("./aircraft.js").Aircraft[]} */
  #fleet = [];
  /** @type {HTMLElement[]} */
  #states = [];
  /** @type {(seconds: number) => void} */
  #moveCursor = () => {};
  #inWords = clock;
  #isClockTime = false;

  /** @param {HTMLElement} box */
  constructor(box) {
    this.profile = element("div", "", box);
    this.profile.id = "profile";
    this.bar = element("div", "", box, "playback");
    this.play = button("▶", this.bar, () => this.#playOrPause());
    Object.assign(this.play, { id: "play", ariaLabel: "Play" });
    this.slider = element("input", "", this.bar);
    Object.assign(this.slider, { id: "time", type: "range", min: "0", step: "any", ariaLabel: "Time from the start" });
    this.slider.oninput = () => this.setTime(this.slider.valueAsNumber);
    this.now = element("output", "", this.bar);
    // It changes with every frame, which is too often for a screen reader.
    Object.assign(this.now, { id: "now", ariaLive: "off" });
    this.fold = button("Profile", this.bar, () => {
      this.#wantsProfile = this.profile.hidden;
      this.#foldProfile();
    });
    this.fold.id = "fold-profile";
    this.#smallScreen.addEventListener("change", () => this.#foldProfile());
    this.#foldProfile();
  }

  #foldProfile() {
    const isShown = this.#wantsProfile ?? !this.#smallScreen.matches;
    this.profile.hidden = !isShown;
    this.fold.ariaExpanded = String(isShown);
  }

  /** @param {import("./aircraft.js").Aircraft[]} fleet @param {HTMLElement} timetable @param {Content} content */
  show(fleet, timetable, content) {
    const { review, begins: first } = content;
    const routes = fleet.map((aircraft) => aircraft.route);
    const last = Math.max(...routes.map((route) => Math.max(route.times[1], route.planned?.time.at(-1) ?? 0)));
    this.#fleet = fleet;
    this.#inWords = (seconds) => timeInWords(content, seconds);
    this.#isClockTime = Boolean(content.timeOfDay);
    this.slider.min = String(first);
    this.slider.max = String(last);
    this.#moveCursor = showProfile(this.profile, content, last);
    this.fold.hidden = !hasProfile(routes);
    // Pictures hold no track, and the planned one must not be played as if it had been flown.
    this.bar.hidden = review !== null && !routes.some((route) => route.flown);
    this.#states = [];
    if (routes.length > 1 && !this.bar.hidden) {
      element("b", "Timetable", timetable);
      if (review) element("small", "Each flight is played from its planned start.", timetable);
      const list = element("ul", "", timetable);
      this.#states = routes.map((route) => this.#timetableRow(list, route, first, last));
    }
    const beginnings = routes.filter((route) => route.flown).map((route) => route.times[0]);
    this.setTime(beginnings.length ? Math.min(...beginnings) : first);
  }

  /**
   * Adds a bar from a route's beginning to its end.
   * @param {Element} list @param {RouteContent} route @param {number} first @param {number} last
   */
  #timetableRow(list, route, first, last) {
    const [begins, ends] = route.times;
    const planned = route.isUnflown ? "planned " : "";
    const row = element("li", `${route.title}: ${planned}${this.#inWords(begins)} to ${this.#inWords(ends)} `, list);
    const state = element("span", "", row);
    const bar = element("div", "", row, route.isUnflown ? "unflown" : "");
    bar.style.background = route.colour ?? COLOURS.track;
    bar.style.marginLeft = `${(100 * (begins - first)) / (last - first)}%`;
    bar.style.width = `${(100 * (ends - begins)) / (last - first)}%`;
    return state;
  }

  /** @param {number} seconds */
  setTime(seconds) {
    this.slider.value = String(seconds);
    this.#moveCursor(seconds);
    const last = Number(this.slider.max);
    // The slider may stop a rounding error short of its end.
    const shown = this.#fleet.map((aircraft) => aircraft.showAt(seconds > last - 1e-3 ? last : seconds));
    for (const [index, state] of this.#states.entries()) state.textContent = shown[index].state;
    const words = [this.#isClockTime ? this.#inWords(seconds) : `${clock(seconds)} of ${clock(last)}`];
    const flying = this.#fleet.filter((aircraft) => !aircraft.icon.hidden);
    if (shown.length === 1) words.push(shown[0].story);
    else if (flying.length === 1) words.push(flying[0].route.title ?? "", shown[this.#fleet.indexOf(flying[0])].story);
    else if (flying.length) words.push(`${flying.length} in the air`);
    this.now.textContent = words.join(" · ");
    this.slider.ariaValueText = this.now.textContent;
  }

  #playOrPause() {
    this.#isPlaying = !this.#isPlaying;
    this.play.ariaLabel = this.#isPlaying ? "Pause" : "Play";
    this.play.textContent = this.#isPlaying ? "❚❚" : "▶";
    let before = performance.now();
    const step = (/** @type {number} */ now) => {
      if (!this.#isPlaying) return;
      const first = Number(this.slider.min);
      const length = Number(this.slider.max) - first;
      const passed = Math.max(now - before, 0) / 1000;
      this.setTime(first + ((this.slider.valueAsNumber - first + (passed * length) / PLAY_SECONDS) % length));
      before = now;
      requestAnimationFrame(step);
    };
    requestAnimationFrame(step);
  }
}
