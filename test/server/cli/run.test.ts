import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mdzos, startMdzos } from "../../support/command-line.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { z80 } from "../../support/test-system.ts";

function folderWith(files) {
  const folder = temporaryFolder();
  Object.entries(files).forEach(([name, data]) => writeFileSync(join(folder, name), data));
  return folder;
}

// Polls for keys, and shows each as the next letter of the alphabet.
const NEXT_LETTER = z80(`
poll:   ld c,6
        ld e,0FFh
        call 5
        or a
        jr z,poll
        inc a
        ld e,a
        ld c,6
        call 5
        jr poll`);

test("types the command and then its input, and ends when the guest waits again", async () => {
  const dir = folderWith({ "next.com": NEXT_LETTER });
  const { code, stdout, stderr } = await mdzos(["run", "--dir", dir, "next"], { input: "HAL" });
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/^A>next[\r\n]+IBM$/);
});

test.each(["DIR\nTYPE A.TXT\n", "\uFEFFDIR\r\nTYPE A.TXT\r\n"])(
  "the drive has the folder's files alone, with input %j",
  async (input) => {
    const { stdout } = await mdzos(["run"], {
      cwd: folderWith({ "a.txt": "one\ntwo\n", ".hidden": "" }),
      input,
    });
    expect(stdout.replace(/\r+/g, "")).toBe("A>DIR\nA: A        TXT\nA>TYPE A.TXT\none\ntwo\n\nA>");
  },
);

test("new and changed files come back, and the rest are left alone", async () => {
  const dir = folderWith({
    "kept.txt": "kept\n",
    "changed.txt": "old\n",
    "erased.txt": "still here\n",
  });
  await mdzos(["run", "--dir", dir], {
    input: "PIP NEW.TXT=KEPT.TXT\nPIP CHANGED.TXT=KEPT.TXT\nERA ERASED.TXT\n",
  });
  const contents = readdirSync(dir).map((name) => [
    name,
    readFileSync(join(dir, name), "latin1").replace(/\x1a+$/, ""),
  ]);
  expect(Object.fromEntries(contents)).toEqual({
    "NEW.TXT": "kept\r\n",
    "changed.txt": "kept\r\n",
    "erased.txt": "still here\n",
    "kept.txt": "kept\n",
  });
});

test("two names that come to the same are reported", async () => {
  const { stderr } = await mdzos(["run"], {
    cwd: folderWith({ "chapter-10.txt": "ten", "chapter-11.txt": "eleven" }),
  });
  expect(stderr).toMatch(/chapter-11\.txt is left out: .* exists already/);
});

test("an endless program is interrupted, and what it saved is kept", async () => {
  const dir = folderWith({ "loop.com": z80("here: jr here") });
  const running = startMdzos(["run", "--dir", dir, "SAVE", "1", "PAGE.BIN"]);
  running.child.stdin.write("LOOP\n");
  await running.untilPrinted(/LOOP/);
  running.child.kill("SIGINT");
  expect((await running.ended).code).toBe(130);
  expect(readFileSync(join(dir, "PAGE.BIN"))).toHaveLength(256);
});

test("under MicroDoZ a file's ending gives its type", async () => {
  const cwd = folderWith({ "prog.com": z80(" ret"), "data.bin": new Uint8Array(3) });
  const { stdout } = await mdzos(["run", "--os", "microdoz", "LI"], { cwd });
  expect(stdout).toMatch(/PROG +\d+ +2 D +1 0100/);
  expect(stdout).toMatch(/DATA\.BIN +\d+ +2 D +0/);
});

test("a missing folder is one clear line", async () => {
  expect(await mdzos(["run", "--dir", "absent"])).toEqual({
    code: 1,
    stdout: "",
    stderr: "mdzos: absent: no such file or directory.\n",
  });
});

test("a program that halts is reported, and what was saved is kept", async () => {
  const dir = folderWith({ "stop.com": z80(" di\n halt") });
  const { code, stderr } = await mdzos(["run", "--dir", dir], { input: "SAVE 1 PAGE.BIN\nSTOP\n" });
  expect([code, stderr]).toEqual([1, "mdzos: The program has halted, and cannot go on.\n"]);
  expect(readFileSync(join(dir, "PAGE.BIN"))).toHaveLength(256);
});

test("MULTIDOS has the folder as drive 0, and text comes back with its own line ends", async () => {
  const dir = folderWith({ "a.txt": "one\r\n", "b.txt": "two\n" });
  const input = "APPEND B/TXT A/TXT\n0\nPRINT A/TXT\nBUILD JOB\nDIR\n";
  const { code, stdout } = await mdzos(
    ["run", "--os", "multidos", "--model", "ESOTERIC", "--dir", dir, "LIST A/TXT"],
    { input },
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(/^ESOTERIC\r?\nLIST A\/TXT\r?\none\r?\n[^]*A\/TXT +B\/TXT/);
  const textOf = (name) => readFileSync(join(dir, name), "latin1");
  expect(["a.txt", "JOB.IDO", "printout.prn"].map(textOf)).toEqual([
    "one\r\ntwo\r\n",
    "DIR\n",
    "one\r\ntwo\r\n",
  ]);
});
