// Bringing back erased and overwritten files: a transfer for each, with the slaves served in between.
import { setImmediate as nextTurn } from "node:timers/promises";
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { explainStoreFailure } from "#disk-store/sqlite/failures";
import type { LostVersion } from "#disk-store/sqlite/lost-versions";
import { KEPT_DAYS } from "#protocol";
import type { Account, Accounts } from "../accounts/accounts.ts";
import { nameKeyOf } from "../master/lost-files/limits.ts";
import { findVersions, type Undeleted, type Wanted } from "../master/lost-files/undeleting.ts";
import type { MasterState } from "../master/state.ts";
import { ReadableFiles, SegmentFiles } from "./transfers.ts";

function newestOfEachName(versions: readonly LostVersion[]): LostVersion[] {
  const seen = new Set<string>();
  return versions.filter(
    (version) => !seen.has(nameKeyOf(version)) && seen.add(nameKeyOf(version)),
  );
}

export class Undeletion {
  readonly #master: MasterState;
  readonly #accounts: Accounts;
  readonly #account: Account;
  readonly #files: SegmentFiles;

  constructor(master: MasterState, accounts: Accounts, account: Account, segmentName: string) {
    this.#master = master;
    this.#accounts = accounts;
    this.#account = account;
    this.#files = new SegmentFiles(master, account, segmentName);
  }

  /** The latest losses come back first, in case there is no room for all. */
  async run(wanted: Wanted): Promise<Undeleted[]> {
    const { segment } = this.#files;
    this.#files.checkWritable();
    const versions = findVersions(this.#master.lostFiles, this.#account, segment, wanted);
    if (versions.length === 0) {
      const what = wanted.version === undefined ? "nothing" : `no version ${wanted.version}`;
      const message = `${segment.name} has ${what} like ${wanted.pattern} from the last ${KEPT_DAYS} days.`;
      throw new RefusedError("missing", message);
    }
    const results: Undeleted[] = [];
    for (const version of newestOfEachName(versions)) {
      const outcome = await this.#bringBack(version, wanted).catch(asRefusal);
      const { id, name, user } = version;
      results.push({ version: id, name, user: user ?? undefined, ...outcome });
      await nextTurn();
    }
    return results.sort((one, other) => one.name.localeCompare(other.name));
  }

  async #bringBack(version: LostVersion, { replace }: Wanted): Promise<Result> {
    const file = { name: version.name, user: version.user ?? undefined };
    const files = this.#files;
    const isInTheWay = (): boolean =>
      !replace && files.list().some((present) => nameKeyOf(present) === nameKeyOf(file));
    if (isInTheWay()) {
      return { outcome: "exists" };
    }
    const { volume, damagedSectors } = await this.#master.lostFiles.open(version.id);
    const data = new ReadableFiles(this.#files.segment, volume).get(file.name, file.user);
    return this.#master.disks.store.withStaged(data, (): Result => {
      this.#checkUnchanged();
      if (isInTheWay()) {
        return { outcome: "exists" };
      }
      const { replaced } = files.copyIn(volume, file);
      const warning = `${damagedSectors} of its sectors could not be read, and are zeros.`;
      return {
        outcome: replaced ? "replaced" : "restored",
        message: damagedSectors > 0 ? warning : undefined,
      };
    });
  }

  /** Anything may have happened to the account or the segment while other work had its turn. */
  #checkUnchanged(): void {
    const { segment } = this.#files;
    if (this.#accounts.hasLostRights(this.#account)) {
      throw new RefusedError("forbidden", `${this.#account.name} has lost the right to do that.`);
    }
    if (
      JSON.stringify(this.#master.catalogue.findByName(segment.name)) !== JSON.stringify(segment)
    ) {
      throw new RefusedError("changed", `${segment.name} was changed meanwhile. Try again.`);
    }
  }
}

type Result = Pick<Undeleted, "outcome" | "message">;

function asRefusal(error: unknown): Result {
  const isExplained = error instanceof RefusedError || error instanceof DiskError;
  const message = isExplained ? error.message : explainStoreFailure(error);
  if (message === undefined) {
    throw error;
  }
  return { outcome: "refused", message };
}
