// Full-screen displays. They go straight to video RAM, so a host with no screen is shown each whole.
import { bytesOf } from "#protocol";
import { hexByte } from "../../hex.ts";
import type { Session } from "./session.ts";

export const PAGE_ROWS = 16;
export const BYTES_PER_ROW = 16;
/** What stands before a row's bytes, such as its address. */
export const LABEL_WIDTH = 7;
const VIDEO_DCB_SIZE = 8;
/** Two bytes in hex, and a space. */
const GROUP_WIDTH = 5;

export interface Place {
  readonly row: number;
  readonly column: number;
}

export function drawText({ display: { ram } }: Session, place: Place, text: string): void {
  const start = place.row * ram.columns + place.column;
  const codes = bytesOf(text.slice(0, ram.columns - place.column));
  codes.forEach((code, index) => ram.write(start + index, code));
}

export function drawPage(session: Session, lines: readonly string[]): void {
  const { ram, driver } = session.display;
  ram.isWide = false;
  for (let row = 0; row < ram.rows; row++) {
    drawText(session, { row, column: 0 }, (lines[row] ?? "").padEnd(ram.columns));
  }
  driver.isCursorOn = false;
}

export function placeCursor({ display: { ram, driver } }: Session, place: Place): void {
  driver.cursor = place.row * ram.columns + place.column;
  driver.isCursorOn = true;
}

/** Piped input never leaves the program waiting, so the page is shown after each line of it. */
export function presentPage({ machine, display }: Session): void {
  if (!machine.video.takesFrames && !machine.keyboard.hasKey) {
    display.tend(true);
  }
}

/** Gives what puts the screen and the cursor back as they are now. */
export function saveScreen({ display, memory, at }: Session): () => void {
  const { ram, driver } = display;
  const rewindTranscript = display.markTranscript();
  const { isWide, options } = ram;
  const { cursor, isCursorShown } = driver;
  const contents = ram.contents();
  const dcb = memory.read(at.VODCB, VIDEO_DCB_SIZE);
  return () => {
    driver.cursor = cursor;
    ram.options = options;
    ram.isWide = isWide;
    ram.restore(contents);
    driver.isCursorOn = isCursorShown;
    memory.write(at.VODCB, dcb);
    rewindTranscript?.();
  };
}

export function dumpRow(label: string, bytes: Uint8Array): string {
  const digits = Array.from(bytes, hexByte).join("").replace(/.{4}/g, "$& ");
  const text = String.fromCharCode(...bytes).replace(/[^ -~]/g, ".");
  return `${label.padStart(LABEL_WIDTH)} ${digits}${text}`;
}

/** Where `dumpRow`s from the top of the screen show the byte at that offset. */
export function placeOfByte(offset: number, area: "HEX" | "ASC"): Place {
  const index = offset % BYTES_PER_ROW;
  const inHex = Math.floor(index / 2) * GROUP_WIDTH + (index % 2) * 2;
  const inText = (BYTES_PER_ROW / 2) * GROUP_WIDTH + index;
  const column = LABEL_WIDTH + 1 + (area === "HEX" ? inHex : inText);
  return { row: Math.floor(offset / BYTES_PER_ROW), column };
}
