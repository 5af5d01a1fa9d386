import fc from "fast-check";
import { expect, test } from "vitest";
import { KeyCode } from "#slave-client/board/key-codes";
import { blocksOf, sextantOf } from "#slave-client/board/sextants";
import { REVERSED, type VideoFrame } from "#slave-client/board/video";
import { FramePainter } from "#slave-client/crt/frame-painter";
import { Display } from "./display.ts";

const codeOf = (character: string) => character.codePointAt(0)!;

function frameOf(lines: (string | number[])[], changes: Partial<VideoFrame> = {}): VideoFrame {
  const { columns = 64, rows = 16 } = changes;
  const cells = new Uint32Array(columns * rows).fill(0x20);
  lines.forEach((line, row) =>
    cells.set(typeof line === "string" ? [...line].map(codeOf) : line, row * columns),
  );
  const usual = { isWide: false, cursor: undefined, isCursorBlinking: true };
  return { columns, rows, cells, ...usual, ...changes };
}

function cellsOf({ host }: Display, { columns, rows }: VideoFrame) {
  return Uint32Array.from({ length: columns * rows }, (_, position) => {
    const line = host.buffer.active.getLine(Math.floor(position / columns))!;
    const cell = line.getCell(position % columns)!;
    return codeOf(cell.getChars() || " ") + (cell.isInverse() ? REVERSED : 0);
  });
}

test("the sextants are Unicode's", () => {
  expect([1, 20, 21, 22, 41, 42, 43, 62, 63].map(sextantOf).join("")).toBe("🬀🬓▌🬔🬧▐🬨🬻█");
  expect([..."🬔 A"].map((character) => blocksOf(codeOf(character)))).toEqual([22, 0, undefined]);
});

test("after any run of frames, the terminal shows the last", async () => {
  const cell = fc.constantFrom(...[..."  AB🬔█♠"].map(codeOf), codeOf("R") + REVERSED);
  const change = fc.record({
    scroll: fc.nat(3),
    strokes: fc.array(fc.tuple(fc.nat(), fc.array(cell, { maxLength: 90 })), { maxLength: 8 }),
    cursor: fc.option(fc.nat(1023), { nil: undefined }),
  });
  const shape = fc.constantFrom({ columns: 64, rows: 16 }, { columns: 80, rows: 24 });
  const property = fc.asyncProperty(shape, fc.array(change), async (size, changes) => {
    const display = new Display("auto", { convertEol: true });
    const painter = new FramePainter();
    let frame = frameOf([], size);
    let text = painter.paint(frame);
    for (const { scroll, strokes, cursor } of changes) {
      const cells = frame.cells.slice().copyWithin(0, scroll * size.columns);
      for (const [start, stroke] of strokes) {
        stroke.forEach((code, index) => (cells[(start + index) % cells.length] = code));
      }
      frame = { ...frame, cells, cursor };
      text += painter.paint(frame);
    }
    await display.writeToHost(text);
    expect(cellsOf(display, frame)).toEqual(frame.cells);
    if (frame.cursor !== undefined) {
      const { columns, cursor } = frame;
      expect(display.cursor).toEqual([Math.floor(cursor / columns), cursor % columns]);
    }
  });
  await fc.assert(property, { numRuns: 40 });
});

test("only what has changed is sent, and scrolled text is not sent again", () => {
  const painter = new FramePainter();
  painter.paint(frameOf(["FIRST", "SECOND", "THIRD"]));
  expect(painter.paint(frameOf(["FIRST", "SECUND", "THIRD"]))).toBe("\x1b[2;4HU");
  expect(painter.paint(frameOf(["SECUND", "THIRD", "NEW"]))).toBe("\x1b[H\x1b[1M\x1b[3;1HNEW");
});

test("a wide frame spaces its letters and doubles its blocks", async () => {
  const frame = frameOf(["HxIx▌x🬀x"], { isWide: true });
  const display = await new Display("auto").writeToHost(new FramePainter().paint(frame));
  expect(display.lines[0]).toBe("H I █ 🬂");
});

test("a notice comes and goes, and leaving brings the CRT's text back", async () => {
  const display = await new Display("auto").show("1>MULTIDOS\r\n");
  const painter = new FramePainter();
  await display.writeToHost(painter.paint(frameOf(["GAME"]), "Full speed"));
  expect([display.lines[0], display.lines[23]]).toEqual(["GAME", "Full speed"]);
  await display.writeToHost(painter.paint(frameOf(["GAME"])));
  expect(display.lines.join("")).toBe("GAME");
  await display.writeToHost(painter.leave());
  expect([display.lines.join(""), display.cursor]).toEqual(["1>MULTIDOS", [1, 0]]);
  expect(display.host.modes.wraparoundMode).toBe(true);
});

test.each([
  ["\x1b[A\x1bOB\x1b[D\x1b[C", [KeyCode.up, KeyCode.down, KeyCode.left, KeyCode.right]],
  ["\x1b[1;2A\x1b[1;2D\x1b[c", [KeyCode.shiftUp, KeyCode.shiftLeft, KeyCode.shiftRight]],
  ["\x1b[H\x1b[1~", [KeyCode.home, KeyCode.home]],
  ["\x1bOP\x1b[17~", [KeyCode.f1, KeyCode.f1 + 5]],
  ["\x1b[1;2P\x1b[1;2R", [KeyCode.shiftF1, KeyCode.shiftF1 + 2]],
  ["a\x7f\x1b[5~\x1b", [0x61, 0x08, 0x1b]],
])("while frames show, %j is encoded for a matrix", (input, codes) => {
  expect([...new Display("z19").crt.encodeKeysForFrames(input)]).toEqual(codes);
});
