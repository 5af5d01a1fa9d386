import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { textOf } from "#protocol";
import { runNow } from "#task";
import {
  atPrompt,
  contentsOf,
  entriesOf,
  namesOn,
  putFile,
  reply,
  volumeOf,
} from "../../../support/microdoz.ts";
import { printedTexts } from "../../../support/printing.ts";
import { openTerminal, startSystem, z80 } from "../../../support/test-system.ts";

const HOME = "ALICE-M";
const firstWords = (lines: string[]) => lines.map((line) => line.split(" ")[0]);
const printing = (text: string) => z80(` ld hl,text\n ld c,15\n jp 5\ntext: db "${text}",0`);

describe("the boot", () => {
  test("shows the PROM's asterisk, the sign-on and the prompt, and sets up page zero", async () => {
    const { terminal } = await atPrompt();
    expect(terminal.output).toBe("\r\n*\r\nMICRODOZ FOR MDZOS\r\n1>");
    expect([...terminal.memory.read(0, 8)]).toEqual([0xc3, 0, 0xdc, 0, 1, 0xc3, 6, 0xdc]);
  });

  test("greets the user with WELCOME", async () => {
    const { terminal } = await atPrompt("alice", { turnkey: "WELCOME,5" });
    expect(terminal.output).toMatch(/alice.*slave 1.*1 ALICE-M.*2 SHARED.*HELP.*EXIT.*1>$/s);
    expect((await reply(terminal, "help")).length).toBeLessThan(23);
  });

  test("falls back to the lowest drive that is assigned", async () => {
    const none = { cpm: 0, microdoz: 0 };
    const { terminal } = await atPrompt("alice", { homeSectors: none, sharedSectors: none });
    expect(terminal.output).toMatch(/4>$/);
  });

  test("tells of a broken turnkey, and prompts", async () => {
    const { terminal } = await atPrompt("alice", { turnkey: "NOSUCH,5\\DD 2" });
    expect(terminal.output).toMatch(/NO COMMAND OR PROGRAM NOSUCH.*1>$/s);
  });
});

describe("LI", () => {
  test("lays out the manual's sample directory (§2.1)", async () => {
    const { terminal } = await atPrompt();
    await terminal.type("CR MICRODOZ 20\\CR M2D00M 10\\TY M2D00M 1 2D00\\CR TEST 2\\TY TEST 2");
    await terminal.type("RO TEST:SS TEST:cr bazic 54:ty bazic 1 100");
    expect(await reply(terminal, "LI")).toEqual([
      "MICRODOZ      4      20 D   0                 AF  0",
      "M2D00M       14      10 D   1 2D00            AF  0",
      "TEST         19       2 D   2      R/O SYSTEM AF  0",
      "BAZIC        20      54 D   1 0100            AF  0",
    ]);
    terminal.memory.writeByte(0xe803, 1);
    expect(firstWords(await reply(terminal, "LI"))).not.toContain("TEST");
  });

  test("takes the manual's drives, devices and wild cards", async () => {
    const { system, terminal } = await atPrompt("alice");
    await terminal.type("CR FOX 2\\CR FOXES 2\\CR OX 2\\CR TAJ,2 2\\CR TAB,2 2");
    const listed = async (line: string) => firstWords(await reply(terminal, line)).join();
    expect(await listed("LI \\LI 2")).toBe("FOX,FOXES,OX,TAJ,TAB");
    expect(await listed("LI,**X")).toBe("FOX,FOXES");
    expect(await listed("LI #2")).toBe("FOX,FOXES,OX");
    expect(await listed("LI #2 2")).toBe("TAJ,TAB");
    expect(await listed("LI#2 2,**J")).toBe("TAJ");
    expect(await listed("li #1,o")).toBe("");
    expect(
      (await printedTexts(system, 1)).map((job) => job.match(/^\w+/gm)!.join()).sort(),
    ).toEqual(["FOX,FOXES,OX", "OX", "TAJ", "TAJ,TAB"]);
  });

  test("stops after each page, as the configure block says", async () => {
    const { terminal } = await atPrompt();
    await terminal.type("CR A 0\\CR B 0\\CR C 0\\CR D 0\\CR E 0");
    terminal.memory.writeByte(0xe800, 3);
    expect(await terminal.type("LI")).toMatch(/\nA .*\r\nB .*\r\nPRESS RETURN TO CONTINUE$/);
    expect(await terminal.press("\r")).toMatch(/\nC .*\r\nD .*\r\nPRESS RETURN TO CONTINUE$/);
    expect(await terminal.press("\x03")).toBe("\r\n1>");
  });
});

describe("files", () => {
  test("CR takes an address and a density", async () => {
    const { system, terminal } = await atPrompt();
    await terminal.type("CR ODD 3\\CR FAR,1 4,100\\CR THIN 3 S");
    expect(entriesOf(system, HOME)).toMatchObject([
      { name: "ODD", address: 4, sectors: 2, doubleDensity: true },
      { name: "FAR", address: 100, sectors: 2 },
      { name: "THIN", address: 102, sectors: 3, doubleDensity: false },
    ]);
  });

  test.each(["D", "S"])("SF and LF carry a file of density %s, and no more", async (density) => {
    const { terminal } = await atPrompt();
    const data = Uint8Array.from({ length: 1024 }, (_, index) => index % 251);
    terminal.memory.write(0x4000, data);
    await terminal.type(`CR F 4 ${density}\\SF F 4000\\LF F,1 5000`);
    expect(terminal.memory.read(0x5000, 1025)).toEqual(Uint8Array.of(...data, 0));
  });

  test("WR and RD count blocks, and leave the other half of a sector", async () => {
    const { system, terminal } = await atPrompt();
    terminal.memory.fill(0x4000, 1024, 0x55);
    await terminal.type("WR 50,2 4000 3\\RD 51,2 6000 1");
    expect(textOf(runNow(volumeOf(system, "SHARED").read(50, 2)))).toBe(
      "U".repeat(768) + " ".repeat(256),
    );
    expect(textOf(terminal.memory.read(0x6000, 257))).toBe(`${"U".repeat(256)}\0`);
  });

  test("RE takes the new name first, and DE leaves the data", async () => {
    const { system, terminal } = await atPrompt();
    putFile(system, "SHARED", "old", Uint8Array.of(7));
    await terminal.type("RE NEW OLD,2");
    expect(namesOn(system, "SHARED")).toEqual(["NEW"]);
    await terminal.type("DE NEW,2\\CR BACK,2 2");
    expect(contentsOf(system, "SHARED", "BACK")[0]).toBe(7);
  });

  test("a wild card stands for every file that fits, and DE asks first", async () => {
    const { system, terminal } = await atPrompt();
    await terminal.type("CR T1 2\\CR T2 2\\CR KEEP 2\\RO T*");
    expect(await reply(terminal, "DE *")).toEqual(["T1 IS READ ONLY"]);
    expect(await terminal.type("WE T*\\DE T*")).toMatch(/DELETE 2 FILES \(Y\/N\)\? $/);
    await terminal.type("N");
    expect(namesOn(system, HOME)).toHaveLength(3);
    await terminal.type("DE T*\ry");
    expect(namesOn(system, HOME)).toEqual(["KEEP"]);
  });

  test("a system file can only be run", async () => {
    const { system, terminal } = await atPrompt();
    putFile(system, HOME, "P", printing("RAN"), 0x100);
    await terminal.type("SS P");
    for (const line of ["LF P 100", "SF P 100", "TY P 0", "DE P", "RE Q P"]) {
      expect(await reply(terminal, line)).toEqual(["P IS A SYSTEM FILE"]);
    }
    expect(await reply(terminal, "P")).toContain("RAN");
    expect(await reply(terminal, "NS P\\DE P\\LI")).toEqual([]);
  });

  test("an attribute field locks a file as §2.16 describes", async () => {
    const { system, terminal: alice } = await atPrompt();
    const bob = await openTerminal(system, "bob");
    await alice.type("DD 2\\CR LEDGER 2\\AF 33\\RE LEDGER LEDGER\\RO LEDGER");
    const name = runNow(volumeOf(system, "SHARED").read(0, 1)).subarray(0, 8);
    expect([...name].map((letter) => letter >> 7)).toEqual([1, 0, 1, 0, 0, 0, 0, 1]);
    expect(await reply(bob, "AF 2\\LI 2\\LF LEDGER,2 100")).toEqual([
      "THERE IS NO FILE LEDGER ON DRIVE 2",
    ]);
    await alice.type("WE LEDGER\\AF 0\\RE LEDGER LEDGER");
    expect(firstWords(await reply(bob, "LI 2"))).toEqual(["LEDGER"]);
  });

  test("the directory fills up at 128 files", async () => {
    const { system, terminal } = await atPrompt();
    const lines = Array.from({ length: 129 }, (_, index) => `CR F${index} 0`);
    expect(await terminal.type(lines.join("\r"))).toMatch(
      /CR F127 0\r\n1>CR F128 0\r\nTHE DIRECTORY IS FULL/,
    );
    expect(namesOn(system, HOME)).toHaveLength(128);
  });
});

describe("GO", () => {
  test("runs a program in the manual's three ways (§2.6), and then the rest of the line", async () => {
    const { system, terminal } = await atPrompt();
    putFile(system, "SHARED", "BASIC", printing("RAN"), 0x100);
    expect(await terminal.type("GO BASIC,2\\DD 2\\BASIC\\GO BASIC\\GOBASIC")).toMatch(
      /\r\nRANRANRANRAN\r\nMICRODOZ.*\r\n2>$/,
    );
  });

  test("prefers a program to a command that its name starts with", async () => {
    const { system, terminal } = await atPrompt();
    putFile(system, HOME, "MO", Uint8Array.of(1));
    putFile(system, HOME, "DEMO", printing("RAN"), 0x100);
    expect(await reply(terminal, "demo")).toContain("RAN");
    expect(namesOn(system, HOME)).toContain("MO");
  });

  test("gives a program its arguments in HL, and a stack with 0000 on it", async () => {
    const { system, terminal } = await atPrompt();
    putFile(
      system,
      HOME,
      "P",
      z80(" ld (200h),hl\n ld (202h),sp\n pop hl\n ld (204h),hl\n jp (hl)"),
      0x100,
    );
    await terminal.type("DD 1\\P,1 some text");
    const { memory } = terminal;
    expect(textOf(memory.read(memory.readWord(0x200), 11))).toBe(" some text\r");
    expect([memory.readWord(0x202), memory.readWord(0x204)]).toEqual([0xdbfe, 0]);
  });
});

describe("IN", () => {
  test("erases a hard disk segment only when the flag at F029H allows it", async () => {
    const { system, terminal } = await atPrompt();
    await terminal.type("CR A 2");
    expect((await reply(terminal, "IN"))[0]).toContain("F029");
    expect(namesOn(system, HOME)).toEqual(["A"]);
    terminal.memory.writeByte(0xf029, 1);
    expect(await reply(terminal, "IN 1 D,E5\\LI")).toEqual([]);
    expect(new Set(runNow(volumeOf(system, HOME).read(0, 1024)))).toEqual(new Set([0xe5]));
  });

  test("keeps SYSTEM from everyone, and a segment in use from all but operators", async () => {
    const { system, terminal: alice } = await atPrompt();
    const operator = await openTerminal(system);
    alice.memory.writeByte(0xf029, 1);
    operator.memory.writeByte(0xf029, 1);
    expect((await reply(alice, "IN 2"))[0]).toContain("NEEDS AN OPERATOR");
    for (const line of ["IN 5", "DE SEGMENT,5", "DE SEG*,5", "RE X SEGMENT,5"]) {
      expect((await reply(operator, line))[0]).toContain("RECORD OF EVERY SEGMENT");
    }
  });
});

test("OD, ID and CL follow the I/O byte and the configure block", async () => {
  const { terminal } = await atPrompt();
  expect(await terminal.type("OD 0\\ID 7\\CL")).toMatch(/\r\n\x1a1>$/);
  expect(terminal.memory.readByte(3)).toBe(0x70);
});

test("Control-C gets back from an input device at which nobody types", async () => {
  const { terminal } = await atPrompt();
  expect(await terminal.press("ID 5\r\x03")).toMatch(/DEVICE NOT READY.*1>$/s);
  expect(terminal.memory.readByte(3)).toBe(0);
});

describe("a bad command", () => {
  const CASES = [
    ["LI 8", "DRIVE MUST BE 1 TO 7"],
    ["LI 3", "DRIVE 3 IS NOT ASSIGNED"],
    ["LI #8", "DEVICE MUST BE 0 TO 7"],
    ["CR", "FILE NAME IS MISSING"],
    ["CR B", "SIZE IS MISSING"],
    ["CR A 2", "A EXISTS ALREADY"],
    ["CR NINECHARS 2", "TOO LONG"],
    ["CR B* 2", "A NEW NAME"],
    ["CR B 9999", "ROOM FOR ONLY 2036 BLOCKS"],
    ["CR B 2,3", "IN THE DIRECTORY"],
    ["CR B 2 Q", '"Q" IS NOT UNDERSTOOD'],
    ["CR B,5 2", "ONLY AN OPERATOR"],
    ["TY A 64", "TYPE MUST BE 0 TO 63"],
    ["TY A 1", "GO ADDRESS IS MISSING"],
    ["RE Z A", "Z EXISTS ALREADY"],
    ["DE B", "NO FILE B ON DRIVE 1"],
    ["DE A Z", "NOT UNDERSTOOD"],
    ["DELETE A", "NO COMMAND OR PROGRAM DELETE"],
    ["RENAME A", "NO COMMAND OR PROGRAM RENAME"],
    ["IND", "NO COMMAND OR PROGRAM IND"],
    ["SF Z 100", "Z IS READ ONLY"],
    ["SF A FF00", "PAST FFFF"],
    ["LF A DB00", "OVERWRITE THE SYSTEM"],
    ["LF A 0", "OVERWRITE THE SYSTEM"],
    ["LF A 10000", "MUST BE HEX"],
    ["WR 1023 100 4", "ENDS AT DISK ADDRESS 1023"],
    ["RD 0 F000 2", "OVERWRITE THE SYSTEM"],
    ["GO A", "GO NEEDS TYPE 1"],
    ["Z19", "IS AN OVERLAY"],
    ["SLVEXEC", "DOES NOT FIT"],
    ["JP XYZ", "MUST BE HEX"],
    ["AF 64", "0 TO 63"],
    ["DD 0\\DE A", "1 TO 7"],
    [`DE A${" ".repeat(130)}X`, "AT MOST 126"],
  ];

  test("names its cause and changes nothing", async () => {
    const { system, terminal } = await atPrompt();
    terminal.memory.writeByte(0xf029, 1);
    await terminal.type("CR A 2\\CR Z 2\\RO Z");
    const state = () =>
      textOf([...runNow(volumeOf(system, HOME).read(0, 8)), ...terminal.memory.read(0, 0xea00)]);
    const before = state();
    for (const [line, cause] of CASES) {
      expect(await reply(terminal, line), line).toEqual([expect.stringContaining(cause)]);
    }
    expect(state() === before).toBe(true);
  });

  test("of any spelling leaves the user at the prompt", async () => {
    const terminal = await openTerminal(startSystem(), "alice");
    const command = fc.constantFrom(
      ..."LI IN RD WR LF SF CR TY RE RO WE SS NS AF CL XX".split(" "),
      "",
    );
    const piece = fc.constantFrom(" ", ",", "#", "*", "A", "S", "1", "2", "70000", "100", "-1");
    await fc.assert(
      fc.asyncProperty(command, fc.array(piece, { maxLength: 7 }), async (name, pieces) => {
        expect(await terminal.type(name + pieces.join(""))).toMatch(/1>$/);
      }),
      { numRuns: 300 },
    );
  });
});
