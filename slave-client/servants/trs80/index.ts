// The TRS-80 Models I, III and 4 and the MAX-80, with no ROM: the hardware that MULTIDOS plugs into
// a board, and the drivers for its video, keyboard and clock. It knows no DOS and no BASIC.
export { Clock } from "./clock.ts";
export type { Computer } from "./computer.ts";
export { Dcb, PrinterDcb } from "./control-blocks.ts";
export { Display } from "./display.ts";
export { addressesOf, SECOND_ENTRIES, type Addresses, type Label } from "./entry-points.ts";
export { FIRST_GRAPHIC, isGraphic } from "./glyphs.ts";
export { Hardware } from "./hardware.ts";
export { KeyMatrix } from "./key-matrix.ts";
export { KeyboardDriver } from "./keyboard-driver.ts";
export { FUNCTION_KEYS, Key, keyOf } from "./keys.ts";
export {
  MODEL_NAMES,
  MODELS,
  USUAL_MODEL,
  type Area,
  type Model,
  type ModelName,
} from "./models.ts";
export { Opcode, Resident, RESIDENT_PREFIX } from "./resident.ts";
export { VideoCode, type VideoDriver } from "./video-driver.ts";
export { BLOCKS_ACROSS, BLOCKS_DOWN, type VideoRam } from "./video-ram.ts";
