import { expect, test } from "vitest";
import { MAIN_PAGE } from "#slave-client/z80/description/instruction-set";
import { assemble } from "./test-cpu.ts";

const SAMPLES = {
  "{n}": { text: "12H", bytes: [0x12] },
  "{nn}": { text: "1234H", bytes: [0x34, 0x12] },
  "{d}": { text: "+5", bytes: [5] },
  "{e}": { text: "$+9", bytes: [7] },
};

/** The assembler lacks our trap, JP (IX), and a shift or bit result copied to a register. */
const UNKNOWN_TO_ASSEMBLER = /^TRAP$|^JP \(I[XY]\)$|^(?!LD).*\(I[XY]\+5\),[A-L]$/;

function* encodings(page, prefixBytes = [], index = "") {
  const leading = page.leadingImmediate ? SAMPLES[page.leadingImmediate.cell.name].bytes : [];
  for (let opcode = 0; opcode < 256; opcode++) {
    const entry = page.entry(opcode);
    const bytes = [...prefixBytes, ...leading, opcode];
    if (entry.kind === "prefix") {
      yield* encodings(entry.page, bytes, entry.index?.name ?? index);
    } else {
      const text = entry.mnemonic.replace(/\{\w+\}/g, (name) => SAMPLES[name]?.text ?? index);
      const immediates = entry.immediates.flatMap(({ cell }) => SAMPLES[cell.name].bytes);
      yield { text, bytes: [...bytes, ...immediates] };
    }
  }
}

test("every mnemonic assembles to one of the encodings that bear it", () => {
  const byText = new Map();
  for (const { text, bytes } of encodings(MAIN_PAGE)) {
    byText.set(text, [...(byText.get(text) ?? []), bytes]);
  }
  const known = [...byText].filter(([text]) => !UNKNOWN_TO_ASSEMBLER.test(text));
  expect(known).toHaveLength(798);
  for (const [text, alternatives] of known) {
    expect(alternatives, text).toContainEqual(assemble(text));
  }
});
