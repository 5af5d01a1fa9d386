// The PIOS's routines that CP/M's BIOS lacks. Those for the IOBYTE and the intercept are Z80 code.
import type { Task } from "#task";
import type { Routines } from "../../executive/executive.ts";
import { ignoringDiskErrors, NEW_LINE } from "../cpm/index.ts";
import type { Tpm } from "./calls.ts";
import { secondsSinceMidnight, storeDate, storeTime } from "./clock-calls.ts";
import { printString } from "./console-calls.ts";
import { writeExtendedTables } from "./disk-tables.ts";

export function piosRoutines(tpm: Tpm): Routines {
  const { machine, cpm, flags } = tpm;
  const { registers } = machine;

  /** For the selected drive: HL as CP/M's SELDSK has it, IX at the DPB and IY at the DPH. */
  function* setUp(): Task<void> {
    const { drive } = cpm.bios.place;
    const mount = yield* cpm.disks.mounts.segment(drive);
    // The LIOS's own transfers must leave the caller's IX and IY alone.
    if (mount && !cpm.bios.isServingBdos) {
      yield* ignoringDiskErrors(mount.drive.logIn());
      const tables = writeExtendedTables(tpm, drive, mount);
      registers.ix = tables.parameters;
      registers.iy = tables.header;
    }
    registers.hl = mount?.header ?? 0;
  }

  return {
    "tpm.select-disk"() {
      cpm.bios.place.drive = registers.c;
      return setUp();
    },
    "tpm.set-up": setUp,
    "tpm.date": () => storeDate(registers.bc, tpm),
    "tpm.time": () => storeTime(registers.bc, tpm),
    *"tpm.seconds"() {
      Object.assign(registers, yield* secondsSinceMidnight(tpm));
    },
    *"tpm.initialise"() {
      flags.reset();
    },
    *"tpm.error"() {
      const message = registers.bc;
      yield* cpm.console.print(NEW_LINE);
      yield* printString(message, tpm);
    },
    "tpm.trap": () => machine.waitInMonitor(),
  };
}
