// A menu is three files on SYSTEM1: its program, its editor's, and its options.
import { RefusedError } from "#disk-store/formats/errors";
import { MENU_FILE_SUFFIX } from "#disk-store/formats/menu-file";
import type { WholeFile } from "#disk-store/formats/microdoz/files";
import { menuFile, tokeniseFile } from "./bazic-files.ts";

export function filesOfNewMenu(name: string, title: string): WholeFile[] {
  // The editor's name is two letters longer, and must still be a file's.
  if (!/^[A-Z0-9]{1,6}$/.test(name)) {
    throw new RefusedError("invalid", "A menu's name is 1 to 6 letters and digits.");
  }
  if (!/^[ -~]{0,40}$/.test(title)) {
    throw new RefusedError("invalid", "A menu's title is at most 40 ASCII characters.");
  }
  // A quote would end the program's string.
  const heading = title.trim().replaceAll('"', "'") || name;
  const program = (isEditor: boolean): string =>
    [
      '5 APPEND "MENU,4"',
      `10 A$="${name}${MENU_FILE_SUFFIX},4"\\A1$="${name}"`,
      `15 DIM T$(40)\\T$="${heading}"`,
      `20 Z9=${Number(isEditor)}`,
    ].join("\n");
  return [
    tokeniseFile(name, program(false)),
    tokeniseFile(`${name}ED`, program(true)),
    menuFile(name + MENU_FILE_SUFFIX, {
      0: { name: "EDIT THIS MENU", note: "For operators", program: `${name}ED,4` },
      9: { name: "RETURN TO MENU ONE", program: "MENU1,4" },
    }),
  ];
}
