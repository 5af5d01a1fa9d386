import type { TraceEntry } from "#slave-client/debugger/view";
import { button, element } from "../../page/dom.ts";
import { foldable, row, type Section, type Send } from "./section.ts";

/** In pixels: this near its end, the list keeps to the newest entry. */
const FOLLOWING_MARGIN = 24;

function entryItem({ kind, route, text, more }: TraceEntry): HTMLElement {
  const words = more > 0 ? `${text}, and ${more} more` : text;
  return element(
    "li",
    { class: kind },
    element("span", {}, route),
    " ",
    element("span", {}, words),
  );
}

export function trace(send: Send): Section {
  const list = element("ol", { class: "trace", "aria-label": "Trace", tabindex: "0" });
  const consoleCalls = element("input", { type: "checkbox" });
  const stops = element("input", { type: "checkbox" });
  const tools = row(
    element("label", {}, stops, "Stop at each call"),
    element("label", {}, consoleCalls, "Console calls"),
    button({}, () => send({ type: "clearTrace" }), "Clear"),
  );
  tools.addEventListener("change", () => {
    const options = { showsConsole: consoleCalls.checked, stopsAtCalls: stops.checked };
    send({ type: "setTrace", options });
  });
  let listed = "";
  return {
    element: foldable("System calls and FIFO commands", list, tools),
    show(view) {
      const summary = JSON.stringify(view.trace);
      if (summary === listed) {
        return;
      }
      listed = summary;
      const isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < FOLLOWING_MARGIN;
      list.replaceChildren(...view.trace.map(entryItem));
      if (isAtEnd) {
        list.scrollTop = list.scrollHeight;
      }
    },
  };
}
