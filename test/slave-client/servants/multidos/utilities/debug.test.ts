import { describe, expect, test } from "vitest";
import { Level, passwordHash } from "#disk-store/formats/multidos/index";
import { addressesOf } from "#slave-client/servants/trs80/entry-points";
import { MODEL_NAMES } from "#slave-client/servants/trs80/models";
import { callZ80 } from "#test/support/multidos";
import { printedTexts } from "#test/support/printing";
import { BREAK, keyFor, MINIDOS, openDesk, SHIFT_BREAK } from "./desk.ts";

// 7000 LD A,1 | 7002 CALL 700AH | 7005 LD (8000H),A | 7008 RET | 700A INC A | 700B RET
const SMALL = "ld a,1 / call twice / ld (8000h),a / ret / nop / twice: inc a / ret";
const EXEC_ONLY = { level: Level.exec, updateHash: passwordHash("SECRET") };

async function inDebug(source = SMALL, model = "3", hasScreen = false) {
  const desk = await openDesk(model, undefined, "alice", hasScreen);
  desk.saveProgram("PROG/CMD", source);
  await desk.say("DEBUG", "PROG");
  const register = (name: string) =>
    desk
      .screen()
      .find((row) => row.startsWith(name.padEnd(3)))
      ?.slice(3, 7);
  return { ...desk, register, press: (keys: string) => desk.terminal.press(keys) };
}

describe("DEBUG", () => {
  test.each(MODEL_NAMES)("on model %s opens at RST 30H and at its entry point", async (model) => {
    const { terminal, memory } = await openDesk(model);
    const source = `rst 30h / call ${addressesOf(model).DEBUG} / ld (8000h),hl / ret`;
    expect(await callZ80(terminal, source)).toContain("PC 7001");
    expect(await terminal.type("G")).toContain("PC 7004");
    await terminal.type("RHL 1234 G");
    expect(memory.readWord(0x8000)).toBe(0x1234);
  });

  test("opens before a program's first instruction, until it is turned off", async () => {
    const { say, register, memory } = await inDebug();
    expect(register("PC")).toBe("7000");
    expect(await say("G")).toContain("MULTIDOS");
    expect(memory.readByte(0x8000)).toBe(2);
    expect(await say("MEM")).toContain("Memory is good.");
    expect(await say("DEBUG (OFF)", "PROG")).not.toContain("PC 7000");
  });

  test("I goes into a call, and C runs it", async () => {
    const { press, register } = await inDebug();
    await press("II");
    expect(register("PC")).toBe("700A");
    await press("RPC 7002 C");
    expect([register("PC"), register("AF")?.slice(0, 2)]).toEqual(["7005", "02"]);
  });

  test("no step goes astray in the clock interrupt, and interrupts stay as they were", async () => {
    const { terminal, press, register } = await inDebug("nop / nop / di / nop / ei / nop / ret");
    const { machine } = terminal.slave;
    for (const [pc, iff1] of [1, 1, 0, 0, 1, 1].entries()) {
      machine.clock.advance(400_000);
      await press("I");
      expect([register("PC"), machine.registers.iff1]).toEqual([`700${pc + 1}`, iff1]);
    }
  });

  test("G stops at a breakpoint, which ends with its program", async () => {
    const { say, register, memory, saveProgram } = await inDebug();
    await say("G,700B");
    expect(register("PC")).toBe("700B");
    await say("G7000,7005");
    expect([register("PC"), memory.readByte(0x8000)]).toEqual(["7005", 0]);
    await say("G402D", "PROG", "G,7009", "DEBUG (N)");
    saveProgram("PROG/CMD", "jp 7009h / ds 6 / ret");
    expect(await say("PROG")).not.toContain("PC 7");
  });

  test.each(["N", "E"])("%s steps to the program's end", async (key) => {
    const { say, memory } = await inDebug();
    await say(key);
    expect(memory.readByte(0x8000)).toBe(2);
    expect(await say("DATE")).toMatch(/\d\d\/\d\d\/\d\d/);
  });

  test.each(["N", "U"])("on a screen, a key ends %s", async (key) => {
    const { terminal, press, register } = await inDebug("again: inc hl / jr again", "3", true);
    const { registers } = terminal.slave.machine;
    registers.hl = 0;
    terminal.slave.type(Uint8Array.of(key.charCodeAt(0)));
    await expect.poll(() => !terminal.slave.machine.keyboard.hasKey).toBe(true);
    await expect.poll(() => key === "U" || registers.hl > 1).toBe(true);
    await press(" ");
    expect(register("PC")).toMatch(/700[01]/);
  });

  test("has three displays, and F shows the program's own screen", async () => {
    const { press, screen, memory } = await inDebug();
    memory.write(0xe944, Buffer.from("Real time debug."));
    await press("RAF 019B DFAE944 ");
    expect(screen()[0]).toMatch(/^AF 019B S {2}H {2}NC/);
    const row = "   E944 5265 616C 2074 696D 6520 6465 6275 672E Real time debug.";
    expect(screen()[12]).toBe(row);
    await press("S");
    expect(screen()[0]).toBe(row);
    await press("P");
    expect(screen()[0]).toMatch(/^MULTIDOS for .* AF 019B$/);
    await press("Q");
    expect(screen()[0]).toBe(row);
    await press("FX");
    expect(screen().join()).not.toContain("019B");
    await press("O");
    expect(screen()[0]).toContain("AF 019B");
  });

  test("the arrows move the page", async () => {
    const { press, screen } = await inDebug();
    const plain = { up: "6FF0", down: "7010", left: "6FFF", right: "7001" };
    const shifted = { shiftUp: "6000", shiftDown: "8000", shiftLeft: "6F00", shiftRight: "7100" };
    for (const [key, address] of Object.entries({ ...plain, ...shifted })) {
      await press(`SD7000 ${keyFor(key)}`);
      expect(screen()[0]?.slice(3, 7), key).toBe(address);
    }
  });

  test("LRUN opens it on the next program, unless that is EXEC-only", async () => {
    const { say, saveProgram } = await inDebug('ld de,name / jp 4433h / name: db "NEXT/CMD",13');
    saveProgram("NEXT/CMD", "scf / ret");
    expect(await say("G")).toContain("next: SCF");
    saveProgram("NEXT/CMD", "rst 30h / ret", EXEC_ONLY);
    await say("G", "PROG");
    expect(await say("G")).not.toContain("BC'");
  });

  test("M changes memory, the screen's included, and remembers its place", async () => {
    const { press, memory, screen } = await inDebug();
    await press(`M9000 11 ,33 ${keyFor("left")}${keyFor("left")}22${keyFor("down")}X`);
    await press("M 44\rM3C00 2A\rF");
    expect([...memory.read(0x9000, 3), memory.readByte(0x9011)]).toEqual([0x11, 0x22, 0x33, 0x44]);
    expect(screen()[0]).toMatch(/^\*ULTIDOS/);
  });

  test("SHIFT-BREAK stops a running program at its own instruction", async () => {
    const { terminal, press, register } = await inDebug("ld hl,1234h / again: jr again");
    terminal.slave.type(Buffer.from("G\r"));
    await expect.poll(() => terminal.slave.machine.registers.hl).toBe(0x1234);
    await press(SHIFT_BREAK);
    expect([register("PC"), register("HL")]).toEqual(["7003", "1234"]);
    expect(await press("G402D\r")).toContain("MULTIDOS");
  });

  test("SHIFT-BREAK at the prompt keeps the line that is being typed", async () => {
    const { terminal, say } = await openDesk();
    await say("DEBUG");
    expect(await terminal.press(`TOP${SHIFT_BREAK}`)).toContain("BC'");
    expect(await say("G", "MEM")).toContain("65535");
  });

  test("an EXEC-only program stays closed to it, and the next one is open", async () => {
    const { terminal, say, saveProgram, memory } = await openDesk();
    saveProgram("SHUT/CMD", "rst 30h / call 49h / ld (8000h),a / ret", EXEC_ONLY);
    saveProgram("OPEN/CMD", "ret");
    const shown = (await say("DEBUG", "SHUT")) + (await terminal.press(SHIFT_BREAK));
    expect([shown.includes("BC'"), memory.readByte(0x8000)]).toEqual([false, 1]);
    expect(await say("OPEN")).toContain("PC 7000");
    expect(await say("G", "SHUT.SECRET")).toContain("PC 7000");
  });
});

describe("minidos", () => {
  const WRITER = `ld de,fcb / ld hl,8100h / ld b,1 / call 4420h / ld a,65 / call 1bh
 ld bc,1122h / ld hl,3344h / call 49h / ld (8000h),bc / ld (8002h),hl
 ld de,fcb / call 1bh / jp 4428h / fcb: db "OUT/TXT",13 / ds 32`.replaceAll("\n ", " / ");

  test("copies, lists and kills files, and leaves the program and its open file alone", async () => {
    const { terminal, say, save, saveProgram, screen, text, names, memory } = await openDesk();
    saveProgram("WRITER/CMD", WRITER);
    save(0, "NOTE/TXT", "Some words\r");
    save(0, "HIDDEN", "", { isInvisible: true });
    await say("WRITER");
    const before = screen();
    await terminal.press(MINIDOS);
    await say("C NOTE/TXT TO TWO/TXT:1", "kNOTE/TXT");
    expect(await say("D1")).toContain("TWO/TXT");
    expect(await say("D")).not.toContain("HIDDEN");
    expect(await say("DI:0")).toContain("HIDDEN");
    expect(await say("DS0")).toContain("DIR/SYS");
    expect(await say("L TWO/TXT")).toContain("Some words");
    expect(await say("K NONE")).toContain("File not in directory.");
    expect(await say("L TWO/TXT,WRITER")).toContain("Improper file name.");
    expect((await terminal.press(BREAK)).trim()).toBe("");
    expect(screen()).toEqual(before);
    await terminal.press("B");
    expect([memory.readWord(0x8000), memory.readWord(0x8002)]).toEqual([0x1122, 0x3344]);
    expect(text(0, "OUT/TXT")).toBe("AB");
    expect(names(0)).toEqual(["HIDDEN", "OUT/TXT", "WRITER/CMD"]);
  });

  test("comes in by the clock interrupt, and M lets DEBUG in after it", async () => {
    const { terminal, say, saveProgram } = await openDesk();
    saveProgram("SPIN/CMD", "ld hl,1234h / again: jr again");
    terminal.slave.paste(Buffer.from("SPIN\r"));
    await expect.poll(() => terminal.slave.machine.registers.hl).toBe(0x1234);
    expect(await terminal.press(MINIDOS)).toContain("minidos>");
    await say("M");
    expect(await terminal.press(`!${SHIFT_BREAK}`)).toMatch(/HL 1234[^]*PC 7003/);
  });

  test("leaves a BASIC program waiting at its INPUT", async () => {
    const { terminal, say } = await openDesk();
    await say("BASIC", "10 B=2:INPUT A:PRINT A*B", "RUN");
    expect(await terminal.press(`2${MINIDOS}D\r`)).toContain("ALICE-T");
    expect(await terminal.press("!1\r")).toContain(" 42 ");
  });

  test("P prints a byte, V flips the screen, and MMB shuts it out", async () => {
    const { terminal, say, memory, system } = await openDesk("4");
    const { WIDTH, MMB } = addressesOf("4");
    await terminal.press(MINIDOS);
    await say("P65", "V", "!", "DATE");
    expect(memory.readByte(WIDTH!)).toBe(80);
    await expect.poll(() => printedTexts(system)).toEqual(["A"]);
    memory.writeByte(MMB, 1);
    expect(await terminal.press(MINIDOS)).toBe("");
  });
});
