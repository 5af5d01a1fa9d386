// What sets apart a system that shares CP/M's CCP, BIOS and file system.
import type { Intercept } from "./bdos/bdos.ts";

export interface Dialect {
  /** As the terminal shows it. */
  readonly name: string;
  readonly signOn: string;
  /** The file on SYSTEM with its CCP, BDOS and BIOS. */
  readonly systemFileName: string;
  readonly intercept?: Intercept;
  /** For a call that is not CP/M's at the moment. */
  nameCall?(call: number): string | undefined;
  /** The CCP is about to run, and needs CP/M's own calls. */
  endProgram?(): void;
}

export const PLAIN_CPM: Dialect = {
  name: "CP/M",
  signOn: "60K CP/M 2.2 on MDZ/OS",
  systemFileName: "SLVCPM",
};
