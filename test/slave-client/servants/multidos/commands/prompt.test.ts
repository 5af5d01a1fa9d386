import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { connectInProcess } from "#server/system/in-process-channel";
import { readArguments } from "#slave-client/servants/multidos/dos/arguments";
import { CommandError } from "#slave-client/servants/multidos/dos/errors";
import { MODEL_NAMES } from "#slave-client/servants/trs80/models";
import { startMultidos, startMultidosSystem } from "#test/support/multidos";
import { countingRoundTrips } from "#test/support/round-trips";
import { accountOf, startSystem, TestTerminal } from "#test/support/test-system";
import { openDesk, openScreen, programOf } from "./desk.ts";

const saying = (at, text: string) => programOf(`ld hl,text / jp ${at.VOD}\ntext: db "${text}",13`);

describe("the prompt", () => {
  test("takes any case and several commands, and an error ends the line", async () => {
    const { run, put, names } = await openDesk();
    put("KEEP", "x");
    expect(await run("date 11/08/84,Date, topmem")).toBe("11/08/84\nFFFFH, 65535");
    expect(await run("LIST NONE,KILL KEEP")).toBe("File not in directory.");
    expect(names()).toContain("KEEP");
  });

  test("ENTER repeats the last command, until BREAK or RESET", async () => {
    const { run, terminal } = await openDesk();
    await run("TOPMEM");
    expect(await run("")).toBe("FFFFH, 65535");
    await terminal.press("\x03");
    expect(await run("")).toBe("");
    expect(await run("TOPMEM BFFFH", "RESET,DIR 1")).not.toContain("TRS80");
    expect(await run("")).toBe("");
    expect(await run("TOPMEM")).toBe("FFFFH, 65535");
  });

  test("a typed digit lists its drive at once, and a pasted one lists it once", async () => {
    const { run, terminal } = await openDesk();
    expect(await terminal.press("1")).toMatch(/^1 TRS80 /);
    expect(await run("0")).toMatch(/^0 ALICE-T [^\n]*$/);
  });

  test("adds /CMD unless there is a slash, and searches the drives in order", async () => {
    const { run, put, shared, at } = await openDesk();
    put("PROG.CMD", saying(at, "HOME"));
    shared.put("PROG.CMD", saying(at, "SHARED"));
    shared.put("PROG", saying(at, "BARE"));
    shared.put("TIME.RAM", saying(at, "RAM"));
    put("TEXT.CMD", "Not a program");
    expect(await run("prog,PROG:1,PROG/,TIME/RAM")).toBe("HOME\nSHARED\nBARE\nRAM");
    for (const [line, error] of [
      ["NONE", "Program not found."],
      ["PROG:2", "Drive not available."],
      ["PROG:8", "Improper drive number specified."],
      ["TOOLONGNAME", "Improper file name."],
      ["?", "Improper file name."],
      ["TEXT", "Load file format error."],
    ]) {
      expect(await run(line)).toBe(error);
    }
  });

  test("a program that is only executable runs, and can be neither loaded nor listed", async () => {
    const { run, put, at } = await openDesk();
    put("GAME.CMD", saying(at, "PLAYING"));
    await run("ATTRIB GAME/CMD (U=MINE,P=EXEC)");
    expect(await run("GAME")).toBe("PLAYING");
    expect(await run("LOAD GAME")).toBe("Access attempted to protected file.");
    expect(await run("LIST GAME/CMD")).toBe("Access attempted to protected file.");
    expect(await run("LOAD GAME/CMD.MINE")).toBe("");
  });

  test("SM0 can keep a command's case", async () => {
    const { run, put, memory, at } = await openDesk();
    put("ECHO.CMD", programOf(`jp ${at.VOD}`));
    expect(await run('echo one "Two" three')).toBe('ONE "Two" THREE');
    memory.writeByte(at.SM0, 0x80);
    expect(await run("ECHO one")).toBe("one");
  });
});

describe.each(MODEL_NAMES)("on model %s", (model) => {
  test("a program gets its arguments, and every way out leads to the next command", async () => {
    const { run, put, at } = await openDesk(model);
    put("ECHO.CMD", programOf(`jp ${at.VOD}`));
    put("TODOS.CMD", programOf(`ld sp,9000h / jp ${at.TODOS}`));
    put("DOS.CMD", programOf(`ld sp,9000h / jp ${at.DOS}`));
    put("ABORT.CMD", programOf(`push hl / jp ${at.ABORT}`));
    expect(await run("TODOS,DOS,TODOS,ECHO   A,B")).toBe("A,B");
    expect(await run("ABORT,ECHO A")).toBe("");
  });

  test("ERROR, EXEC and SPRMT", async () => {
    const { run, put, at } = await openDesk(model);
    put(
      "ERR.CMD",
      programOf(`ld a,0C0h+27 / call ${at.ERROR} / call ${at.SPRMT} / ld a,24 / jp ${at.ERROR}`),
    );
    expect(await run("ERR,DATE")).toBe(
      "Disk space full.\nInsert SYSTEM <ENTER>\nError 24: File not in directory.",
    );
    put("INNER.CMD", programOf(`call ${at.VOD} / jp ${at.TODOS}`, 0x8000));
    put(
      "OUTER.CMD",
      programOf(`ld hl,line / call ${at.EXEC} / jp ${at.VOD}
line: db "DATE 01/02/83,INNER IN",13,"BACK",13`),
    );
    expect(await run("OUTER,DATE")).toBe("IN\nBACK\n01/02/83");
    put("CHAIN.CMD", programOf(`push hl / ld hl,line / jp ${at.EXEC}\nline: db "INNER ON",13`));
    expect(await run("CHAIN")).toBe("ON");
  });

  test("PARAM sets the words that its table names", async () => {
    const { run, put, memory, at } = await openDesk(model);
    put(
      "P.CMD",
      programOf(`ld de,table / call ${at.PARAM} / ret z / jp ${at.ERROR}
table: db "A     " / dw 9000h / db "SECOND" / dw 9002h / db "C     " / dw 9004h / db 0`),
    );
    const words = () => [0x9000, 0x9002, 0x9004].map((address) => memory.readWord(address));
    expect(await run("P (A=X'FD00',SECOND=1234,C),DATE")).toMatch(/^\d\d\/\d\d\/\d\d$/);
    expect(words()).toEqual([0xfd00, 1234, 0xffff]);
    await run('P (a=7fh, second=no, c="Hi"');
    expect([words()[0], words()[1], memory.readByte(words()[2] + 1)]).toEqual([0x7f, 0, 0x69]);
    expect(await run("P")).toBe("");
    for (const wrong of ["(D)", "(A=65536)", "(A=MAYBE)", "(=)"]) {
      expect(await run(`P ${wrong}`)).toBe("Error 44: Parameter error.");
    }
  });

  test("a program shows a directory above six protected lines, a page at each key", async () => {
    const { run, put, terminal, at } = await openDesk(model);
    put(
      "SHOW.CMD",
      programOf(
        `dec hl / rst 10h / jr nz,digit / rst 10h
digit:   ld c,0 / jr nc,page / sub '0' / ld c,a
page:    push bc / ld b,18h / call ${at.CAT} / pop bc / jp nz,${at.ERROR}
         and a / ret z / call ${at.KWAIT} / jr page`,
        0x5200,
      ),
    );
    for (let number = 0; number < 45; number++) {
      put(`F${number}`, "");
    }
    let shown = await run("SHOW :0");
    expect(new Set(shown.match(/\bF\d+/g)).size).toBe(model === "esoteric" ? 45 : 35);
    while (!shown.endsWith("MULTIDOS\r\n") && model !== "esoteric") {
      shown += await terminal.press(" ");
    }
    expect(new Set(shown.match(/\bF\d+/g)).size).toBe(45);
    expect(await run("SHOW 1")).toContain("TRS80");
    expect(await run("SHOW 3")).toContain("Error 8: Drive not available.");
  });
});

describe("the boot", () => {
  test("names the drives, of which a second user may write the shared one too", async () => {
    const system = startMultidosSystem();
    await startMultidos("3", system, "bob");
    const { signOn, run, terminal } = await openDesk("3", system);
    expect(signOn).toMatch(/:0 ALICE-T +1024K\r\n:1 TRS80 +512K\r\n/);
    expect(await run("DUMP X:1 (START=X'7000',END=X'7010')", "DIR :1")).toContain("X/C");
    expect(terminal.slave.status.drive).toMatchObject({ label: ":0" });
  });

  test("says so if there is no segment, and the prompt still works", async () => {
    const { signOn, terminal } = await startMultidos("3", startSystem());
    expect(signOn).toContain("No MULTIDOS segment is open to you");
    expect(await terminal.type("DIR")).toContain("Drive not available.");
  });

  test("takes few round trips", async () => {
    const system = startMultidosSystem();
    const { connect, trips } = countingRoundTrips(
      connectInProcess(system, accountOf(system, "alice")),
    );
    const terminal = new TestTerminal(connect);
    await terminal.untilWaiting();
    const before = trips();
    expect(await terminal.type("MULTIDOS,5")).toContain("ALICE-T");
    expect(trips() - before).toBeLessThanOrEqual(6);
  });

  test("BOOT changes the model, and DEAD clears memory as well", async () => {
    const { run, memory } = await openDesk();
    memory.writeByte(0x9000, 7);
    expect(await run("TOPMEM,BOOT esoteric")).toMatch(/^FFFFH, 65535\nESOTERIC for the Model 4/);
    expect(await run("BOOT 2")).toContain("the models are 1, 3, MAX80, 4, ESOTERIC");
    expect([await run("BOOT 1"), memory.readByte(0x9000)]).toEqual([
      expect.stringContaining("Model I,"),
      7,
    ]);
    expect([await run("DEAD"), memory.readByte(0x9000)]).toEqual([
      expect.stringContaining("Model I,"),
      0,
    ]);
  });

  test("AUTO shows and runs its lines, unless ENTER or a mark says otherwise", async () => {
    const { run, terminal } = await openDesk();
    await terminal.press("AUTO TOPMEM 61439\nTOPMEM\r");
    expect(await run("BOOT")).toMatch(/\nTOPMEM 61439\nTOPMEM\nEFFFH, 61439$/);
    expect(await run("AUTO ?")).toBe("TOPMEM 61439\nTOPMEM");
    expect(await run("AUTO %")).toBe("TOPMEM 61439,TOPMEM\nEFFFH, 61439");
    expect(await terminal.press("BOOT\r\r")).not.toContain("EFFFH");
    await run("AUTO !#TOPMEM,TOPMEM");
    expect(await terminal.press("BOOT\r\r")).toMatch(/leaves\.\r\n(FFFFH, 65535\r\n){2}/);
    await run("AUTO AUTO %");
    expect(await run("BOOT")).toContain("would run itself");
    await run("AUTO");
    expect(await run("BOOT")).toMatch(/leaves\.$/);
  });

  test("AUTO may choose the model, and never boots for ever", async () => {
    const { run, put, system, terminal } = await openDesk();
    await run("AUTO BOOT 4,TOPMEM", "EXIT");
    const signOns = await terminal.type("MULTIDOS,5");
    expect(signOns.match(/Model \w+|FFFFH/g)).toEqual(["Model III", "Model 4", "FFFFH"]);
    put("AGAIN.IDO", "DEAD\rBOOT\r");
    await run("AUTO DO AGAIN");
    expect((await run("BOOT 1")).match(/Model \w+/g)).toEqual(["Model I"]);

    await run("AUTO !EXIT", "EXIT");
    const operator = await startMultidos("3", system);
    await operator.terminal.type("ASSIGN 0=ALICE-T,AUTO");
    expect(await terminal.type("MULTIDOS,5")).toMatch(/\nMULTIDOS\r\n$/);
  });

  test("applies what KEYBRD, FORMS and CONFIG have saved", async () => {
    const { run, memory, at, put } = await openDesk("4");
    await run("KEYBRD (L=Y,C=X'5F')", "KEYBRD (W)", "FORMS (M=5,W=75,X)", "CONFIG :2 (P=1,WP,X)");
    expect(memory.readByte(at.WIDTH)).toBe(64);
    await run("FORMS (M=9)", "CONFIG 1(N)", "BOOT");
    expect([at.WIDTH, at.KBDCB + 6].map((address) => memory.readByte(address))).toEqual([80, 0x5f]);
    expect(memory.readByte(at.KBDCB + 5) & 0x08).toBe(0x08);
    expect(await run("FORMS")).toMatch(/\(M\) = 5\n.*\(W\) = 75/);
    expect(await run("CONFIG")).toContain(
      ":1, Physical = 1, TRS80\n:2, Physical = 1, TRS80, write protected",
    );
    put("SETTINGS.SYS", "FORMS (M=99)\rKILL X\r");
    expect(await run("BOOT")).toContain("SETTINGS/SYS, FORMS: Parameter error: M takes 0 to 31.");
  });
});

describe("DO", () => {
  test("BUILD makes and extends a file, whose lines are typed", async () => {
    const { run, terminal, text } = await openDesk();
    expect(await run("BUILD BLAST", "%Loading", "TOPMEM")).toContain("Build input");
    expect(await run("\x03")).not.toContain("Build input");
    await run("BUILD BLAST (A)", "DATE 12/25/84,DATE");
    await terminal.press("\x03");
    expect(text("BLAST/IDO")).toBe("%Loading\rTOPMEM\rDATE 12/25/84,DATE\r");
    expect(await run("DO BLAST")).toMatch(
      /^Loading\n\nMULTIDOS\nTOPMEM\nFEDDH, 65245\n[^]*\n12\/25\/84$/,
    );
    expect(await run("TOPMEM")).toBe("FFFFH, 65535");
  });

  test("files nest, feed programs, and may come from another system", async () => {
    const { run, put, at, memory } = await openDesk();
    put(
      "ASK.CMD",
      programOf(`ld a,(${at.DOING}) / ld (9000h),a / ld hl,9001h / ld b,9 / jp ${at.LINE}`),
    );
    put("OUTER.IDO", "\r\nDO INNER\r\n%After\r\n\x1a\x1a");
    put("INNER.IDO", "ASK\nanswer");
    expect(await run("DO OUTER")).toMatch(/ASK\nanswer\n[^]*After$/);
    expect([...memory.read(0x9000, 3)]).toEqual([2, 0x61, 0x6e]);
    expect([memory.readByte(at.DOING), memory.readByte(at.SM1) & 0x80]).toEqual([0, 0]);
    put("SELF.IDO", "DO SELF\rDIR\r");
    expect(await run("DO SELF")).toMatch(/nest 16 deep at most\.$/);
    expect(await run("TOPMEM")).toBe("FFFFH, 65535");
  });

  test("$ darkens the display until the file ends", async () => {
    const { terminal, put, run } = await openDesk();
    put("DARK.IDO", "$\rDATE 01/01/81,DATE\r");
    const shown = await terminal.type("DO DARK");
    expect(shown).toBe("DO DARK\r\n\r\nMULTIDOS\r\n");
    expect(await run("DATE")).toBe("01/01/81");
  });

  test("on a screen # waits for a key, and BREAK ends the file", async () => {
    const { press, put } = await openScreen();
    put("JOB.IDO", "CLS\r#INSERT DISK 77\rTOPMEM\r#\rDATE\r");
    expect(await press("DO JOB\r")).toMatch(/INSERT DISK 77$/);
    expect(await press(" ")).toMatch(/65245$/);
    expect(await press("\x03")).not.toContain("DATE");
    expect(await press("TOPMEM\r")).toContain("65535");
  });
});

describe("parameters", () => {
  test("a number reads the same in each notation", () => {
    fc.assert(
      fc.property(fc.nat(0xffff), (value) => {
        const hex = value.toString(16);
        const tail = `F (A=${value}, b=x'${hex}',C=${hex}H)`;
        const { parameters } = readArguments(tail, 1, ["A", "B", "C"]);
        expect(["A", "B", "C"].map((name) => parameters.number(name))).toEqual(
          Array(3).fill(value),
        );
      }),
    );
  });

  test("any text is read or refused with a message", () => {
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...`A1 ,()="'X`) }), (tail) => {
        try {
          const { parameters } = readArguments(tail, 2, ["A", "X"]);
          expect(parameters.number("A") ?? 0).toBeLessThanOrEqual(0xffff);
        } catch (error) {
          expect(error).toBeInstanceOf(CommandError);
        }
      }),
    );
  });
});

test("a built-in program is hidden by one on drive 0, and by no other drive's", async () => {
  const { run, put, shared } = await openDesk();
  const own = programOf("ld a,'!' / jp 33h");
  shared.put("DDT.CMD", own);
  expect(await run("DDT")).toContain("physical");
  expect(await run("DDT:1")).toBe("!");
  put("DDT.CMD", own);
  expect(await run("DDT")).toBe("!");
});
