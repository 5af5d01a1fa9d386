import { findMaster, type MasterFlags } from "../api-client.ts";
import { printLine } from "../output.ts";

interface ReinstallFlags extends MasterFlags {
  readonly settings?: boolean;
}

export async function reinstall(flags: ReinstallFlags): Promise<void> {
  const { files } = await findMaster(flags).json<{ files: string[] }>(["reinstall"], {
    method: "POST",
    json: { settings: flags.settings },
  });
  printLine(
    files.length > 0
      ? `Put back ${files.join(", ")}. What was there is in a snapshot.`
      : "Nothing needed putting back.",
  );
  if (!flags.settings) {
    printLine("Turnkeys, menus' options and I/O files were kept: --settings puts those back too.");
  }
}
