// Keeping a board on the master. docs/protocol.md describes it.
import { defineCommand } from "./commands.ts";
import { doubleWord, flag, text } from "./layout.ts";

/** The serial of a frame that does no harm if it runs twice, so that its answer need not be kept. */
export const UNNUMBERED = 0xffff_ffff;

/** Such frames may be unanswered besides the usual 64: half a megabyte in one round trip. */
export const MAX_UNANSWERED_PIECES = 1024;

/** 8 MB for one board. */
export const MAX_BOARD_PIECES = 16_384;

const ID_BYTES = 16;
export const BOARD_ID_PATTERN = /^[0-9a-f]{32}$/;

/** Which board a connection is for. Each taking up makes the next copy, and only that may run. */
export interface BoardTicket {
  readonly id: string;
  readonly copy: number;
}

export interface SavedBoardSummary extends BoardTicket {
  /** The board's own word for it. */
  readonly servant: string;
  /** Milliseconds since 1970. */
  readonly saved: number;
  readonly isRunning: boolean;
}

/** All that is needed to go on with a board. */
export interface TakenBoard extends BoardTicket {
  readonly firstPiece: number;
  readonly nextPiece: number;
  /** How long ago it was saved. */
  readonly ageMs: number;
  /** Its writes have got ahead of what was saved, so it must not go on. */
  readonly isBehind: boolean;
  readonly bytes: Uint8Array;
}

// Command 52: a piece of the slave's saved board, as its data. The master does not look inside.
export const savePiece = defineCommand(52, {
  failed: flag(2),
  number: doubleWord(3),
  /** The board is whole with this piece, from piece `first` on. */
  isLast: flag(7),
  first: doubleWord(8),
  servant: text(12, 12),
});

// Command 53: the master forgets what it has saved of the slave's board.
export const forgetBoard = defineCommand(53, {
  failed: flag(2),
  /** The board has ended, and no copy of it may come back. */
  isEnded: flag(3),
});

/** For a board that is new. `random` gives so many unguessable bytes. */
export function newTicket(random: (length: number) => Uint8Array): BoardTicket {
  const digits = Array.from(random(ID_BYTES), (byte) => byte.toString(16).padStart(2, "0"));
  return { id: digits.join(""), copy: 0 };
}
