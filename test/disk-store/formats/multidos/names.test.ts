import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as dos from "#disk-store/formats/multidos/index";
import { codeOf } from "./volumes.ts";

describe("filespecs", () => {
  it("has a name, an extension, a password and a drive", () => {
    expect(dos.parseFilespec(" wonder/bas.boy:3 rest")).toEqual({
      name: "WONDER",
      extension: "BAS",
      password: "BOY",
      drive: 3,
    });
  });

  it("keeps the default extension off after a bare slash", () => {
    const named = (text) =>
      dos.fileNameOf(dos.withDefaultExtension(dos.parseFilespec(text), "CMD"));
    expect(["BACKUP", "CREATE/", "PROG/RAM"].map(named)).toEqual([
      "BACKUP/CMD",
      "CREATE",
      "PROG/RAM",
    ]);
  });

  it.each([
    ["", 19],
    ["1ST", 19],
    ["NINELONGS", 19],
    ["A/LONG", 19],
    ["A/1", 19],
    ["A*B", 19],
    ["A.PASSWORDS", 19],
    ["A:8", 32],
    ["A:", 32],
    ["A:10", 32],
    ["A:1'", 39],
  ])("refuses %j with error %i", (text, code) => {
    expect(codeOf(() => dos.parseFilespec(text))).toBe(code);
  });

  it.each([
    ["A$#", 0x20],
    ["1ST/2", 0x40],
    ["Open_/DOL", 0x80],
  ])("takes %s only with its bit of SM0", (text, sm0) => {
    expect(dos.fileNameOf(dos.parseFilespec(text, sm0))).toBe(text);
    expect(codeOf(() => dos.parseFilespec(text, 0xe0 ^ sm0 ^ (sm0 === 0x20 ? 0x80 : 0)))).toBe(19);
  });

  it("reads back whatever it spells", () => {
    const specs = fc.stringMatching(/^[A-Z][A-Z0-9]{0,7}(\/([A-Z]\d?)?)?(\.[A-Z]{1,8})?(:[0-7])?$/);
    fc.assert(fc.property(specs, (text) => dos.spellFilespec(dos.parseFilespec(text)) === text));
  });
});

describe("hashes and protection", () => {
  it("gives the codes that real disks have", () => {
    expect(["BOOT/SYS", "DIR/SYS"].map(dos.nameHash)).toEqual([0xa2, 0xc4]);
    expect(["", "PASSWORD"].map(dos.passwordHash)).toEqual([0x4296, 0x42e0]);
  });

  it("follows the manual's ATTRIB example", () => {
    const file = { level: dos.Level.read, accessHash: 0x4296, updateHash: dos.passwordHash("SAM") };
    const attempt = (password, need) =>
      codeOf(() => dos.requireLevel(dos.levelFor(file, dos.passwordHash(password)), need));
    expect(attempt("", dos.Level.read)).toBe(0);
    expect(attempt("", dos.Level.write)).toBe(37);
    expect(attempt("SAM", dos.Level.kill)).toBe(0);
    expect(attempt("TOM", dos.Level.exec)).toBe(25);
  });
});
