// The dialog that asks what to review: the files, the plan that was flown, and any choice that the files leave open.
import { button, element } from "../../../plotting/page/web/dom.js";
import { actions, choice, openDialog } from "../dialogs.js";
import { showChoices } from "./choices.js";
import { titleOf, withFiles } from "./sources.js";

export const NO_PLAN =
  "The mission's folder holds no plan. Each download keeps its plan there, or you can copy a plan's file into it.";

/** Adds a choice among the folder's plans. @param {Element} box @param {string} label @param {KeptPlans["plans"]} plans */
export function planChoice(box, label, plans) {
  const when = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
  return choice(
    box,
    label,
    plans.map(({ name, kept }) => [name, `${name}, ${when.format(1000 * kept)}`]),
  );
}

/** @param {Element} row @param {string} title @param {boolean} isForFolder @param {(files: File[]) => void} take */
function addChooser(row, title, isForFolder, take) {
  const chooser = element("input", "", row);
  Object.assign(chooser, { type: "file", multiple: true, webkitdirectory: isForFolder, hidden: true });
  chooser.onchange = () => {
    take([...(chooser.files ?? [])]);
    chooser.value = "";
  };
  return button(title, row, () => chooser.click());
}

/** Adds the list of an order's files, and returns its first button. @param {Element} box @param {ReviewOrder} order @param {() => void} onChange */
function showSources(box, order, onChange) {
  const list = element("ul", "", box, "review-sources");
  const row = element("div", "", box, "row");
  const refresh = () => {
    list.replaceChildren();
    if (!order.sources.length) {
      element("li", "Add the flight's logs, or else its geotagged pictures or a table of them.", list, "muted");
    }
    for (const source of order.sources) {
      const item = element("li", "", list);
      element("span", titleOf(source), item);
      const remove = button("Remove", item, () => {
        order.sources = order.sources.filter((each) => each !== source);
        refresh();
        first.focus();
      });
      Object.assign(remove, { className: "small quiet", ariaLabel: `Remove ${source.name}` });
    }
    onChange();
  };
  const take = (/** @type {File[]} */ files) => {
    order.sources = withFiles(order.sources, files);
    refresh();
  };
  const first = addChooser(row, "Add files…", false, take);
  addChooser(row, "Add a folder of pictures…", true, take);
  refresh();
  return first;
}

/**
 * Lets the user change an order, and waits for the answer.
 * @param {ReviewOrder} order @param {KeptPlans["plans"]} plans @param {RefusedReview} last what the last try left open.
 * @returns {Promise<boolean>} whether to review it.
 */
export function askOrder(order, plans, last) {
  const dialog = openDialog("Review a flight");
  for (const refusal of plans.length ? last.refusals : [NO_PLAN]) {
    element("p", refusal, dialog, "problem refusal").role = "alert";
  }
  const form = element("div", "", dialog);
  const row = actions(dialog);
  return new Promise((resolve) => {
    const answer = (/** @type {boolean} */ isYes) => {
      dialog.close();
      resolve(isYes);
    };
    dialog.oncancel = () => resolve(false);
    const cancel = button("Cancel", row, () => answer(false));
    if (!plans.length) {
      cancel.focus();
      return;
    }
    const agree = button("Review", row, () => answer(true));
    agree.className = "main";
    const adding = showSources(form, order, () => {
      agree.disabled = !order.sources.length;
    });
    const plan = planChoice(form, "The plan that was flown", plans);
    element("small", "The name of the file that you gave the aircraft begins with its plan's.", form);
    if (plans.some(({ name }) => name === order.plan)) plan.value = order.plan;
    order.plan = plan.value;
    plan.onchange = () => {
      order.plan = plan.value;
    };
    const asked = showChoices(form, order.choices, last.questions);
    form.onkeydown = (event) => {
      if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
      event.preventDefault();
      agree.click();
    };
    (asked ?? (order.sources.length ? agree : adding)).focus();
  });
}
