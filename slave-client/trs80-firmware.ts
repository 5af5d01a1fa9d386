// The TRS-80's software, in one piece that a terminal fetches only when MULTIDOS is started.
import type { FirmwareModule } from "./executive/executive.ts";
import { multidosWith } from "./servants/multidos/index.ts";
import { superbasic } from "./servants/superbasic/index.ts";

export const multidos: FirmwareModule = multidosWith(superbasic);
