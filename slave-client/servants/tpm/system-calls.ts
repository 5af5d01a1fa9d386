// The mode, the system's identity, and the drivers that a slave does not have.
import { bytesOf } from "#protocol";
import { Call, FAILED } from "../cpm/index.ts";
import { TpmCall, type CallTables, type Handler } from "./calls.ts";
import { TpmAddress } from "./memory-map.ts";

const TPM_MODE = 0xaaaa;
const CPM_MODE = 0xcccc;
const CPM_VERSION = 0x0022;
const TPM_MARK = "T".charCodeAt(0);
const VERSION = "2.00\0";

const identify: Handler = function* (argument, { machine, flags }) {
  if (argument === TPM_MODE || argument === CPM_MODE) {
    flags.isTpmMode = argument === TPM_MODE;
  }
  machine.memory.write(TpmAddress.version, bytesOf(VERSION));
  return { hl: flags.isTpmMode ? 0 : CPM_VERSION, de: TPM_MARK, bc: TpmAddress.version };
};

const absentDriver: Handler = function* () {
  return FAILED;
};

export const systemCalls: CallTables = {
  bothModes: { [Call.version]: identify },
  tpmMode: {
    *[Call.directConsole](_, { machine: { memory, link } }) {
      const serialNumber = `MDZ${String(link.slaveNumber ?? 0).padStart(3, "0")}`;
      memory.write(TpmAddress.serialNumber, bytesOf(serialNumber));
      return { bc: TpmAddress.serialNumber };
    },
    [TpmCall.version]: identify,
    [TpmCall.graphics]: absentDriver,
    [TpmCall.multibank]: absentDriver,
  },
};
