// The debugger's place in the dock. Its code is fetched when it is first opened.
import { messageOf } from "../page/api.ts";
import { element } from "../page/dom.ts";
import type { BoardHandle } from "../terminal/board-handle.ts";
import type { Panel } from "./dock.ts";

export class DebuggerPanel implements Panel {
  readonly title = "Debugger";
  readonly icon = "debugger";
  readonly element = element("div", { class: "debugger" });
  readonly #board: BoardHandle;
  #isOpen = false;
  #loading: Promise<void> | undefined;

  constructor(board: BoardHandle) {
    this.#board = board;
  }

  opened(): void {
    this.#isOpen = true;
    this.#loading ??= this.#load();
    this.#loading.then(
      () => this.#isOpen && this.#board.send({ type: "debug", request: { type: "open" } }),
      (error: unknown) => {
        const problem = `The debugger could not be loaded: ${messageOf(error)}`;
        this.element.replaceChildren(element("p", { class: "problem" }, problem));
        this.#loading = undefined;
      },
    );
  }

  closed(): void {
    this.#isOpen = false;
    this.#board.send({ type: "debug", request: { type: "close" } });
  }

  async #load(): Promise<void> {
    const { createSections } = await import("./debugger/index.ts");
    const sections = createSections((request) => this.#board.send({ type: "debug", request }));
    this.element.replaceChildren(...sections.map((section) => section.element));
    this.#board.on("debug", ({ view }) => sections.forEach((section) => section.show(view)));
  }
}
