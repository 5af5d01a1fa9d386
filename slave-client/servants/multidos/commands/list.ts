// LIST and PRINT.
import { DOS_SECTOR_SIZE, dosSectorsFor } from "#disk-store/formats/multidos/index";
import { bytesOf, textOf } from "#protocol";
import type { Task } from "#task";
import { hexByte, hexWord } from "../../../hex.ts";
import { FIRST_GRAPHIC, Key } from "../../trs80/index.ts";
import { readArguments } from "../dos/arguments.ts";
import type { OpenFile } from "../dos/open-file.ts";
import type { Parameters } from "../dos/parameters.ts";
import type { Session } from "../session.ts";

const Code = { tab: 0x09, lineFeed: 0x0a, carriageReturn: 0x0d, space: 0x20 } as const;
const TAB_WIDTH = 8;
const BYTES_PER_LINE = 16;
/** For a byte that is passed over, so that a file of them still lets the host have its turns. */
const BYTE_T_STATES = 50;

/** Leaves out what was not asked for, and keeps the shape of text. */
class Filter {
  readonly #keepsControls: boolean;
  readonly #keepsGraphics: boolean;
  #column = 0;
  #previous = 0;

  constructor(parameters: Parameters<"C" | "G">) {
    this.#keepsControls = parameters.isOn("C");
    this.#keepsGraphics = parameters.isOn("G");
  }

  get isMidLine(): boolean {
    return this.#column > 0;
  }

  pass(byte: number): number[] {
    const passed = this.#replacementOf(byte);
    const endsLine = byte === Code.carriageReturn || byte === Code.lineFeed;
    this.#column = endsLine ? 0 : this.#column + passed.length;
    this.#previous = byte;
    return passed;
  }

  #replacementOf(byte: number): number[] {
    if (byte >= Code.space) {
      return byte < FIRST_GRAPHIC || this.#keepsGraphics ? [byte] : [];
    }
    if (this.#keepsControls || byte === Code.carriageReturn) {
      return [byte];
    }
    if (byte === Code.tab) {
      return Array<number>(TAB_WIDTH - (this.#column % TAB_WIDTH)).fill(Code.space);
    }
    const isLoneLineFeed = byte === Code.lineFeed && this.#previous !== Code.carriageReturn;
    return isLoneLineFeed ? [Code.carriageReturn] : [];
  }
}

function* sendText(
  { devices, console, machine }: Session,
  file: OpenFile,
  device: "DO" | "PR",
  filter: Filter,
): Task<void> {
  for (let start = 0; start < file.size; start += DOS_SECTOR_SIZE) {
    for (const byte of yield* file.read(start, DOS_SECTOR_SIZE)) {
      yield* machine.spend(BYTE_T_STATES);
      if (yield* console.isInterrupted()) {
        return;
      }
      for (const passed of filter.pass(byte)) {
        yield* devices.put(device, passed);
      }
    }
  }
  if (filter.isMidLine) {
    yield* devices.put(device, Code.carriageReturn);
  }
}

function dumpLine(sector: number, offset: number, bytes: Uint8Array): string {
  const pairs = Array.from(bytes, hexByte).join("").replace(/.{4}/g, "$& ");
  const width = (BYTES_PER_LINE / 2) * "0000 ".length;
  const text = textOf(bytes).replace(/[^ -~]/g, ".");
  return `${hexWord(sector)}${hexByte(offset)} ${pairs.padEnd(width)}${text}`;
}

/** A sector fills the small screen, so its last line is not ended until the pause is over. */
function* dumpSectors({ console }: Session, file: OpenFile): Task<void> {
  for (let sector = 0; sector < dosSectorsFor(file.size); sector++) {
    const bytes = yield* file.read(sector * DOS_SECTOR_SIZE, DOS_SECTOR_SIZE);
    const lines: string[] = [];
    for (let offset = 0; offset < bytes.length; offset += BYTES_PER_LINE) {
      lines.push(dumpLine(sector, offset, bytes.subarray(offset, offset + BYTES_PER_LINE)));
    }
    yield* console.print(lines.join("\r"));
    const key = bytes.length === DOS_SECTOR_SIZE ? yield* console.pause() : Key.enter;
    yield* console.printLine();
    if (key === Key.break || (yield* console.isInterrupted())) {
      return;
    }
  }
}

export function* list(session: Session, tail: string): Task<void> {
  const { words, parameters } = readArguments(tail, 1, ["C", "G", "D"]);
  const file = yield* session.files.open(words[0] ?? "");
  yield* parameters.isOn("D")
    ? dumpSectors(session, file)
    : sendText(session, file, "DO", new Filter(parameters));
}

export function* printLine({ devices }: Session, line: string): Task<void> {
  for (const byte of bytesOf(`${line}\r`)) {
    yield* devices.put("PR", byte);
  }
}

export function* print(session: Session, tail: string): Task<void> {
  if (tail.startsWith('"')) {
    return yield* printLine(session, tail.slice(1));
  }
  const { words, parameters } = readArguments(tail, 1, ["C", "G"]);
  const file = yield* session.files.open(words[0] ?? "");
  yield* sendText(session, file, "PR", new Filter(parameters));
}
