import { expect, onTestFinished, test, vi } from "vitest";
import { textOf } from "#protocol";
import { KeyCode } from "#slave-client/board/key-codes";
import { Video } from "#slave-client/board/video";
import { startMultidos } from "#test/support/multidos";

const VIDEO_RAM = 0x3c00;
const ESCAPE = "\x1b";

/** A Model III on a host that has a screen. */
async function atScreen(command: string) {
  const spy = vi.spyOn(Video.prototype, "takesFrames", "get").mockReturnValue(true);
  onTestFinished(() => spy.mockRestore());
  const { terminal, memory } = await startMultidos();
  await terminal.type(`${command}\rCLS`);
  const screen = () =>
    textOf(memory.read(VIDEO_RAM, 1024))
      .replace(/.{64}/gs, (row) => `${row.trimEnd()}\n`)
      .trim();
  return { terminal, screen };
}

test.each(["1", "4"])("a script on model %s outlasts a syntax error", async (model) => {
  const { terminal } = await startMultidos(model);
  const script = ["BASIC", "5 GOTO 7", "7 PRNT 6*7", "RUN", "E7", "2 II", ":,", "L", "R"];
  expect((await terminal.type(script.join("\r"))).replaceAll("\r", "")).toContain(
    ">L\n10 GOTO 20\n20 PRINT 6*7\nREADY\n>R\n 42 \n",
  );
});

test("at a screen, a typed RUN leads to the editor and a pasted one does not", async () => {
  const { terminal, screen } = await atScreen("BASIC");
  await terminal.type("10 PRNT 1\rRUN\r20 END");
  await terminal.press(`run\r2 ii${ESCAPE}\r${String.fromCharCode(KeyCode.down)}`);
  expect(screen()).toMatch(/>20 END\n>RUN\nSyntax error in 10\nREADY\n10 PRINT 1\n>\n20 END\n>$/);
});

test("BBASIC steps, and gives the screen back after a review", async () => {
  const { terminal, screen } = await atScreen("BBASIC");
  await terminal.type("10 CLS:A=6\r20 PRINT A*7\r30 PRINT A");
  await terminal.press("@5run\r");
  await terminal.press(" ");
  const paused = screen();
  expect(paused).toMatch(/^42 +10\n +20\n +#30$/);
  await terminal.press("@n\ra\r\r");
  expect(screen()).toMatch(/^Length\?\nInput.\n.*\nA = 6$/s);
  await terminal.press(ESCAPE);
  expect(screen()).toBe(paused);
  await terminal.press(" ");
  expect(screen()).toMatch(/^42 .*\n 6 .*\nREADY/);
});

test("a stacked program outlasts a DOS command", async () => {
  const { terminal } = await startMultidos();
  const script = ["BBASIC", "10 PRINT 6*7", "@-", "NEW", 'CMD"DIR"', "@:", "RUN"];
  expect(await terminal.type(script.join("\r"))).toContain(" 42 ");
});

test("a script's review shows each value, and nothing twice", async () => {
  const { terminal } = await startMultidos();
  const shown = await terminal.type(["BBASIC", "A=3", "@N", "", "A", ""].join("\r"));
  expect(shown).toMatch(/A = 3\r\n>$/);
});
