// The entry points for files. DE points to the FCB, except for CEOF and FPOS.
import {
  DOS_SECTOR_SIZE,
  DosCode,
  DosError,
  EXTENSION_LENGTH,
  Level,
  scanFilespec,
  spellFilespec,
  type Filespec,
} from "#disk-store/formats/multidos/index";
import { textOf } from "#protocol";
import type { Task } from "#task";
import type { FcbFile } from "../dos/fcb-files.ts";
import { Fcb, FcbAt, State } from "../dos/fcb.ts";
import { returnInA } from "../dos/registers.ts";
import type { ResidentRoutine, Session } from "../session.ts";
import { DEVICE_CALLS } from "./device-calls.ts";
import { loadProgram } from "./loader.ts";
import { reporting, succeeding } from "./reporting.ts";

/** No command line is longer. */
const LONGEST_LINE = 255;
/** A DCB's first byte is below this, and an FCB's is a letter or has `State.open`. */
const FIRST_LETTER = 0x41;

function fcbOf({ memory, machine }: Session): Fcb {
  return new Fcb(memory, machine.registers.de);
}

/** Whatever follows the filespec ends it, as under TRSDOS. */
function specOf(session: Session): Filespec {
  return scanFilespec(fcbOf(session).text, 0, session.files.sm0).spec;
}

function onFile(work: (file: FcbFile, session: Session) => Task<void>): ResidentRoutine {
  return succeeding(function* (session) {
    yield* work(yield* session.fcbFiles.at(session.machine.registers.de), session);
  });
}

/** HL is left at what ended the filespec. */
function fetchFilespec(session: Session): void {
  const { registers } = session.machine;
  const line = textOf(session.memory.read(registers.hl, LONGEST_LINE));
  const { spec, end } = scanFilespec(line, line.startsWith(",") ? 1 : 0, session.files.sm0);
  fcbOf(session).text = spellFilespec(spec);
  registers.hl += end;
}

function addExtension(session: Session): void {
  const fcb = fcbOf(session);
  const extension = textOf(session.memory.read(session.machine.registers.hl, EXTENSION_LENGTH));
  if (!fcb.text.includes("/")) {
    fcb.text = fcb.text.replace(
      /^[^.:]*/,
      (name) => `${name}/${extension.replace(/[\0- ].*/s, "")}`,
    );
  }
}

function* initialise(session: Session): Task<void> {
  const { machine, files, fcbFiles } = session;
  const { b, hl } = machine.registers;
  const granted = yield* files.requireOrCreate(specOf(session), b || DOS_SECTOR_SIZE);
  fcbFiles.open(fcbOf(session), granted, hl);
  returnInA(machine, 0);
  machine.setFlag("carry", granted.isNew);
}

function* open(session: Session): Task<void> {
  const granted = yield* session.files.require(specOf(session), Level.none);
  session.fcbFiles.open(fcbOf(session), granted, session.machine.registers.hl);
}

function* loadAndRun(session: Session): Task<void> {
  const { machine, files, programs } = session;
  const entry = yield* loadProgram(session, specOf(session), { toRun: true });
  // It takes the place of the program that calls.
  programs.beforeStart?.(entry, files.wasExecuteOnly, Math.max(programs.depth, 1));
  machine.jump(entry);
}

function* read(file: FcbFile, { machine, memory }: Session): Task<void> {
  const { recordLength } = file.fcb;
  if (recordLength === 0) {
    yield* file.readSector();
  }
  for (let index = 0; index < recordLength; index++) {
    memory.writeByte(machine.registers.hl + index, yield* file.getByte());
  }
}

function write(file: FcbFile, { machine, memory }: Session): Task<void> {
  const { recordLength } = file.fcb;
  return recordLength === 0
    ? file.writeSector()
    : file.putBytes(memory.read(machine.registers.hl, recordLength));
}

function* seek(file: FcbFile, record: number): Task<void> {
  yield* file.moveTo(record * (file.fcb.recordLength || DOS_SECTOR_SIZE));
  file.fcb.set(State.keepsEnd, true);
}

function* backspace(file: FcbFile): Task<void> {
  yield* file.moveTo(file.fcb.position - (file.fcb.recordLength || DOS_SECTOR_SIZE));
  file.fcb.set(State.keepsEnd, true);
}

function* rewind(file: FcbFile): Task<void> {
  yield* file.moveTo(0);
  file.fcb.set(State.keepsEnd, false);
}

function* seekEnd(file: FcbFile): Task<void> {
  yield* file.moveTo(file.fcb.size);
  throw new DosError(DosCode.endOfFile);
}

function compareWithEnd({ machine, memory }: Session): void {
  const fcb = new Fcb(memory, machine.registers.ix);
  Object.assign(machine.registers, { hl: fcb.sector, c: fcb.byteAt(FcbAt.nextByte) });
  const beyond = fcb.position === fcb.size ? DosCode.endOfFile : DosCode.noRecord;
  returnInA(machine, fcb.position < fcb.size ? 0 : beyond);
}

/** GETBT and PUTBT take a DCB or an FCB. */
function onDeviceOrFile(
  name: "GETBT" | "PUTBT",
  work: (file: FcbFile, byte: number) => Task<number>,
): ResidentRoutine {
  const throughFcb = reporting(function* ({ machine: { registers }, fcbFiles }) {
    registers.a = yield* work(yield* fcbFiles.at(registers.de), registers.a);
  });
  return (session) => {
    const isFile = fcbOf(session).byteAt(FcbAt.state) >= FIRST_LETTER;
    return (isFile ? throughFcb : DEVICE_CALLS[name])?.(session);
  };
}

export const FILE_CALLS: Readonly<Record<string, ResidentRoutine>> = {
  FILK: succeeding(fetchFilespec),
  DEXT: succeeding(addExtension),
  INIT: reporting(initialise),
  OPEN: succeeding(open),
  CLOSE: onFile((file, { files }) => file.close(files.today())),
  DLETE: onFile((file) => file.kill()),
  LOAD: succeeding(function* (session) {
    session.machine.registers.hl = yield* loadProgram(session, specOf(session));
  }),
  LRUN: succeeding(loadAndRun),
  READ: onFile(read),
  WRITE: onFile(write),
  // The master reads back every sector that it writes.
  VERF: onFile(write),
  POBOF: onFile(rewind),
  POSN: onFile((file, { machine }) => seek(file, machine.registers.bc)),
  BCKSP: onFile(backspace),
  POEOF: onFile(seekEnd),
  CEOF: compareWithEnd,
  FPOS({ machine: { registers }, memory }) {
    const fcb = new Fcb(memory, registers.ix);
    Object.assign(registers, { hl: fcb.wordAt(FcbAt.endRecord), a: fcb.byteAt(FcbAt.endByte) });
  },
  GETBT: onDeviceOrFile("GETBT", (file) => file.getByte()),
  PUTBT: onDeviceOrFile("PUTBT", function* (file, byte) {
    yield* file.putBytes(Uint8Array.of(byte));
    return byte;
  }),
};
