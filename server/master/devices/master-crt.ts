// What has been sent to the master's CRT. Each operator who sits down at it is given the recent
// past, and then reads on at their own pace.
import { bytesOf } from "#protocol";

/** Some eight screenfuls. A reader who is further behind than this misses the oldest. */
export const CRT_MEMORY = 16 * 1024;

const LINE_FEED = 0x0a;

export class MasterCrt {
  /** How many bytes have ever been sent. */
  length = 0;
  /** The slave that runs the master's turnkey command at this CRT, while one does. */
  turnkeySlave: number | undefined;
  readonly #ring = new Uint8Array(CRT_MEMORY);

  write(bytes: Uint8Array): void {
    for (const byte of bytes) {
      this.#ring[this.length++ % CRT_MEMORY] = byte;
    }
  }

  /** On a line of its own, whatever a program has left unfinished. */
  printLine(text: string): void {
    const isMidLine = this.length > 0 && this.#ring[(this.length - 1) % CRT_MEMORY] !== LINE_FEED;
    this.write(bytesOf(`${isMidLine ? "\r\n" : ""}${text.replace(/[^ -~]/g, "?")}\r\n`));
  }

  /** At most `most` bytes from that position on, and the position after them. */
  read(position: number, most = CRT_MEMORY): { bytes: Uint8Array; next: number } {
    const start = Math.max(position, this.length - CRT_MEMORY);
    const bytes = new Uint8Array(Math.min(most, this.length - start)).map(
      (_, index) => this.#ring[(start + index) % CRT_MEMORY] ?? 0,
    );
    return { bytes, next: start + bytes.length };
  }
}
