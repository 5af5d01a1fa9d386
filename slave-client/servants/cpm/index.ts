// CP/M 2.2, re-created from its documented behaviour, and the parts of it that TPM-II is built on.
import type { Executive, FirmwareModule } from "../../executive/executive.ts";
import { bootCpm } from "./boot.ts";
import { PLAIN_CPM } from "./dialect.ts";
import { Session } from "./session.ts";

export type { Answer } from "./bdos/bdos.ts";
export { ASK, Call, lowByte, nameIn } from "./bdos/calls.ts";
export { Vector, vectorAddress } from "./bios/bios.ts";
export { diskHeader, diskParameters, headerAt, parametersAt } from "./bios/disk-parameters.ts";
export { ignoringDiskErrors, type Mount } from "./bios/mounts.ts";
export { fieldOf } from "./ccp/command-line.ts";
export { driveOfLetter, Key, NEW_LINE, SEVEN_BITS, upperCase } from "./characters.ts";
export type { Dialect } from "./dialect.ts";
export { BdosError } from "./files/errors.ts";
export { Fcb, FCB_SIZE, SECOND_NAME, WILDCARD } from "./files/fcb.ts";
export { changeEach } from "./files/naming.ts";
export { readSequential, RecordCode } from "./files/records.ts";
export { checkNotReadOnly, FAILED } from "./files/user-area.ts";
export { Address } from "./memory-map.ts";
export { bootCpm, type Session };

const sessions = new WeakMap<Executive, Session>();

/** A board has one, since the built-in commands serve every dialect. */
export function sessionOf(executive: Executive): Session {
  const session = sessions.get(executive) ?? new Session(executive);
  sessions.set(executive, session);
  return session;
}

export const cpm: FirmwareModule = (executive) => {
  const session = sessionOf(executive);
  executive.carried.cpm = session;
  return { "cpm.boot": () => bootCpm(executive, session, PLAIN_CPM), ...session.routines };
};
