import { LOCK_BUFFER_SIZE } from "#protocol";
import type { Processor } from "../processor/processor.ts";
import { TableView } from "../processor/table-view.ts";

/** Buffer 1 of Command 8, whose meaning is left to programs. */
export class UserBuffer extends TableView<string> {
  constructor(processor: Processor) {
    super(processor, "user_buffer", LOCK_BUFFER_SIZE);
  }

  read(): Uint8Array {
    return this.bytes.slice();
  }

  write(bytes: Uint8Array): void {
    this.put(0, bytes);
  }

  save(): string {
    return Buffer.from(this.bytes).toString("base64");
  }

  restore(saved: string): void {
    this.write(Buffer.from(saved, "base64"));
  }

  protected allows(): boolean {
    return true;
  }
}
