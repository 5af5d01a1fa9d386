import { HOME_NAMES, type MenuOption } from "#disk-store/formats/menu-file";
import { SEGMENT_KINDS, SLAVE_COUNT } from "#protocol";
import { KIND_NAMES } from "../disks/vocabulary.ts";
import { dotted } from "../parts/layout.tsx";
import { describeSlaves } from "../parts/wording.ts";

export function describeSegment(name: string): string {
  const kind = SEGMENT_KINDS.find((candidate) => HOME_NAMES[candidate] === name);
  return kind ? `own ${KIND_NAMES[kind]} disk` : name;
}

function describeStart({ start, program, cpmCommand, command }: MenuOption): string {
  if (start === "bazic") {
    return `baZic ${program}`.trim();
  }
  return start === "command" ? `MicroDoZ ${command}`.trim() : `CP/M ${cpmCommand}`.trim();
}

/** What an option does, and for whom. */
export function describeOption(option: MenuOption): string {
  const drives = option.drives.flatMap((drive) =>
    drive ? describeSegment(drive.segment) + (drive.lock ? " (locked)" : "") : [],
  );
  return dotted(
    `starts ${describeStart(option)}`,
    drives.length > 0 && `with ${drives.join(", ")}`,
    option.devices !== null && "own devices",
    option.passwordMark !== "" && "password",
    option.slaves.length < SLAVE_COUNT && `for ${describeSlaves(option.slaves)}`,
  );
}
