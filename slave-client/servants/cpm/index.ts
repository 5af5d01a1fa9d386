// CP/M 2.2, re-created from its documented behaviour.
import type { FirmwareModule } from "../../executive/executive.ts";
import { bootCpm } from "./boot.ts";
import { Session } from "./session.ts";

export const cpm: FirmwareModule = (executive) => {
  const session = new Session(executive);
  return { "cpm.boot": () => bootCpm(executive, session), ...session.routines };
};
