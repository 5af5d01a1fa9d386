// Telling a program that waits for a key from one that works as it polls, by what a script sees.
import { describe, expect, onTestFinished, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import { nodeTimers } from "#slave-client/hosts/node/timers";
import { Slave } from "#slave-client/slave";
import { startMultidos } from "../../support/multidos.ts";
import { openTerminal, startSystem } from "../../support/test-system.ts";
import { openBazic } from "../servants/bazic/bazic-terminal.ts";
import { software, startCpm } from "../servants/cpm/cpm-terminal.ts";

const MBASIC = software("davidly/cpm_compilers", "Microsoft BASIC-80 v521/MBASIC.COM");
const TURBO = ["TURBO.COM", "TURBO.MSG", "TURBO.OVR"].map((name) => [
  name,
  software("skx/cpm-dist", `P/${name}`),
]);

const ROUTINES = `
status: ld c,11
        jr bdos
read:   ld e,0FFh
        ld c,6
        jr bdos
show:   ld e,a
        ld c,2
bdos:   push hl
        call 5
        pop hl
        or a
        ret
count:  ds 4,0`;

/** Runs it, with the lines pasted behind the command. */
async function script(source: string, ...lines: string[]) {
  const { terminal } = await startCpm({
    "P.COM": ` ld sp,8000h\n${source.replaceAll(" / ", "\n ")}\n${ROUTINES}`,
  });
  return terminal.type(["P", ...lines].join("\r"));
}

async function mbasic() {
  const { terminal } = await startCpm({ "MBASIC.COM": MBASIC });
  await terminal.type("MBASIC");
  return terminal;
}

async function superbasic() {
  const { terminal } = await startMultidos();
  await terminal.type("BASIC");
  terminal.slave.setSpeed("full");
  return terminal;
}

describe.for([
  { name: "MBASIC", open: mbasic, isMissing: !MBASIC, rounds: 5000 },
  { name: "SUPERBASIC", open: superbasic, isMissing: false, rounds: 5000 },
])("$name", ({ open, isMissing, rounds }) => {
  const it = test.skipIf(isMissing);
  const END = '90 PRINT "TOTAL";T:END\r99 PRINT "STOPPED"\rRUN\rPRINT 6*7';

  it.for([
    ["FOR", `10 FOR I=1 TO ${rounds}:IF INKEY$<>"" THEN 99\r20 T=T+1:NEXT`],
    [
      "nested FORs",
      `10 FOR J=${rounds / 50} TO 1 STEP -1:FOR I=1 TO 50:GOSUB 95:NEXT I,J\r95 IF INKEY$="" THEN T=T+1:RETURN`,
    ],
    ["GOTO", `10 T=T+1:IF INKEY$<>"" THEN 99\r20 IF T<${rounds} THEN 10`],
  ])("a %s loop that polls runs to its end, and is not typed at", async ([, program]) => {
    const terminal = await open();
    expect(await terminal.type(`${program}\r${END}`)).toMatch(
      new RegExp(`TOTAL ${rounds} [^]* 42 `),
    );
  });

  it("a FOR loop is at work even in a program that is known to stir as it waits", async () => {
    const terminal = await open();
    const program = `10 X=RND(1):N=N+1:IF INKEY$="" THEN 10
20 PRINT "GO":FOR I=1 TO ${rounds}:A$=INKEY$:T=T+1:NEXT
30 PRINT "TOTAL";T`.replaceAll("\n", "\r");
    expect(await terminal.type(`${program}\rRUN\r`)).toContain(`TOTAL ${rounds}`);
  });

  it.for([
    ["a plain wait", '10 A$=INKEY$:IF A$="" THEN 10'],
    ["a blinking cursor", '10 PRINT ".";:FOR I=1 TO 200:A$=INKEY$:IF A$="" THEN NEXT:GOTO 10'],
    ["a row of dots", '10 PRINT ".";:A$=INKEY$:IF A$="" THEN 10'],
  ])(
    "%s gets its key",
    async ([, program]) => {
      const terminal = await open();
      expect(await terminal.type(`${program}\r20 PRINT "GOT ";A$\rRUN\rK`)).toContain("GOT K");
    },
    30_000,
  );
});

test.for([
  ["FOR", "10 FOR I=1 TO 5000\\IF INSTAT(0) THEN STOP\n15 T=T+1\\NEXT"],
  ["GOTO", "10 T=T+1\\IF INSTAT(0) THEN STOP\n15 IF T<5000 THEN 10"],
])("baZic's %s loop that polls runs to its end, and is not typed at", async ([, program]) => {
  const terminal = await openBazic();
  terminal.put("TEST", `${program}\n20 PRINT "TOTAL",T`);
  expect(await terminal.type("CHAIN TEST\rPRINT 6*7")).toMatch(/TOTAL 5000[^]* 42/);
});

describe("machine code", () => {
  test("a counted loop is not taken for waiting", async () => {
    const source = `ld hl,0\nagain: call status / jp nz,0 / dec hl / ld a,h / or l / jr nz,again / ld a,'!' / call show / jp 0`;
    expect(await script(` ${source}`)).toMatch(/!\s+A>$/);
  });

  test.for([
    ["40,000 polls", 40_000, ""],
    ["40,000 polls, and a count of the dots", 40_000, "ld hl,(count) / inc hl / ld (count),hl"],
    ["100 polls", 100, ""],
    ["one poll", 1, ""],
  ])("a wait with %s between dots gets its key", async ([, polls, counting]) => {
    const source = `dot: ld a,'.' / call show / ${counting} / ld hl,${polls}
again:  call status / jr nz,key / dec hl / ld a,h / or l / jr nz,again / jr dot
key:    call read / call show / jp 0`;
    expect(await script(source, "K")).toMatch(/\.K/);
  });

  test.for([
    ["once", ""],
    ["twice", "call drop"],
  ])("an echo that drops a waiting key %s loses nothing that is pasted", async ([, more]) => {
    const source = `wait: call status / jr z,wait / call read / cp 13 / jp z,0
        ld l,a / call drop / ${more} / ld a,l / call show / call drop / jr wait
drop:   call status / ret z / jp read`;
    expect(await script(source, "TEST.TXT")).toContain("TEST.TXT");
  });

  test("a typed key is not held up behind a pasted line", async () => {
    const { terminal } = await startCpm({
      "P.COM": ` ld c,1\n call 5\nagain: ld a,'.'\n call show\n ld hl,(count)\n inc hl\n ld (count),hl\n call status\n jr z,again\n jp 0\n${ROUTINES}`,
    });
    terminal.slave.paste(bytesOf("P\rAB"));
    await terminal.untilShown("A...");
    expect(await terminal.press("C")).toMatch(/A>BC$/);
  });
});

test.skipIf(TURBO.some(([, data]) => !data))(
  "Turbo Pascal's programs get every pasted key, and finish their loops",
  async () => {
    const source = `var c: char; s: string[20]; i: integer; t: real;
begin
  s := '';
  repeat
    repeat until keypressed;
    read(kbd, c);
    if c <> #13 then begin s := s + c; write(c) end
  until c = #13;
  writeln; writeln('<', s, '>');
  t := 0;
  for i := 1 to 30000 do if not keypressed then t := t + 1;
  writeln('TOTAL ', t:5:0)
end.
`.replaceAll("\n", "\r\n");
    const { terminal } = await startCpm({
      ...Object.fromEntries(TURBO),
      "ED.PAS": `${source}\x1a`,
    });
    const shown = await terminal.type(
      ["TURBO", "Y", "OCQ", "CED", "Q", "ED", "TEST.TXT"].join("\r"),
    );
    expect(shown).toMatch(/<TEST\.TXT>\s+TOTAL 30000/);
  },
);

test("LI does not pause for a host that has no viewer", async () => {
  const system = startSystem({ turnkey: "LI 5" });
  let shown = "";
  const slave = new Slave(
    {
      ...nodeTimers,
      hasViewer: false,
      display: (bytes) => (shown += textOf(bytes)),
      statusChanged() {},
    },
    connectInProcess(system, system.operator),
  );
  onTestFinished(() => slave.dispose());
  await expect.poll(() => slave.status.isWaitingForKey, { timeout: 10_000 }).toBe(true);
  expect(shown.split("\n").length).toBeGreaterThan(30);
  expect(shown).not.toContain("PRESS RETURN");
});

test("LI's pause leaves a pasted command for the prompt, and takes a pasted Return", async () => {
  const terminal = await openTerminal(startSystem());
  await terminal.type("CR A 0\\CR B 0\\CR C 0\\CR D 0\\CR E 0");
  terminal.memory.writeByte(0xe800, 3);
  expect(await terminal.type("LI\rDE A")).toMatch(/\nE .*\r\n1>DE A\r\n1>$/);
  expect(await terminal.type("LI\r")).toMatch(/\nE .*\r\n1>$/);
});

test("the status tells a servant's prompt from a program", async () => {
  const { terminal } = await startMultidos();
  const running = [terminal.slave.status.isRunningProgram];
  for (const line of ["BASIC", 'CMD"S"', "EXIT", "BAZIC08,5", "BYE"]) {
    await terminal.type(line);
    running.push(terminal.slave.status.isRunningProgram);
  }
  expect(running).toEqual([false, true, false, false, true, false]);
});
