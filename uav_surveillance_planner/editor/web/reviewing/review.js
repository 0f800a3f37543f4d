// The review that the editor shows in place of the mission, and the commands above it.
import { button, element, find } from "../../../plotting/page/web/dom.js";
import { whileWaiting } from "../dialogs.js";
import { ask } from "../mission/server.js";
import { icon } from "../shell/icons.js";
import { addCommand } from "../shell/menu.js";
import { valuesOf } from "./choices.js";
import { keepViews } from "./kept_views.js";
import { askOrder } from "./order_dialog.js";
import { offerMissed, offerReviewDownloads, offerSaving } from "./outcomes.js";
import { packed, withFiles } from "./sources.js";

/** @param {ReviewOrder} order @param {number} mostBytes @param {AbortSignal} signal @returns {Promise<JudgedReview | RefusedReview>} */
async function send(order, mostBytes, signal) {
  const body = await packed(order.sources, { plan: order.plan, choices: valuesOf(order.choices) });
  if (body.size > mostBytes) {
    const limit = Math.floor(mostBytes / 2 ** 20);
    throw new RangeError(`These are over ${limit} MiB together. Give fewer, or a table of the pictures' geotags.`);
  }
  return ask("reviews", { method: "POST", body, signal });
}

/** Returns an order's review or its refusal, or null if the user cancels. @param {ReviewOrder} order @param {number} mostBytes */
async function judge(order, mostBytes) {
  try {
    return await whileWaiting("Reviewing…", (signal) => send(order, mostBytes, signal));
  } catch (error) {
    if (error.name === "AbortError") return null;
    // A browser says no more than this when a file has moved, or when the server is gone.
    const isUnsent = error instanceof TypeError;
    const words = isUnsent ? "The files could not be sent. Add any that have moved or changed again." : error.message;
    return { refusals: [words], questions: [] };
  }
}

/** @param {ReviewQuestion[]} questions @param {ReviewQuestion[]} earlier */
function withQuestions(questions, earlier) {
  return [...questions, ...earlier.filter((old) => !questions.some((each) => each.choice === old.choice))];
}

/** Sends the event "change" when its `content` has changed. */
class Review extends EventTarget {
  /** @type {{order: ReviewOrder, judged: JudgedReview} | null} */
  #shown = null;
  /** @type {(message: string) => void} */
  #fail = () => {};

  /** What to show in place of the mission, if a review is open. */
  get content() {
    return this.#shown?.judged.content ?? null;
  }

  /** @param {import("../mission/server.js").Server} server */
  connect(server) {
    this.#fail = (message) => server.fail(message);
    addCommand("Review a flight…", "review", () => this.begin());
    addCommand("Repeat an earlier plan's views…", "point", () => {
      this.close();
      keepViews(server).catch((error) => server.fail(error.message));
    });
  }

  /** Asks for the files to review, or for more of them. */
  begin() {
    return this.add([]);
  }

  /** Reviews some logs, tables or pictures, together with those of any review that is open. @param {File[]} files */
  async add(files) {
    const earlier = this.#shown?.order;
    const order = {
      sources: withFiles(earlier?.sources ?? [], files),
      plan: earlier?.plan ?? "",
      choices: { ...earlier?.choices },
    };
    try {
      await this.#askUntilJudged(order, await ask("reviews"));
    } catch (error) {
      this.#fail(error.message);
    }
  }

  /** @param {ReviewOrder} order @param {KeptPlans} kept */
  async #askUntilJudged(order, kept) {
    /** @type {RefusedReview} */
    let last = { refusals: [], questions: this.#shown?.judged.questions ?? [] };
    while (await askOrder(order, kept.plans, last)) {
      const reply = await judge(order, kept.mostBytes);
      if (!reply) return;
      if ("content" in reply) {
        // A choice that has been made is no longer asked for, but its options are still of use.
        reply.questions = withQuestions(reply.questions, last.questions);
        this.#show({ order, judged: reply });
        return;
      }
      last = { refusals: reply.refusals, questions: withQuestions(reply.questions, last.questions) };
    }
  }

  close() {
    if (this.#shown) this.#show(null);
  }

  /** Stands in for the Download command, which would otherwise give every target again without a word. */
  offerDownloads() {
    if (!this.#shown) return;
    offerReviewDownloads(this.#shown.judged, () => {
      this.close();
      find("#download").click();
    });
  }

  /** @param {{order: ReviewOrder, judged: JudgedReview} | null} shown */
  #show(shown) {
    this.#shown = shown;
    const box = find("#reviewing");
    box.replaceChildren();
    box.hidden = !shown;
    const heading = shown && this.#addCommands(box, shown.judged);
    this.dispatchEvent(new Event("change"));
    const focused = heading ?? find("#map", HTMLElement);
    focused.focus();
  }

  /** Fills the box above the review, and returns its heading. @param {Element} box @param {JudgedReview} judged */
  #addCommands(box, judged) {
    const head = element("div", "", box, "review-head");
    const heading = element("h2", judged.content.title, head);
    heading.tabIndex = -1;
    const back = button("", head, () => this.close());
    Object.assign(back, { className: "icon quiet", ariaLabel: "Back to the mission", title: "Back to the mission" });
    back.append(icon("close"));
    const row = element("div", "", box, "row");
    if (judged.hasMissed)
      button("Mission for what was missed", row, () => offerMissed(judged)).className = "small main";
    button("Add logs…", row, () => this.begin()).className = "small";
    if (judged.questions.some((question) => question.choice === "camera")) {
      button("Choose the camera…", row, () => this.begin()).className = "small";
    }
    button("Save the review…", row, () => offerSaving(judged)).className = "small";
    return heading;
  }
}

export const review = new Review();
