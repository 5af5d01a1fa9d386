// CP/M and TPM-II, in one piece that a terminal fetches only when one of them is started.
import type { FirmwareModule } from "./executive/executive.ts";
import { cpm } from "./servants/cpm/index.ts";
import { tpm } from "./servants/tpm/index.ts";

export const cpmAndTpm: FirmwareModule = (executive) => ({ ...cpm(executive), ...tpm(executive) });
