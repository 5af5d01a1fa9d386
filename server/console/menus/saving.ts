// Saving to a file that the baZic editors and other operators change too.
import { ApiError } from "#slave-client/hosts/browser/page/api";
import { ask } from "#slave-client/hosts/browser/page/ask";

export interface Edit<File> {
  /** The file as it was when the editing began. */
  readonly original: File;
  read(): Promise<File>;
  /** Writes the change onto that reading of the file. */
  write(onto: File): Promise<unknown>;
  /** The part that the change replaces. */
  partOf(file: File): unknown;
  /** That part, in words. */
  describe(file: File): string;
}

/** Someone's change to another part is kept. One to the same part is shown before it is replaced. */
export async function saveEdit<File>(edit: Edit<File>, known = edit.original): Promise<void> {
  try {
    await edit.write(known);
  } catch (error) {
    if (!(error instanceof ApiError && error.refusal === "changed")) {
      throw error;
    }
    const now = await edit.read();
    if (JSON.stringify(edit.partOf(now)) !== JSON.stringify(edit.partOf(known))) {
      const question = "Someone else has just changed this";
      const answers = ["Keep theirs", "Replace it with mine"] as const;
      if ((await ask(question, edit.describe(now), answers)) !== "Replace it with mine") {
        throw new Error("Their change stands. Cancel to see it.");
      }
    }
    await saveEdit(edit, now);
  }
}
