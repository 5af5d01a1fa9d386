import { BYTES_PER_ROW, MEMORY_ROWS } from "#slave-client/debugger/view";
import { hexByte, hexWord, printable } from "#slave-client/hex";
import { button, element, setText } from "../../page/dom.ts";
import { Digits, foldable, HexField, row, type Section, type Send } from "./section.ts";

const PAGE_SIZE = MEMORY_ROWS * BYTES_PER_ROW;

class MemoryRow {
  readonly element: HTMLElement;
  readonly #heading = element("span");
  readonly #text = element("span");
  readonly #cells: HexField[];
  #address = 0;

  constructor(send: Send) {
    this.#cells = Array.from({ length: BYTES_PER_ROW }, (_, offset) => {
      return new HexField("A byte", Digits.byte, (value) =>
        send({ type: "writeByte", address: this.#address + offset, value }),
      );
    });
    const cells = this.#cells.map((cell) => cell.element);
    this.element = element("div", { class: "bytes" }, this.#heading, ...cells, this.#text);
  }

  show(address: number, bytes: readonly number[]): void {
    this.#address = address;
    setText(this.#heading, hexWord(address));
    setText(this.#text, printable(bytes));
    this.#cells.forEach((cell, offset) => {
      cell.show(hexByte(bytes[offset] ?? 0));
      cell.element.setAttribute("aria-label", `Byte at ${hexWord(address + offset)}`);
    });
  }
}

export function memory(send: Send): Section {
  let first = 0;
  const showFrom = (address: number): void =>
    send({ type: "showMemory", address: address & 0xffff });
  const start = new HexField("Memory from", Digits.word, showFrom);
  const rows = Array.from({ length: MEMORY_ROWS }, () => new MemoryRow(send));
  return {
    element: foldable(
      "Memory",
      ...rows.map((line) => line.element),
      row(
        start.labelled("Memory from"),
        button({}, () => showFrom(first - PAGE_SIZE), "Earlier"),
        button({}, () => showFrom(first + PAGE_SIZE), "Later"),
      ),
    ),
    show({ memory: { address, bytes } }) {
      first = address;
      start.show(hexWord(address));
      rows.forEach((line, index) => {
        const offset = index * BYTES_PER_ROW;
        line.show(address + offset, bytes.slice(offset, offset + BYTES_PER_ROW));
      });
    },
  };
}
