// The `menu` segments that each slave's last option has opened to it.
import type { Segment } from "#disk-store/formats/segment-file";
import { Lasting } from "../lasting/lasting.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";

export interface Grant extends Pick<Segment, "name" | "drive" | "offset"> {
  /** The slave may have the segment only to itself. */
  readonly lock: boolean;
}

type SavedGrants = [slave: number, grants: readonly Grant[]][];

export class Grants extends Lasting<SavedGrants> implements Holding {
  /** At most one for each logical drive. */
  readonly #grants = new Map<Slave, readonly Grant[]>();

  of(slave: Slave): readonly Grant[] {
    return this.#grants.get(slave) ?? [];
  }

  holders(): Slave[] {
    return [...this.#grants.keys()];
  }

  replace(slave: Slave, grants: readonly Grant[]): void {
    this.#grants.set(slave, grants);
    this.markChanged();
  }

  releaseAll(slave: Slave): void {
    this.#grants.delete(slave);
    this.markChanged();
  }

  save(): SavedGrants {
    return [...this.#grants].map(([slave, grants]) => [slave.number, grants]);
  }

  restore(saved: SavedGrants, findSlave: SlaveFinder): void {
    this.#grants.clear();
    for (const [number, grants] of saved) {
      this.#grants.set(findSlave(number), grants);
    }
  }
}
