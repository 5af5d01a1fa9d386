// One connection between a slave and the master: a WebSocket, or a pair in one process.
import type { BoardTicket } from "./saved-boards.ts";

export type Message = Uint8Array | string;

/** The sending half. Messages arrive in order, and never during the call that sends them. */
export interface Channel {
  send(message: Message): void;
  close(code: number, reason: string): void;
}

/** The receiving half. Nothing follows `closed`. */
export interface ChannelListener {
  received(message: Message): void;
  closed(code: number, reason: string): void;
}

/** Opens a channel to the master. The slave sends nothing before the `attached` notice. */
export type Connect = (
  listener: ChannelListener,
  resumeKey?: string,
  board?: BoardTicket,
) => Channel;

export const CloseCode = {
  /** The slave has left: its slot is free at once. */
  normal: 1000,
  /** A closing browser tab, which counts as leaving; or a stopping master. */
  goingAway: 1001,
  protocolError: 1002,
  /** The connection dropped: the slot is kept for a while. */
  dropped: 1006,
  /** No slot is free. */
  full: 1013,
  /** Nobody is signed in. A browser cannot see an HTTP status on a WebSocket, so its host says this. */
  notSignedIn: 4001,
  /** The slot was given up, or taken over by another connection. */
  slotLost: 4004,
  /** The slave gives this connection up for dead, and will resume on another. */
  comingBack: 4006,
  /** An operator has disconnected the slave, which must not come back by itself. */
  dismissed: 4010,
  /** The saved board has been taken up elsewhere, or ended, and this copy must not run. */
  moved: 4011,
} as const;
