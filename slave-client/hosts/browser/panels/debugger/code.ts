// The disassembly and the breakpoints.
import type { Instruction } from "#slave-client/debugger/listing";
import { CODE_ROWS, MAX_BREAKPOINTS, type DebugView } from "#slave-client/debugger/view";
import { hexByte, hexWord } from "#slave-client/hex";
import { button, setText } from "../../page/dom.ts";
import { Digits, foldable, HexField, row, type Section, type Send } from "./section.ts";

const BYTES_WIDTH = 8;

/** A click sets or clears a breakpoint. */
class CodeLine {
  readonly element: HTMLElement;
  #address = 0;
  #hasBreakpoint = false;

  constructor(send: Send) {
    this.element = button({ class: "line", title: "Set or clear a breakpoint" }, () =>
      send({ type: "setBreakpoint", address: this.#address, isSet: !this.#hasBreakpoint }),
    );
  }

  show({ address, bytes, text }: Instruction, view: DebugView): void {
    this.#address = address;
    this.#hasBreakpoint = view.breakpoints.includes(address);
    const code = bytes.map(hexByte).join("").padEnd(BYTES_WIDTH);
    setText(this.element, `${hexWord(address)}  ${code}  ${text}`);
    this.element.setAttribute("aria-pressed", String(this.#hasBreakpoint));
    this.element.setAttribute("aria-current", String(address === view.registers.pc));
  }
}

function breakpointButton(address: number, send: Send): HTMLElement {
  return button(
    { class: "breakpoint", "aria-label": `Clear the breakpoint at ${hexWord(address)}` },
    () => send({ type: "setBreakpoint", address, isSet: false }),
    `${hexWord(address)} ×`,
  );
}

export function code(send: Send): Section {
  const lines = Array.from({ length: CODE_ROWS }, () => new CodeLine(send));
  const start = new HexField(
    "List from",
    Digits.word,
    (address) => send({ type: "showCode", address }),
    () => send({ type: "showCode" }),
  );
  start.element.placeholder = "PC";
  const breakAt: HexField = new HexField("Break at", Digits.word, (address) => {
    send({ type: "setBreakpoint", address, isSet: true });
    breakAt.show("");
  });
  const breakpoints = row();
  let listed = "";
  let wasRunning = true;
  return {
    element: foldable(
      "Code",
      ...lines.map((line) => line.element),
      row(start.labelled("List from"), breakAt.labelled("Break at")),
      breakpoints,
    ),
    show(view) {
      view.code.forEach((instruction, index) => lines[index]?.show(instruction, view));
      // At a stop the listing goes back to the program counter.
      if (wasRunning && view.state === "stopped") {
        start.show("");
      }
      wasRunning = view.state === "running";
      if (listed !== view.breakpoints.join()) {
        listed = view.breakpoints.join();
        breakpoints.replaceChildren(
          ...view.breakpoints.map((address) => breakpointButton(address, send)),
          view.breakpoints.length === MAX_BREAKPOINTS ? "There is no room for more." : "",
        );
      }
    },
  };
}
