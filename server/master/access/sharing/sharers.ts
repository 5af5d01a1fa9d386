// The slaves that share disks, and their leases. The leases of a slave that lost its slot while it was
// away are kept for it, but each gives way as soon as anyone else needs it.
import { randomBytes } from "node:crypto";
import type { Extent } from "#disk-store/formats/segment-file";
import { SHARER_TOKEN_LENGTH, type SegmentKind } from "#protocol";
import { Lasting } from "../../lasting/lasting.ts";
import type { Holding as SlaveHolding, Slave, SlaveFinder } from "../../slave.ts";
import { Holding, type SavedHolding } from "./holding.ts";

/** Beyond this, the leases of those that have been gone longest are forgotten. */
const MOST_ABSENT_SHARERS = 256;

interface Sharer {
  readonly token: string;
  readonly accountId: number;
  readonly kinds: readonly SegmentKind[];
  /** Undefined once it has lost its slot. */
  slave: Slave | undefined;
  /** By place. */
  readonly holdings: Map<string, Holding>;
  /** The places of segments that have grown since it last saw its disk table. */
  grown: readonly string[];
}

interface SavedSharer extends Omit<Sharer, "slave" | "holdings"> {
  readonly slave?: number;
  readonly holdings: [place: string, holding: SavedHolding][];
}

export interface Lessee {
  readonly slave: Slave | undefined;
  readonly holding: Holding;
}

/** A lessee that keeps what it holds even when others want it. */
export type FirmLessee = Lessee & { readonly slave: Slave };

export function isFirm(lessee: Lessee): lessee is FirmLessee {
  return lessee.slave !== undefined && !lessee.slave.isOverdue;
}

function placeOf({ drive, offset }: Extent): string {
  return `${drive}:${offset}`;
}

export class Sharers extends Lasting<SavedSharer[]> implements SlaveHolding {
  #sharers: Sharer[] = [];

  /** Gives the token of the slave's leases, which are those of `oldToken` if they are still kept. */
  admit(slave: Slave, kinds: readonly SegmentKind[], oldToken: string): string {
    const earlier =
      this.#of(slave) ??
      this.#sharers.find(
        (other) => !other.slave && other.token === oldToken && other.accountId === slave.account.id,
      );
    const sharer = {
      token: oldToken || randomBytes(SHARER_TOKEN_LENGTH / 2).toString("hex"),
      accountId: slave.account.id,
      holdings: new Map<string, Holding>(),
      ...earlier,
      grown: earlier?.slave ? earlier.grown : [],
      slave,
      // A slave that stopped sharing would be a second lone writer.
      kinds: [...new Set([...(earlier?.kinds ?? []), ...kinds])],
    };
    this.#sharers = [...this.#sharers.filter((other) => other !== earlier), sharer];
    this.markChanged();
    return sharer.token;
  }

  /** With no kind, whether it has asked to share at all. */
  shares(slave: Slave, kind?: SegmentKind): boolean {
    const kinds = this.#of(slave)?.kinds;
    return kinds !== undefined && (kind === undefined || kinds.includes(kind));
  }

  /** For a sharer. */
  holdingOf(slave: Slave, segment: Extent): Holding {
    const holdings = this.#of(slave)?.holdings;
    const holding = holdings?.get(placeOf(segment)) ?? new Holding(() => this.markChanged());
    holdings?.set(placeOf(segment), holding);
    return holding;
  }

  lesseesOn(segment: Extent, except?: Slave): Lessee[] {
    return this.#sharers.flatMap(({ slave, holdings }) => {
      const holding = holdings.get(placeOf(segment));
      return holding?.isWriting && (!except || slave !== except) ? { slave, holding } : [];
    });
  }

  /** The slave has stored a table with these segments, and so has no use for leases on any other. */
  keepOnly(slave: Slave, segments: readonly Extent[]): void {
    const holdings = this.#of(slave)?.holdings;
    const places = segments.map(placeOf);
    for (const place of holdings?.keys() ?? []) {
      if (!places.includes(place)) {
        holdings?.delete(place);
        this.markChanged();
      }
    }
  }

  noteGrown(slave: Slave, segment: Extent): void {
    this.#setGrown(slave, [...(this.#of(slave)?.grown ?? []), placeOf(segment)]);
  }

  /** Whether that segment, or with none named any of the slave's, has grown without its knowing. */
  isBehind(slave: Slave, segment?: Extent): boolean {
    const grown = this.#of(slave)?.grown ?? [];
    return grown.length > 0 && (!segment || grown.includes(placeOf(segment)));
  }

  noteCaughtUp(slave: Slave): void {
    this.#setGrown(slave, []);
  }

  releaseAll(slave: Slave): void {
    const sharer = this.#of(slave);
    if (!sharer) {
      return;
    }
    sharer.slave = undefined;
    // One that is still settling into a new seat may start on that again.
    const mayReturn = slave.isOverdue || slave.formerDrives !== undefined;
    const isKept = mayReturn && [...sharer.holdings.values()].some((each) => each.isWriting);
    const others = this.#sharers.filter((other) => other !== sharer);
    const absent = [...others.filter((other) => !other.slave), ...(isKept ? [sharer] : [])];
    this.#sharers = [
      ...absent.slice(-MOST_ABSENT_SHARERS),
      ...others.filter((other) => other.slave),
    ];
    this.markChanged();
  }

  save(): SavedSharer[] {
    return this.#sharers.map((sharer) => ({
      ...sharer,
      slave: sharer.slave?.number,
      holdings: [...sharer.holdings]
        .filter(([, holding]) => !holding.isEmpty)
        .map(([place, holding]) => [place, holding.save()]),
    }));
  }

  restore(saved: SavedSharer[], findSlave: SlaveFinder): void {
    const revive = (holding: SavedHolding): Holding =>
      new Holding(() => this.markChanged(), holding);
    this.#sharers = saved.map((sharer) => ({
      ...sharer,
      slave: sharer.slave === undefined ? undefined : findSlave(sharer.slave),
      holdings: new Map(sharer.holdings.map(([place, holding]) => [place, revive(holding)])),
    }));
  }

  #of(slave: Slave): Sharer | undefined {
    return this.#sharers.find((sharer) => sharer.slave === slave);
  }

  #setGrown(slave: Slave, places: readonly string[]): void {
    const sharer = this.#of(slave);
    if (sharer) {
      sharer.grown = [...new Set(places)];
      this.markChanged();
    }
  }
}
