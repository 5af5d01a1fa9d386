import { describe, expect, test } from "vitest";
import { checkSystem } from "#server/system/check";
import { matcherOf } from "#slave-client/servants/multidos/commands/mask";
import { startMultidosSystem } from "#test/support/multidos";
import { openDesk, openScreen, programOf } from "./desk.ts";

const PROTECTED = "Access attempted to protected file.";

describe("DIR", () => {
  const NAMES = ["AB", "BASIC/CMD", "BBASIC/CMD", "CREF/BOL", "ZAP/ASM", "FMAP/CMD", "Open/DOL"];
  test.each([
    ["*/CMD", "BASIC/CMD BBASIC/CMD FMAP/CMD"],
    ["B*/*", "BASIC/CMD BBASIC/CMD"],
    ["??A*/*", "BBASIC/CMD FMAP/CMD"],
    ["*/", "AB"],
    ["???/*", "AB ZAP/ASM"],
    ["*/?OL", "CREF/BOL Open/DOL"],
    ["-*/CMD", "AB CREF/BOL ZAP/ASM Open/DOL"],
    ["ZAP", "ZAP/ASM"],
    ["/BOL", "CREF/BOL"],
  ])("the mask %s", (mask, names) => {
    expect(NAMES.filter(matcherOf(mask)).join(" ")).toBe(names);
  });

  test("has the manual's layout, marks and parameters", async () => {
    const { run, put, shared, printed } = await openDesk();
    ["CAT.CMD", "COPY.CMD", "GONE", "GR.CMD"].forEach((name) => put(name, "x"));
    put("OLD", "x".repeat(31 * 256 + 117));
    shared.put("THERE.TXT", "x");
    await run("DATE 11/26/84,RENAME #OLD TO ZAP/CMD,KILL GONE", "ATTRIB COPY/CMD (I)");
    await run("ATTRIB ZAP/CMD (U=SAM,P=READ)");
    expect(await run("DIR")).toMatch(
      /^0 ALICE-T {2}\d\d\/\d\d\/\d\d 86 log 86 phy cyls \d+ grans \d+\.\d0 K\nCAT\/CMD {9}GR\/CMD {10}ZAP\/CMD P$/,
    );
    expect((await run("DIR ZAP/* (A)")).split("\n").slice(1)).toEqual([
      "Filename          Date          Eof  Lrl    Lrec  Seg  Grans",
      "ZAP/CMD P       11/26/84     31/117  256      32    1      6",
    ]);
    expect(await run("DIR :0(I,R)")).toMatch(/COPY\/CMD I +GONE R/);
    expect(await run("DIR */SYS 1(S)")).toMatch(/\nBOOT\/SYS S +DIR\/SYS S$/);
    expect(await run("DIR -*/CMD:1")).toMatch(/\nTHERE\/TXT$/);
    const shown = await run("DIR 1(A,P)");
    expect(await printed()).toBe(`${shown}\n`.replaceAll("\n", "\r\n"));
  });

  test("on a screen it pauses: the space bar gives a file, ENTER a page", async () => {
    const { press, put } = await openScreen();
    for (let number = 10; number < 50; number++) {
      put(`F${number}`, "");
    }
    expect(await press("CLS,DIR (A)\r")).toMatch(/^0 ALICE-T[^]*\nF20 [^\n]*$/);
    expect(await press(" ")).toMatch(/\nF21 [^\n]*$/);
    expect(await press("\r")).toMatch(/\nF32 [^\n]*$/);
    expect(await press("\x03")).toMatch(/\nF32 [^\n]*\n\nMULTIDOS$/);
  });

  test("with no screen it does not pause, and FREE adds up the drives", async () => {
    const { run, put } = await openDesk();
    for (let number = 10; number < 50; number++) {
      put(`F${number}`, "");
    }
    expect(await run("DIR (A)")).toContain("F49");
    const rows = [...(await run("FREE")).matchAll(/(\d+) files .* ([\d.]+) K/g)];
    expect(rows.map(([, files]) => Number(files))).toEqual([214, 254, 468]);
    expect(Number(rows[0][2]) + Number(rows[1][2])).toBe(Number(rows[2][2]));
  });
});

test("APPEND adds one file to another", async () => {
  const { run, put, shared, text } = await openDesk();
  put("CLASS1.TXT", "10 REM ONE\r");
  shared.put("CLASS2.TXT", "200 REM TWO\r");
  await run("APPEND CLASS2/TXT to CLASS1/TXT", "APPEND CLASS1/TXT:0 CLASS1/TXT");
  expect(text("CLASS1/TXT")).toBe("10 REM ONE\r200 REM TWO\r".repeat(2));
  expect(shared.text("CLASS2/TXT")).toBe("200 REM TWO\r");
});

test("ATTRIB's passwords and levels guard each command", async () => {
  const { run, put, names } = await openDesk();
  put("FILEA.BAS", "TEXT\r");
  put("B", "SECRET\r");
  await run("ATTRIB FILEA/BAS (A=,U=SAM,P=READ)", "ATTRIB B (A=OPEN)");
  expect(await run("LIST FILEA/BAS")).toBe("TEXT");
  for (const line of [
    "KILL %",
    "RENAME % X",
    "APPEND % %",
    "ATTRIB % (U=)",
    "BUILD %",
    "ROUTE PR %",
  ]) {
    expect(await run(line.replaceAll("%", "FILEA/BAS")), line).toBe(PROTECTED);
  }
  expect(await run("LIST B")).toBe("File access denied.");
  expect(await run("LIST B.OPEN")).toBe("SECRET");
  await run("KILL FILEA/BAS.SAM");
  expect(names()).not.toContain("FILEA/BAS");
});

test("PROT locks, unlocks, redates and relabels a disk", async () => {
  const { run, put } = await openDesk();
  put("A", "ONE\r");
  await run("DATE 12/01/84,PROT (LOCK,DATE)");
  expect(await run("LIST A")).toBe("File access denied.");
  expect(await run("LIST A.PASSWORD,DIR (A)")).toMatch(/^ONE\n[^]*\nA +12\/01\/84/);
  await run("PROT :0 (PW)", "mine");
  expect(await run("PROT (UNLOCK)", "PASSWORD")).toContain("File access denied.");
  await run("PROT (UNLOCK)", "MINE", "PROT", "GAMES", "", "PROT 0", "", "XMAS 84");
  expect(await run("LIST A,DIR")).toMatch(/^ONE\n0 GAMES {4}XMAS 84 /);
});

test("KILL, RESTOR, RENAME and CLRDSK", async () => {
  const { run, put, text, system } = await openDesk("3", startMultidosSystem(256));
  put("NEW.CMD", "first");
  put("KEPT", "kept");
  await run("RENAME NEW/CMD:0 TO OLD/CMD, KILL OLD/CMD");
  expect(await run("RESTOR OLD/CMD")).toBe("Improper drive number specified.");
  expect(await run("RESTOR OLD/CMD:0,LIST OLD/CMD")).toBe("first");
  expect(await run("RESTOR OLD/CMD:0")).toContain("already");
  expect(await run("RENAME OLD/CMD KEPT")).toBe("Improper file name.");
  expect(await run("KILL OLD/CMD,CLRDSK :0,RESTOR OLD/CMD:0")).toBe("");
  expect([text("OLD/CMD"), text("KEPT")]).toEqual(["m\xb6m\xb6m", "kept"]);
  expect(checkSystem(system.store).problems).toEqual([]);
});

test("DUMP makes programs and images, which LOAD and the prompt bring back", async () => {
  const { run, put, text, memory, at } = await openDesk();
  put("HI.CMD", programOf(`ld hl,text / jp ${at.VOD}\ntext: db "HI",13`, 0xfe00));
  await run("LOAD HI", "DUMP BUG (START=X'FD00',END=X'FFFF',TRA=X'FE00',TITLE)", "CLEAR");
  expect(memory.readWord(0xfe00)).toBe(0);
  expect(await run("BUG")).toBe("HI");
  expect(text("BUG/CMD")).toMatch(/^\x05\x07BUG\/CMD\x01\x02\x00\xfd/);
  await run("DUMP DCT (START=X'4500',END=X'457F',CIM)", "DUMP IDLE (START=9000H,END=9000H)");
  expect(Buffer.from(text("DCT/CIM"), "latin1")).toEqual(Buffer.from(memory.read(0x4500, 128)));
  expect(text("IDLE/CMD")).toBe("\x01\x03\x00\x90\x00\x02\x02\x2d\x40");
});

test("LIST and PRINT leave out what is not asked for", async () => {
  const { run, put, printed } = await openDesk();
  put("T", "A\x07\tB\xbf\r\nC");
  expect(await run("LIST T")).toBe("A       B\nC");
  expect(await run("LIST T (D)")).toMatch(/^000000 4107 0942 BF0D 0A43 +A\.\.B\.\.\.C$/);
  await run('PRINT"My disk, at last.', 'PRINT""TEST NUMBER 1"', "PRINT T", "PRINT T (G)");
  expect(await printed()).toBe(
    'My disk, at last.\r\n"TEST NUMBER 1"\r\nA       B\r\nC\r\nA       B\xbf\r\nC\r\n',
  );
});

test("PATCH changes bytes by place or by target, whatever the password", async () => {
  const { run, put, text } = await openDesk();
  put("CREF.BOL", `${"a".repeat(256)}bb\x02\xf5 cc`);
  await run("ATTRIB CREF/BOL (A=X,U=Y,P=NONE)");
  await run("PATCH CREF/BOL (REC=1) T=2;245.32>3.245;48", "PATCH CREF/BOL (REC=0,BYTE=255) 66");
  for (const [wrong, error] of [
    ["(REC=1) T=98>1", "more than once"],
    ["(REC=1) T=77>1", "not in that record"],
    ["(REC=2) 1", "No record found."],
    ["(REC=0,BYTE=255) 1;2", "past the record's end"],
    ["(REC=0) 1;256", "0 to 255"],
    ["(REC=0)", "Parameter error"],
  ]) {
    expect(await run(`PATCH CREF/BOL ${wrong}`)).toContain(error);
  }
  expect(text("CREF/BOL")).toBe(`${"a".repeat(255)}Bbb\x03\xf50cc`);
});

test("a full or protected disk gets the manual's errors, and loses nothing", async () => {
  const { run, put, text, system } = await openDesk("3", startMultidosSystem(128));
  const big = "x".repeat(30_000);
  put("BIG", big);
  expect(await run("APPEND BIG BIG")).toBe("Disk space full.");
  expect(await run("DUMP BIG/ (START=0,END=65535)")).toBe("Disk space full.");
  expect(await run("ROUTE PR LOG:0,PRINT BIG")).toMatch(/Disk space full\.\nROUTE is ended\./);
  await run("CONFIG 0(WP)");
  expect(await run("AUTO DIR")).toBe(
    "Granule allocation table write error.\nWrite protected media.",
  );
  for (const line of [
    ...["KILL BIG", "RENAME BIG X", "ATTRIB BIG (I)", "PATCH BIG (REC=0) 1", "BUILD BIG/"],
    ...["CLRDSK", "PROT (LOCK)", "APPEND BIG BIG", "KEYBRD (L)", "ROUTE PR BIG"],
  ]) {
    expect(await run(line), line).toMatch(/Write protected media\.$/);
  }
  expect(text("BIG")).toBe(big);
  expect(await run("CONFIG 0(WE),KILL BIG,DIR")).not.toContain("BIG");
  expect(checkSystem(system.store).problems).toEqual([]);
});

test("bad arguments are named, and change nothing", async () => {
  const { run, put, names } = await openDesk();
  put("A", "x");
  for (const [line, error] of [
    ["KILL", "Improper file name."],
    ["KILL A*", "Improper file name."],
    ["KILL A B", "Parameter error: B is not wanted here."],
    ["KILL A:9", "Improper drive number specified."],
    ["RENAME A:0 B:1", "Improper drive number specified."],
    ["APPEND A", "Improper file name."],
    ["DIR 8", "Improper drive number specified."],
    ["DIR :1'", "Drive configuration one volume."],
    ["DIR (Q)", "Parameter error: Q is not one of A, I, P, R, S."],
    ["DIR A[", "Improper file name."],
    ["ATTRIB A (I,V)", "give I or V, but not both"],
    ["ATTRIB A (P=RE)", "P takes FULL, KILL"],
    ["ATTRIB A (U=1X)", "a password is"],
    ["DUMP B (START=9,END=8)", "END takes 9 to 65535"],
    ["DUMP B", "give START and END"],
    ["DATE 02/30/84", "mm/dd/yy"],
    ["DATE TODAY", "mm/dd/yy"],
    ["TIME 24:00:00", "hh:mm:ss"],
    ["TOPMEM 28670", "28671 to 65535"],
    ["CLOCK (MAYBE)", "give (ON) or (OFF)"],
    ["CONFIG 1(ST=7)", "ST takes 6, 10"],
    ["SETCOM (BAUD=301)", "BAUD takes 50, 75"],
    ["FORMS (T=66,P=60)", "longer than the page"],
  ]) {
    expect(await run(line), line).toContain(error);
  }
  expect(names()).toEqual(["A"]);
});
