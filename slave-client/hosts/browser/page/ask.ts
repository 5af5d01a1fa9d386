import { element, ignoreSecondClicks } from "./dom.ts";

/**
 * Asks in a modal dialog, and gives the answer that was pressed: undefined for Escape.
 * The first answer has the focus, so it should be the harmless one; the last is shown as the main one.
 */
export function ask<Answer extends string>(
  question: string,
  body: Node | string,
  answers: readonly Answer[],
): Promise<Answer | undefined> {
  const buttons = answers.map((answer) =>
    element("button", { value: answer, class: answer === answers.at(-1) && "primary" }, answer),
  );
  const dialog = element(
    "dialog",
    { "aria-label": question },
    element("h2", {}, question),
    element("div", { class: "dialog-body" }, body),
    element("form", { method: "dialog" }, ...buttons),
  );
  ignoreSecondClicks(dialog);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(answers.find((answer) => answer === dialog.returnValue));
    });
  });
}
