// What the page and the board's worker say to each other.
import type { BoardTicket, TakenBoard } from "#protocol";
import type { Speed } from "../../../board/board-clock.ts";
import type { VideoFrame } from "../../../board/video.ts";
import type { CrtName } from "../../../crt/index.ts";
import type { DebugRequest, DebugView } from "../../../debugger/view.ts";
import type { SavingState } from "../../../saved-terminal.ts";
import type { SlaveStatus } from "../../../slave.ts";
import type { TerminalSettings } from "../../../terminal.ts";

export type ToBoard =
  | { type: "start"; page: string; settings: TerminalSettings; board: BoardTicket | TakenBoard }
  | { type: "configure"; settings: TerminalSettings }
  | { type: "keys"; input: string }
  | { type: "holdKeys"; keys: number[] }
  | { type: "speed"; speed: Speed }
  | { type: "paste"; text: string }
  | { type: "cancelPaste" }
  /** The screen has taken in this much output. */
  | { type: "shown"; length: number }
  | { type: "reset" }
  | { type: "break" }
  | { type: "debug"; request: DebugRequest }
  | { type: "saveNow" }
  /** The board stays on the master, for later. */
  | { type: "putAway" }
  | { type: "leave" };

export interface BoardStatus extends SlaveStatus {
  /** How the last connection ended: a CloseCode. */
  readonly closeCode?: number;
}

export type FromBoard =
  | { type: "output"; text: string }
  | { type: "columns"; columns: number }
  | { type: "frame"; frame: VideoFrame | undefined }
  | { type: "status"; status: BoardStatus }
  | { type: "crt"; name: CrtName }
  | { type: "debug"; view: DebugView }
  | { type: "saving"; state: SavingState }
  /** The worker then waits for another start. */
  | { type: "cannotGoOn"; reason: string; lastScreen: string }
  | { type: "warning"; text: string };
