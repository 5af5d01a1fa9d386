// The five machines. Their memory:
//
//              Model I, III   MAX-80, Model 4    ESOTERIC
//   0000H      ROM            the system         the system
//   0900H                     free
//   1B00H                                        free
//   3800H      keyboard       keyboard
//   3C00H      video          video
//   4000H      the system     the system
//   5200H      programs       programs           programs, from 4A00H
//   F400H                                        keyboard
//   F800H                                        video

/** In the order of the entry point table's columns. */
export const MODEL_NAMES = ["1", "3", "max80", "4", "esoteric"] as const;
export type ModelName = (typeof MODEL_NAMES)[number];

export interface Area {
  readonly start: number;
  /** The first address after it. */
  readonly end: number;
}

export interface Model {
  readonly name: ModelName;
  readonly title: string;
  /** What the prompt says. */
  readonly system: "MULTIDOS" | "ESOTERIC";
  /** With it come the Level II routines, and BASIC's 1984 keywords rather than the later set. */
  readonly hasRom: boolean;
  readonly tStatesPerMs: number;
  readonly ticksPerSecond: number;
  readonly taskSlots: number;
  readonly keyboardStart: number;
  readonly videoStart: number;
  /** Where the 80 by 24 screen has all but its first 1K; undefined if that is paged in by a port. */
  readonly secondVideoPage: number | undefined;
  readonly columnsAtBoot: 64 | 80;
  readonly programStart: number;
  readonly topOfMemory: number;
  readonly commandLength: number;
  /** Where the firmware's traps go. */
  readonly residentAreas: readonly Area[];
  /** Where a call can only be meant for a ROM. */
  readonly romArea: Area;
}

const WITH_ROM = {
  system: "MULTIDOS",
  hasRom: true,
  taskSlots: 4,
  keyboardStart: 0x3800,
  videoStart: 0x3c00,
  secondVideoPage: undefined,
  columnsAtBoot: 64,
  programStart: 0x5200,
  topOfMemory: 0xffff,
  commandLength: 63,
  // Programs that load over the DOS still call the ROM, so no trap may be in RAM.
  residentAreas: [
    { start: 0x3100, end: 0x37e0 },
    { start: 0x2d00, end: 0x3000 },
  ],
  romArea: { start: 0, end: 0x37e0 },
} as const;

const ALL_RAM = {
  ...WITH_ROM,
  hasRom: false,
  taskSlots: 8,
  ticksPerSecond: 60,
  commandLength: 79,
  residentAreas: [
    { start: 0x4580, end: 0x4d00 },
    { start: 0x0600, end: 0x0800 },
  ],
  romArea: { start: 0x70, end: 0x600 },
} as const;

export const MODELS: Readonly<Record<ModelName, Model>> = {
  "1": { ...WITH_ROM, name: "1", title: "Model I", tStatesPerMs: 1774, ticksPerSecond: 40 },
  "3": { ...WITH_ROM, name: "3", title: "Model III", tStatesPerMs: 2028, ticksPerSecond: 30 },
  max80: {
    ...ALL_RAM,
    name: "max80",
    title: "MAX-80",
    tStatesPerMs: 5069,
    secondVideoPage: 0x3000,
  },
  "4": { ...ALL_RAM, name: "4", title: "Model 4", tStatesPerMs: 4055 },
  esoteric: {
    ...ALL_RAM,
    name: "esoteric",
    title: "Model 4",
    system: "ESOTERIC",
    tStatesPerMs: 4055,
    keyboardStart: 0xf400,
    videoStart: 0xf800,
    secondVideoPage: 0xfc00,
    columnsAtBoot: 80,
    programStart: 0x4a00,
    topOfMemory: 0xf3ff,
    residentAreas: [
      // Between these two lie the entries that BASIC plants for USR.
      { start: 0x0980, end: 0x0a7f },
      { start: 0x0aa0, end: 0x1100 },
      { start: 0x0600, end: 0x0800 },
    ],
  },
};

/** The most third-party programs run on it. */
export const USUAL_MODEL: ModelName = "3";
