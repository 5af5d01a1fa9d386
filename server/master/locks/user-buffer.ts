import { LOCK_BUFFER_SIZE } from "#protocol";
import { Lasting } from "../lasting/lasting.ts";

/** Buffer 1 of Command 8, whose meaning is left to programs. */
export class UserBuffer extends Lasting<string> {
  readonly #bytes = Buffer.alloc(LOCK_BUFFER_SIZE);

  read(): Uint8Array {
    return Uint8Array.from(this.#bytes);
  }

  write(bytes: Uint8Array): void {
    this.#bytes.set(bytes);
    this.markChanged();
  }

  save(): string {
    return this.#bytes.toString("base64");
  }

  restore(saved: string): void {
    this.#bytes.write(saved, "base64");
  }
}
