// `mdzos run` as a Makefile uses it.
import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { MDZOS, mdzos, startMdzos } from "../../support/command-line.ts";
import { softwarePath } from "../../support/outside-material.ts";
import { findProgram } from "../../support/programs.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { z80 } from "../../support/test-system.ts";

function folderWith(files) {
  const folder = temporaryFolder();
  for (const [name, data] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), data);
  }
  return folder;
}

const SAY = " ld de,text\n ld c,9\n call 5";
const HELLO = z80(`${SAY}\n ret\ntext: db "hello$"`);
const returning = (code) => z80(` ld de,${code}\n ld c,108\n call 5\n jp 0`);
const run = (cwd, line, input = "") => mdzos(["run", ...line.split(" ")], { cwd, input });

test.each([
  [0, 0],
  [3, 3],
  [0xff00, 1],
  [0xff02, 2],
])("the return code %i gives the status %i", async (code, status) => {
  expect((await run(folderWith({ "r.com": returning(code) }), "R")).code).toBe(status);
});

test("--strict stops at the first failure, and says what it was", async () => {
  const cwd = folderWith({ "r.com": returning(7), "hello.com": HELLO });
  expect((await run(cwd, "NONE", "R\nHELLO\n")).code).toBe(0);
  for (const [command, code, cause] of [
    ["NONE", 1, "NONE?"],
    ["TYPE Q:X", 1, "Bdos Err On Q: Select"],
    ["R", 7, "status 7"],
  ]) {
    const result = await run(cwd, `--strict ${command}`, "HELLO\n");
    expect(result).toMatchObject({ code, stderr: expect.stringContaining(cause) });
    expect(result.stdout).not.toContain("hello");
  }
});

test("--timeout fails a hang, and the files still come back", async () => {
  const cwd = folderWith({ "spin.com": z80("spin: inc hl\n jr spin") });
  const result = await run(cwd, "--timeout 4 SAVE 1 KEPT.BIN", "SPIN\n");
  expect(result).toMatchObject({ code: 124, stderr: expect.stringContaining("after 4 s") });
  expect(readdirSync(cwd)).toContain("KEPT.BIN");
});

test("--quiet prints the programs' own output, and a program may be given as its file", async () => {
  const cwd = folderWith({ "hello.com": HELLO, "bin/other.com": HELLO });
  expect(await run(cwd, "--quiet hello.com")).toEqual({ code: 0, stdout: "hello", stderr: "" });
  expect(await run(cwd, "--quiet bin/other.com", "NONE\nHELLO\n")).toMatchObject({
    stdout: "hellohello",
    stderr: expect.stringContaining("NONE?"),
  });
});

test("further drives are on the search path, and take their files back", async () => {
  const cwd = folderWith({ "work/a.txt": "a\n", "tools/hello.com": HELLO, "more/b.txt": "bee\n" });
  const line = "--dir more --dir work --drive g=tools --lower HELLO";
  const { stdout, stderr } = await run(cwd, line, "TYPE B.TXT\nPIP G:NEW.TXT=A.TXT\n");
  expect(stdout).toMatch(/hello.*bee/s);
  expect(stderr).toContain("more is drive B:");
  expect(readdirSync(join(cwd, "tools"))).toEqual(["hello.com", "new.txt"]);
  expect((await run(cwd, "--drive E=tools DIR")).stderr).toContain("one of A B C D F G");
});

test("RunCPM's folders are drives and user areas", async () => {
  const cwd = folderWith({ "A/0/HELLO.COM": HELLO, "B/3/X.TXT": "three\n", "H/0/Y": "" });
  const { stdout, stderr } = await run(cwd, "HELLO", "B:\nUSER 3\nTYPE X.TXT\nUSER 10\nSAVE 1 Z\n");
  expect(stdout).toMatch(/hello.*three/s);
  expect(stderr).toContain("no drive H");
  expect(readdirSync(join(cwd, "B/A"))).toEqual(["Z"]);
});

test("names and user areas come back so that the next run finds them", async () => {
  const withOddName = (call) =>
    z80(` ld de,fcb\n ld c,${call}\n call 5\n inc a\n ret z\n${SAY}\n ret
text: db "there$"\nfcb: db 0,"my a/b  bas"\n ds 24,0`);
  const cwd = folderWith({ "make.com": withOddName(22), "open.com": withOddName(15) });
  await run(cwd, "MAKE", "USER 4\nSAVE 1 FOUR\n");
  expect(readdirSync(cwd)).toContain("MY_A_B.BAS");
  expect((await run(cwd, "OPEN", "USER 4\nDIR\n")).stdout).toMatch(/there.*A: FOUR/s);
});

test("a file that the host changes during the run is not overwritten", async () => {
  const cwd = folderWith({ "a.txt": "old\n", "b.txt": "the program's\n" });
  const { child, ended, untilPrinted } = startMdzos(["run", "--strict"], { cwd });
  await untilPrinted(/A>/);
  writeFileSync(join(cwd, "a.txt"), "edited meanwhile\n");
  child.stdin.end("PIP A.TXT=B.TXT\n");
  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining("a.txt.1") });
  expect(readFileSync(join(cwd, "a.txt"), "utf8")).toBe("edited meanwhile\n");
  expect(readFileSync(join(cwd, "a.txt.1"), "utf8")).toContain("the program's");
});

const hiTech = softwarePath("agn453/HI-TECH-Z80-C", "dist");
const MAKE = findProgram("make");

test.skipIf(!hiTech || !MAKE)(
  "a Makefile builds with HI-TECH C from another folder, and fails when the source is wrong",
  { timeout: 120_000 },
  async () => {
    const command = `"${process.execPath}" "${MDZOS}" run --strict --quiet --lower`;
    const cwd = folderWith({
      Makefile: `test: hello.com\n\t${command} $< </dev/null\n%.com: %.c\n\t${command} --drive "B=${hiTech}" C309 $< </dev/null\n`,
      "hello.c": '#include <stdio.h>\nmain() { printf("%d\\n", 6 * 7); return 0; }\n',
      "wrong.c": "main() { return missing +; }\n",
    });
    const make = (target) => promisify(execFile)(MAKE!, ["-s", target], { cwd });
    expect((await make("test")).stdout).toContain("42");
    await expect(make("wrong.com")).rejects.toMatchObject({ code: 2 });
    expect(readdirSync(cwd)).toEqual(["Makefile", "hello.c", "hello.com", "wrong.c"]);
  },
);
