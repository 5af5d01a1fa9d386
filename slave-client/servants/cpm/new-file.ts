// A file that is written under a temporary name, so that a full disk costs nobody the old one.
import { At } from "#disk-store/formats/cpm/entry";
import type { Task } from "#task";
import { Call } from "./bdos/calls.ts";
import { Fcb } from "./files/fcb.ts";
import type { Program } from "./program.ts";

export class NewFile {
  readonly #program: Program;
  readonly #name: Fcb;
  readonly #stem: string;
  readonly #temporary: Fcb;
  #mayBeLeftOver = true;

  constructor(program: Program, name: Fcb) {
    this.#program = program;
    this.#name = name;
    const [stem = "", type] = name.fileName.split(".");
    this.#stem = stem;
    this.#temporary = Fcb.named(name.drive, `${stem}.${type === "$$$" ? "$$1" : "$$$"}`);
  }

  /** Whether the file that would be replaced is marked read-only. */
  *isProtected(): Task<boolean> {
    // One search, and so one round trip, also finds whether a temporary file has been left behind.
    const kin = Fcb.named(this.#name.drive, `${this.#stem}.???`);
    const found = yield* this.#program.search(kin);
    const old = found.find((entry) => this.#name.matchesName(entry));
    const isProtected = old?.hasAttribute(At.readOnly) ?? false;
    // The user is then asked, and anything may happen before the answer.
    this.#mayBeLeftOver = isProtected || found.some((entry) => this.#temporary.matchesName(entry));
    return isProtected;
  }

  /** False if the directory is full. */
  *begin(): Task<boolean> {
    if (this.#mayBeLeftOver) {
      yield* this.discard();
    }
    return yield* this.#program.succeeds(Call.make, this.#temporary);
  }

  write(record: Uint8Array): Task<boolean> {
    return this.#program.write(this.#temporary, record);
  }

  /** Puts it in the old file's place. */
  *finish(): Task<boolean> {
    if (!(yield* this.#program.succeeds(Call.close, this.#temporary))) {
      return false;
    }
    yield* this.#program.file(Call.delete, this.#name);
    const renaming = Fcb.named(this.#name.drive, this.#temporary.fileName);
    renaming.second.fileName = this.#name.fileName;
    return yield* this.#program.succeeds(Call.rename, renaming);
  }

  *discard(): Task<void> {
    yield* this.#program.file(Call.delete, this.#temporary);
  }
}
