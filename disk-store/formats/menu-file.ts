// A menu's `&` file (MDZ/OS manual §5.4): a byte that counts the options, and then a baZic string
// of 255 characters for each, from option 0. The manual leaves positions 171-255 spare.
//
//   1-20     name                    109-117  slaves 8-16         147-154  input devices
//   21-26    password mark           118      what is started     155-170  output devices
//   27-33    slaves 1-7              119-138  CP/M command        171-210  note
//   34-35    digits                  139-145  the drives' locks   211-255  MicroDoZ command
//   36-98    seven drives            146      1: use the devices
//   99-108   program, or CP/M's overlay
import {
  block,
  bytesOf,
  defineLayout,
  FLOPPY_DRIVES,
  HARD_DRIVES,
  LOGICAL_DRIVES,
  SEGMENT_NAME_LENGTH,
  SLAVE_COUNT,
  text,
  textOf,
  type SegmentKind,
} from "#protocol";
import { encodeString, ItemTag } from "./bazic/data-items.ts";
import { PRECISIONS } from "./bazic/decimal.ts";
import { RefusedError } from "./errors.ts";
import { isSegmentName } from "./segment-file.ts";

export const MENU_FILE_SUFFIX = "&";
export const OPTION_COUNT = 10;

/** By their code in position 118. The last is ours: any MicroDoZ command, and so any servant. */
export const OPTION_STARTS = ["bazic", "cpm-cold", "cpm-warm", "command"] as const;

/** In place of a segment's name: the home of whoever chooses the option. */
export const HOME_NAMES: Record<SegmentKind, string> = {
  microdoz: "*HOME-M",
  cpm: "*HOME-C",
  multidos: "*HOME-T",
};

export const OPTION_TEXT_LENGTHS = {
  name: 20,
  passwordMark: 6,
  program: 10,
  cpmCommand: 20,
  note: 40,
  command: 45,
} as const;

export interface OptionDrive {
  /** A segment's name, one of `HOME_NAMES`, or FLOPPY1 to FLOPPY4. */
  readonly segment: string;
  /** 1-4 make it that floppy. A segment is found by its name, whatever this says. 0 for blank. */
  readonly physicalDrive: number;
  readonly lock: boolean;
}

/** In the `command` of an option that starts CP/M, where the original leaves that field unused. */
export const LARGE_MEMORY = "MEMORY=LARGE";

export interface MenuOption {
  /** Empty for an option that is not in use. */
  readonly name: string;
  /** Shown beside the name. */
  readonly note: string;
  /** Empty, or the mark by which the master finds the password's hash. */
  readonly passwordMark: string;
  /** The numbers of the slaves that may choose it. */
  readonly slaves: readonly number[];
  readonly digits: number;
  /** Logical drives 1-7. With none at all, the slave gets the drives that it boots with. */
  readonly drives: readonly (OptionDrive | null)[];
  readonly start: (typeof OPTION_STARTS)[number];
  /** The baZic program, or for CP/M the I/O overlay. */
  readonly program: string;
  readonly cpmCommand: string;
  readonly command: string;
  /** Absolute devices for MicroDoZ's overlay: an input and two outputs for each of 0-7. */
  readonly devices: {
    readonly inputs: readonly number[];
    readonly outputs: readonly number[];
  } | null;
}

const ALL_SLAVES = Array.from({ length: SLAVE_COUNT }, (_, index) => index + 1);

export const EMPTY_OPTION: MenuOption = {
  name: "",
  note: "",
  passwordMark: "",
  slaves: ALL_SLAVES,
  digits: 10,
  drives: LOGICAL_DRIVES.map(() => null),
  start: "bazic",
  program: "",
  cpmCommand: "",
  command: "",
  devices: null,
};

const FIRST_SLAVES = 7;
const DRIVES_POSITION = 36;
const DRIVE_FIELD_LENGTH = SEGMENT_NAME_LENGTH + 1;
const INPUT_COUNT = 8;
const OUTPUT_COUNT = 16;
const YES = "1";
const NO = "0";

const record = defineLayout(255, {
  name: text(1, OPTION_TEXT_LENGTHS.name),
  passwordMark: text(21, OPTION_TEXT_LENGTHS.passwordMark),
  firstSlaves: text(27, FIRST_SLAVES),
  digits: text(34, 2),
  drives: text(DRIVES_POSITION, LOGICAL_DRIVES.length * DRIVE_FIELD_LENGTH),
  program: text(99, OPTION_TEXT_LENGTHS.program),
  otherSlaves: text(109, SLAVE_COUNT - FIRST_SLAVES),
  start: text(118, 1),
  cpmCommand: text(119, OPTION_TEXT_LENGTHS.cpmCommand),
  locks: text(139, LOGICAL_DRIVES.length),
  usesDevices: text(146, 1),
  inputs: block(147, INPUT_COUNT),
  outputs: block(155, OUTPUT_COUNT),
  note: text(171, OPTION_TEXT_LENGTHS.note),
  command: text(211, OPTION_TEXT_LENGTHS.command),
});

const RECORD_HEADER = [ItemTag.shortString, record.size];
const ITEM_SIZE = RECORD_HEADER.length + record.size;

function digitFor(isYes: boolean): string {
  return isYes ? YES : NO;
}

function isDrive({ segment, physicalDrive }: OptionDrive): boolean {
  const isName = isSegmentName(segment) || Object.values(HOME_NAMES).includes(segment);
  return isName && [0, ...FLOPPY_DRIVES, ...HARD_DRIVES].includes(physicalDrive);
}

function areBytes(values: readonly number[], count: number): boolean {
  return values.length === count && values.every((value) => value === (value & 0xff));
}

/** Why the option does not fit a record, if it does not. */
function faultOf(option: MenuOption): string | undefined {
  const { slaves, digits, drives, devices } = option;
  for (const [field, length] of Object.entries(OPTION_TEXT_LENGTHS)) {
    const value = option[field as keyof typeof OPTION_TEXT_LENGTHS];
    if (value.length > length || /[^ -~]/.test(value)) {
      return `its ${field} is at most ${length} ASCII characters`;
    }
  }
  const badDrive = drives.findIndex((drive) => drive && !isDrive(drive));
  const rules: [isKept: boolean, rule: string][] = [
    [slaves.every((slave) => ALL_SLAVES.includes(slave)), `slaves are 1 to ${SLAVE_COUNT}`],
    [PRECISIONS.some((known) => known === digits), `digits are ${PRECISIONS.join(", ")}`],
    [drives.length <= LOGICAL_DRIVES.length, `there are ${LOGICAL_DRIVES.length} logical drives`],
    [badDrive < 0, `drive ${badDrive + 1} needs a segment's name, and a physical drive of 0 to 8`],
    [
      !devices ||
        (areBytes(devices.inputs, INPUT_COUNT) && areBytes(devices.outputs, OUTPUT_COUNT)),
      `the device tables are ${INPUT_COUNT} and ${OUTPUT_COUNT} bytes`,
    ],
  ];
  return rules.find(([isKept]) => !isKept)?.[1];
}

function encodeDrive(drive: OptionDrive | null): string {
  const field = drive && `${drive.segment.padEnd(SEGMENT_NAME_LENGTH)}${drive.physicalDrive || ""}`;
  return (field ?? "").padEnd(DRIVE_FIELD_LENGTH);
}

function encodeOption(option: MenuOption, number: number): number[] {
  const fault = faultOf(option);
  if (fault) {
    throw new RefusedError("invalid", `Option ${number} cannot be saved: ${fault}.`);
  }
  const { drives, devices } = option;
  const mask = ALL_SLAVES.map((slave) => digitFor(option.slaves.includes(slave))).join("");
  const bytes = bytesOf(" ".repeat(record.size));
  record.write(bytes, {
    ...option,
    firstSlaves: mask.slice(0, FIRST_SLAVES),
    otherSlaves: mask.slice(FIRST_SLAVES),
    digits: String(option.digits).padStart(2, "0"),
    drives: drives.map(encodeDrive).join(""),
    locks: LOGICAL_DRIVES.map((drive) => digitFor(drives[drive - 1]?.lock ?? false)).join(""),
    start: String(OPTION_STARTS.indexOf(option.start)),
    usesDevices: digitFor(devices !== null),
    inputs: Uint8Array.from(devices?.inputs ?? []),
    outputs: Uint8Array.from(devices?.outputs ?? []),
  });
  return [...encodeString(textOf(bytes))];
}

/** Takes options 0 to 9. A field that does not fit is a refusal. */
export function encodeMenuFile(options: readonly MenuOption[]): Uint8Array {
  if (options.length !== OPTION_COUNT) {
    throw new RefusedError("invalid", `A menu has ${OPTION_COUNT} options.`);
  }
  return Uint8Array.from([OPTION_COUNT, ...options.flatMap(encodeOption), ItemTag.endmark]);
}

function decodeDrive(field: string, lock: string | undefined): OptionDrive | null {
  const segment = field.slice(0, SEGMENT_NAME_LENGTH).trim().toUpperCase();
  const physicalDrive = Number(field.charAt(SEGMENT_NAME_LENGTH)) || 0;
  return segment === "" ? null : { segment, physicalDrive, lock: lock === YES };
}

function decodeOption(bytes: Uint8Array): MenuOption {
  const fields = record.read(bytes);
  const { name, note, passwordMark, program, cpmCommand, command, inputs, outputs } = fields;
  const mask = fields.firstSlaves.padEnd(FIRST_SLAVES) + fields.otherSlaves;
  return {
    name,
    note,
    passwordMark,
    slaves: ALL_SLAVES.filter((slave) => mask[slave - 1] === YES),
    digits: PRECISIONS.find((digits) => digits === Number(fields.digits)) ?? EMPTY_OPTION.digits,
    drives: LOGICAL_DRIVES.map((_, index) =>
      decodeDrive(fields.drives.slice(index * DRIVE_FIELD_LENGTH), fields.locks[index]),
    ),
    start: OPTION_STARTS[Number(fields.start)] ?? EMPTY_OPTION.start,
    program,
    cpmCommand,
    command,
    devices: fields.usesDevices === YES ? { inputs: [...inputs], outputs: [...outputs] } : null,
  };
}

/** Options 0 to 9; undefined if the bytes are not a menu file. */
export function decodeMenuFile(bytes: Uint8Array): MenuOption[] | undefined {
  const items = Array.from({ length: OPTION_COUNT }, (_, index) =>
    bytes.subarray(1 + index * ITEM_SIZE, 1 + (index + 1) * ITEM_SIZE),
  );
  const isWhole = (item: Uint8Array): boolean =>
    item.length === ITEM_SIZE && RECORD_HEADER.every((byte, index) => item[index] === byte);
  return bytes[0] === OPTION_COUNT && items.every(isWhole)
    ? items.map((item) => decodeOption(item.subarray(RECORD_HEADER.length)))
    : undefined;
}

/** A menu file in which every drive on that segment has its new name. No other byte changes. */
export function withSegmentRenamed(bytes: Uint8Array, oldName: string, name: string): Uint8Array {
  const renamed = Uint8Array.from(bytes);
  for (const [number, { drives }] of (decodeMenuFile(bytes) ?? []).entries()) {
    const start = 1 + number * ITEM_SIZE + RECORD_HEADER.length + DRIVES_POSITION - 1;
    for (const [index, drive] of drives.entries()) {
      if (drive?.segment === oldName) {
        renamed.set(bytesOf(name.padEnd(SEGMENT_NAME_LENGTH)), start + index * DRIVE_FIELD_LENGTH);
      }
    }
  }
  return renamed;
}
