// SEGED, SEGINIT and SEGCR. The changes are the same, and checked the same, as over HTTP.
import { RefusedError } from "#disk-store/formats/errors";
import { accessOfLetter, kindOfLetter, type SegmentAccess } from "#disk-store/formats/segment-file";
import { SegmentOperation, segmentUpkeep, type ValuesOf } from "#protocol";
import {
  changeSegment,
  deleteSegment,
  initialiseSegment,
  rebuildSegmentFile,
} from "../segments/changing.ts";
import type { Evictor } from "../segments/eviction.ts";
import { createSegment, requireSegment } from "../segments/making.ts";
import type { Request } from "./handler.ts";
import { refusable, requireOperator } from "./refusable.ts";

type Fields = ValuesOf<typeof segmentUpkeep>;
type Operation = (request: Request, fields: Fields) => void;

function refuse(message: string): never {
  throw new RefusedError("invalid", message);
}

/** A slave never forces another off a segment. */
function unforced({ master }: Request): Evictor {
  return { state: master, reboot: () => false };
}

function accessOf(letter: string): SegmentAccess {
  const access = accessOfLetter(letter);
  return access && access !== "system" ? access : refuse("The access is O, P, M or L.");
}

function create({ master, slave }: Request, { name, kind, access, drive, sectors }: Fields): void {
  createSegment(master, {
    name,
    kind: kindOfLetter(kind) ?? refuse("The kind is M, C or T."),
    access: accessOf(access),
    owner: slave.account,
    drive: drive || undefined,
    sectors,
  });
}

function setAccess(request: Request, { name, access }: Fields): void {
  const hasOwner = requireSegment(request.master, name).owner !== 0;
  const owner = hasOwner ? undefined : request.slave.account;
  changeSegment(unforced(request), name, { access: accessOf(access), owner });
}

function checkFile({ master }: Request): void {
  const damage = master.catalogue.damage();
  if (damage) {
    refuse(`The master finds that ${damage}.`);
  }
}

const OPERATIONS = new Map<number, Operation>([
  [SegmentOperation.create, create],
  [SegmentOperation.remove, (request, { name }) => deleteSegment(unforced(request), name)],
  [
    SegmentOperation.rename,
    (request, { name, newName }) => changeSegment(unforced(request), name, { name: newName }),
  ],
  [SegmentOperation.setAccess, setAccess],
  [
    SegmentOperation.grow,
    (request, { name, sectors }) => changeSegment(unforced(request), name, { sectors }),
  ],
  [SegmentOperation.initialise, (request, { name }) => initialiseSegment(unforced(request), name)],
  [SegmentOperation.checkFile, checkFile],
  [SegmentOperation.rebuildFile, ({ master }) => rebuildSegmentFile(master)],
]);

export const segmentUpkeepHandler = refusable(segmentUpkeep, (request) => {
  requireOperator(request.slave, "change segments");
  const fields = segmentUpkeep.read(request.command);
  const perform = OPERATIONS.get(fields.operation) ?? refuse("There is no such operation.");
  perform(request, fields);
});
