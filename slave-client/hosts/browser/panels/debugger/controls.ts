import type { DebugView } from "#slave-client/debugger/view";
import { hexWord } from "#slave-client/hex";
import { button, element, setText } from "../../page/dom.ts";
import { row, type Section, type Send } from "./section.ts";

const STATE_TEXTS: Record<DebugView["state"], string> = {
  running: "Running",
  stopped: "Stopped at",
  monitor: "In Zapple at",
};

export function controls(send: Send): Section {
  let isRunning = true;
  const runOrStop = button({ class: "primary" }, () => send({ type: isRunning ? "stop" : "run" }));
  const steps = [
    button({}, () => send({ type: "step" }), "Step"),
    button({}, () => send({ type: "stepOver" }), "Step over"),
  ];
  const status = element("span", { role: "status" });
  return {
    element: element("div", { class: "controls" }, row(runOrStop, ...steps, status)),
    show({ state, registers }) {
      isRunning = state === "running";
      setText(runOrStop, isRunning ? "Stop" : "Run");
      setText(status, STATE_TEXTS[state] + (isRunning ? "" : ` ${hexWord(registers.pc)}`));
      // Not `disabled`, which would take the focus away in the middle of a long step.
      steps.forEach((step) => step.setAttribute("aria-disabled", String(isRunning)));
    },
  };
}
