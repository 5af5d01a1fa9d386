import { KEPT_DAYS } from "#protocol";
import type { ErasedRow, UndeletedRow } from "../../http/routes/erased-files.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { printJson, printLine, printTable, printWarning } from "../output.ts";

interface UndeleteFlags extends MasterFlags {
  readonly json?: boolean;
  readonly list?: boolean;
  readonly replace?: boolean;
  readonly id?: number;
  readonly user?: number;
}

function titleOf({ name, user }: ErasedRow | UndeletedRow): string {
  return user ? `${name} (user ${user})` : name;
}

async function listVersions(segment: string, pattern: string, flags: UndeleteFlags): Promise<void> {
  const rows = await findMaster(flags).json<ErasedRow[]>(["segments", segment, "erased"], {
    query: { pattern, user: flags.user },
  });
  if (flags.json) {
    return printJson(rows);
  }
  if (rows.length === 0) {
    return printLine(
      `Nothing like ${pattern} was erased or overwritten in the last ${KEPT_DAYS} days.`,
    );
  }
  printTable(
    ["ID", "NAME", "BYTES", "WHEN", ""],
    rows.map((row) => [
      row.version,
      titleOf(row),
      row.bytes,
      row.time.replace(/\.\d+/, ""),
      `${row.fate} by ${row.account}`,
    ]),
  );
}

function printOutcomes(rows: readonly UndeletedRow[]): void {
  for (const row of rows) {
    if (row.outcome === "restored" || row.outcome === "replaced") {
      const note = row.outcome === "replaced" ? " The file that it replaces is kept." : "";
      printLine(`Brought back ${titleOf(row)}.${note}`);
    }
    if (row.message) {
      printWarning(`${titleOf(row)}: ${row.message}`);
    }
  }
  const left = rows.filter(({ outcome }) => outcome === "exists").map(titleOf);
  if (left.length > 0) {
    printLine(`Left, since they are on the disk: ${left.join(", ")}.`);
    printLine(
      "--list shows the versions, --id chooses one, and --replace puts it in the file's place.",
    );
  }
}

export async function undeleteFiles(
  segment: string,
  pattern: string | undefined,
  flags: UndeleteFlags,
): Promise<void> {
  const { user, replace, id } = flags;
  if (flags.list || (pattern === undefined && id === undefined)) {
    return listVersions(segment, pattern ?? "*", flags);
  }
  const rows = await findMaster(flags).json<UndeletedRow[]>(["segments", segment, "undelete"], {
    method: "POST",
    query: { pattern: pattern ?? "*", user, replace, version: id },
  });
  (flags.json ? printJson : printOutcomes)(rows);
  const outcomes = rows.map(({ outcome }) => outcome);
  if (outcomes.includes("refused") || outcomes.every((outcome) => outcome === "exists")) {
    process.exitCode = 1;
  }
}
