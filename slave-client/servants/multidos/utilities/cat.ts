// CAT: DIR, and a map of where each file lies. Any disk is a MULTIDOS one once it has come in.
import type { FileEntry, Geometry } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { inColumns } from "../commands/columns.ts";
import { DIR_PARAMETERS, listFiles, selectFiles, showListing } from "../commands/dir.ts";
import { readArguments } from "../dos/arguments.ts";
import type { Session } from "../session.ts";

const NAME_WIDTH = 14;
/** Such as 12/3-14/7, and a space. */
const EXTENT_WIDTH = 10;
const MAP_HEADING = `${"Filename".padEnd(NAME_WIDTH)}From and to, as track/granule`;

function mapOf(file: FileEntry, { granulesPerCylinder }: Geometry, columns: number): string[] {
  const extents = file.extents.map(({ cylinder, granule, count }) => {
    const last = granule + count - 1;
    const lastTrack = cylinder + Math.floor(last / granulesPerCylinder);
    return `${cylinder}/${granule}-${lastTrack}/${last % granulesPerCylinder}`;
  });
  const [first = "", ...others] = inColumns(extents, EXTENT_WIDTH, columns - NAME_WIDTH);
  return [
    file.name.padEnd(NAME_WIDTH) + first,
    ...others.map((line) => " ".repeat(NAME_WIDTH) + line),
  ];
}

export function* cat(session: Session, tail: string): Task<void> {
  // W waited for a diskette to be changed.
  const request = readArguments(tail, 2, [...DIR_PARAMETERS, "M", "W"]);
  if (!request.parameters.isOn("M")) {
    return yield* listFiles(session, request);
  }
  const { heading, files, geometry } = yield* selectFiles(session, request);
  const lines = files.flatMap((file) => mapOf(file, geometry, session.display.ram.columns));
  yield* showListing(session, [heading, MAP_HEADING], lines, request.parameters.isOn("P"));
}
