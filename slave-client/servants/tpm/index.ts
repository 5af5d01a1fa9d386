// TPM-II, re-created from its manual, on CP/M's CCP, BIOS and file system.
import type { FirmwareModule } from "../../executive/executive.ts";
import { bootCpm, nameIn, sessionOf, type Dialect } from "../cpm/index.ts";
import { Flags, TpmCall, type Tpm } from "./calls.ts";
import { abort } from "./console-calls.ts";
import { performCall } from "./lios.ts";
import { piosRoutines } from "./pios.ts";

export { TpmCall };

export const tpm: FirmwareModule = (executive) => {
  const { machine, calendar } = executive;
  const cpm = sessionOf(executive);
  const system: Tpm = { machine, calendar, cpm, flags: new Flags() };
  const dialect: Dialect = {
    name: "TPM-II",
    signOn: "TPM-II on MDZ/OS",
    systemFileName: "SLVTPM",
    intercept: () => performCall(system),
    nameCall: (call) => (system.flags.isTpmMode ? nameIn(TpmCall, call) : undefined),
    endProgram() {
      system.flags.reset();
      cpm.console.abort = () => abort(system);
      cpm.console.lineRules = { keepsLineFeed: true, waitsWhenFull: true };
    },
  };
  cpm.dialects.push(dialect);
  executive.carried.tpm = {
    carry(state) {
      if (state.value("hasConsole", cpm.console.lineRules.keepsLineFeed) && state.isRestoring) {
        dialect.endProgram?.();
      }
      state.fields(system.flags, "isTpmMode", "controlCTrap", "highUser");
    },
  };
  return { "tpm.boot": () => bootCpm(executive, cpm, dialect), ...piosRoutines(system) };
};
