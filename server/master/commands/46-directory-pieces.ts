import { DiskError } from "#disk-store/formats/errors";
import type { Segment } from "#disk-store/formats/segment-file";
import {
  decodePieces,
  directoryPieces,
  DiskCode,
  encodePieces,
  PIECE_SIZE,
  PIECES_PER_FRAME,
  SECTOR_SIZE,
  type Piece,
} from "#protocol";
import type { Slave } from "../slave.ts";
import type { CommandHandler, Request } from "./handler.ts";
import { explainingErrors, reachOnPath, reachSegment, reachTenancy } from "./shared-drive.ts";

/** Enough to take every entry out of the largest directory, and put another in. */
const MOST_PIECES = 2048;

/** The earlier frames of a change. A restart loses them, and the slave then plans it again. */
const gathered = new WeakMap<Slave, Piece[]>();

/** Says whether the change is made, rather than waiting for more frames. */
function change(request: Request): boolean {
  const { master, slave, command, data } = request;
  const { logicalDrive, directoryVersion, first, total } = directoryPieces.read(command);
  const earlier = gathered.get(slave)?.slice(0, first) ?? [];
  if (earlier.length !== first) {
    throw new DiskError(DiskCode.directoryChanged);
  }
  const pieces = [...earlier, ...decodePieces(data)];
  if (total > MOST_PIECES || pieces.length > total) {
    throw new DiskError(DiskCode.fileError);
  }
  gathered.set(slave, pieces);
  if (pieces.length < total) {
    return false;
  }
  gathered.delete(slave);
  const tenancy = reachTenancy(request, logicalDrive);
  master.sharedSegments.changeDirectory(tenancy, directoryVersion, pieces);
  return true;
}

function sectorsOf(segment: Segment, pieces: readonly number[] | undefined): Uint8Array {
  const changed = pieces?.map((index) => Math.floor((index * PIECE_SIZE) / SECTOR_SIZE));
  return Uint8Array.from(new Set(changed ?? new Uint8Array(segment.directorySectors).keys()));
}

function answerChanges(request: Request): Uint8Array {
  const { master, slave, command } = request;
  const { logicalDrive, segmentName, sectors, directoryVersion } = directoryPieces.read(command);
  const segment =
    logicalDrive === 0
      ? reachOnPath(request, segmentName, sectors)
      : reachSegment(request, logicalDrive);
  const history = master.sharedSegments.historyOf(segment);
  const { state } = history;
  const pieces = history.changesSince(directoryVersion)?.pieces;
  const listsSectors = !pieces || pieces.length > PIECES_PER_FRAME;
  directoryPieces.write(command, {
    listsSectors,
    directoryVersion: history.version,
    hasCompany: master.writeRules.hasCompany(slave, segment),
  });
  return listsSectors
    ? sectorsOf(segment, pieces)
    : encodePieces(pieces.map((index) => ({ index, bytes: state.piece(index) })));
}

const onlyReads = (command: Uint8Array): boolean => directoryPieces.read(command).total === 0;

export const directoryPiecesHandler: CommandHandler = {
  number: directoryPieces.number,
  onlyReads,
  handle: (request) =>
    explainingErrors(
      request,
      () => (onlyReads(request.command) || change(request) ? answerChanges(request) : undefined),
      (error) => directoryPieces.write(request.command, { error }),
    ),
  fail: (command) => directoryPieces.write(command, { error: DiskCode.verify }),
};
