// Each guest has an account, homes and a paper tray of their own, from their first terminal until
// some time after their last. Together they never take more than a share of the system's room.
import { letterOfKind, MAX_SEGMENTS, type Segment } from "#disk-store/formats/segment-file";
import { HARD_DRIVES, SEGMENT_KINDS, SEGMENT_NAME_LENGTH, type SegmentKind } from "#protocol";
import {
  GUEST_NAME,
  isVisitorId,
  newToken,
  signInOf,
  type Account,
  type Accounts,
} from "../accounts/accounts.ts";
import type { Master } from "../master/master.ts";
import { deleteSegment } from "../master/segments/changing.ts";
import { usersOf } from "../master/segments/eviction.ts";
import { holdsFiles } from "../master/segments/homes.ts";
import { createSegment, gapsOn } from "../master/segments/making.ts";

/** More than there are slaves, so that a newcomer always finds one who can make way. */
export const MAX_GUESTS = 20;
export const GUEST_KEPT_MINUTES = 60;
/** Of the room, and of the segments, that members have not taken. */
const GUESTS_SHARE = 1 / 4;
/** 512K, 128K and 256K; or the size of a member's home, if that is less. */
const HOME_SECTORS: Record<SegmentKind, number> = { cpm: 1024, microdoz: 256, multidos: 512 };

const MINUTE_MS = 60_000;

function total(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}

/** GUEST3C is guest3's CP/M home. */
function homeName(number: number, kind: SegmentKind): string {
  const ending = `${number}${letterOfKind(kind)}`;
  return "GUEST".slice(0, SEGMENT_NAME_LENGTH - ending.length) + ending;
}

export class Guests {
  readonly #master: Master;
  readonly #accounts: Accounts;
  readonly #now: () => number;
  readonly #housekeeping = setInterval(() => this.#tryToSweep(), MINUTE_MS).unref();

  constructor(master: Master, accounts: Accounts, now: () => number) {
    this.#master = master;
    this.#accounts = accounts;
    this.#now = now;
  }

  list(): Account[] {
    return this.#accounts.list().filter(({ id }) => isVisitorId(id));
  }

  /** Someone who has had no terminal yet. Whoever brings the same `secret` is the same guest. */
  stranger(secret: string = newToken()): Account {
    const { store } = this.#master.state.disks;
    const account =
      this.#accounts.findByName(GUEST_NAME) ??
      store.evenIfFull("useful", () => this.#accounts.add(GUEST_NAME, "guest"));
    return { ...account, signIn: signInOf(secret) };
  }

  /** The account that a guest's terminal runs under, which is made if the guest is new. */
  accountForTerminal(guest: Account, resumeKey?: string): Account {
    if (resumeKey !== undefined) {
      // A client that keeps no cookie is known by its slave's key.
      const holder = this.#master.slots.find((slot) => slot.hasKey(resumeKey))?.account;
      return holder?.role === "guest" ? holder : guest;
    }
    const { signIn = signInOf(newToken()) } = guest;
    const account = isVisitorId(guest.id)
      ? guest
      : (this.#accounts.findBySession(signIn) ?? this.#admit(signIn));
    this.#setLeftAt(account, null);
    return account;
  }

  /** Notes who has left, and throws away those who left long enough ago. */
  sweep(): void {
    for (const guest of this.list()) {
      const leftAt = this.#leftAt(guest);
      const isAsleep = this.#master.slots.some(({ account }) => account.id === guest.id);
      if (isAsleep || this.#isHere(guest)) {
        this.#setLeftAt(guest, null);
      } else if (leftAt === null) {
        this.#setLeftAt(guest, this.#now());
      } else if (this.#now() - leftAt >= GUEST_KEPT_MINUTES * MINUTE_MS) {
        this.throwAway(guest);
      }
    }
  }

  /** Does nothing while a terminal, even an operator's, is using the guest's things. */
  throwAway(guest: Account): void {
    if (!isVisitorId(guest.id) || this.#isHere(guest)) {
      return;
    }
    const { snapshots, spooler, cmosRams } = this.#master.state;
    this.#homesOf(guest).forEach(({ name }) => deleteSegment(this.#master, name));
    snapshots
      .list()
      .filter(({ segment }) => segment.owner === guest.id)
      .forEach((snapshot) => snapshots.remove(snapshot));
    spooler.forget(guest);
    cmosRams.clear(guest.id);
    this.#accounts.removeVisitor(guest);
  }

  close(): void {
    clearInterval(this.#housekeeping);
  }

  #tryToSweep(): void {
    try {
      this.sweep();
    } catch (error) {
      this.#master.state.log.error({ err: error }, "guests who have left could not be thrown away");
    }
  }

  #admit(signIn: string): Account {
    const isCrowded = (): boolean => this.list().length >= MAX_GUESTS || !this.#hasRoomForHomes();
    for (const absent of isCrowded() ? this.#inOrderOfMakingWay() : []) {
      if (isCrowded()) {
        this.throwAway(absent);
      }
    }
    const number = this.#freeNumber();
    const guest = this.#master.state.disks.store.evenIfFull("useful", () =>
      this.#accounts.addVisitor(`${GUEST_NAME}${number}`, signIn),
    );
    this.#tryToGiveHomes(guest, number);
    return guest;
  }

  /** First those who stored nothing, and then those who have been away longest. */
  #inOrderOfMakingWay(): Account[] {
    const leftAt = (guest: Account): number => this.#leftAt(guest) ?? this.#now();
    const absent = this.list()
      .filter((guest) => !this.#isHere(guest))
      .sort((first, second) => leftAt(first) - leftAt(second));
    const emptyHanded = absent.filter((guest) => !this.#hasStored(guest));
    return [...new Set([...emptyHanded, ...absent])];
  }

  #hasStored(guest: Account): boolean {
    const { state } = this.#master;
    const hasPrinted = state.spooler.list(guest).length > 0;
    return hasPrinted || this.#homesOf(guest).some((home) => holdsFiles(state, home));
  }

  #freeNumber(): number {
    const { catalogue } = this.#master.state;
    for (let number = 1; ; number++) {
      const isTaken =
        this.#accounts.findByName(`${GUEST_NAME}${number}`) !== undefined ||
        SEGMENT_KINDS.some((kind) => catalogue.findByName(homeName(number, kind)));
      if (!isTaken) {
        return number;
      }
    }
  }

  #homeSizes(): { kind: SegmentKind; sectors: number }[] {
    const { homeSectors } = this.#master.state;
    return SEGMENT_KINDS.map((kind) => ({
      kind,
      sectors: Math.min(HOME_SECTORS[kind], homeSectors[kind] ?? 0),
    })).filter(({ sectors }) => sectors > 0);
  }

  #hasRoomForHomes(): boolean {
    const { state } = this.#master;
    const segments = state.catalogue.list();
    const taken = segments.filter(({ owner }) => isVisitorId(owner)).map(({ sectors }) => sectors);
    const wanted = [...taken, ...this.#homeSizes().map(({ sectors }) => sectors)];
    const free = HARD_DRIVES.flatMap((drive) => gapsOn(state, drive)).map(({ sectors }) => sectors);
    return (
      total(wanted) <= GUESTS_SHARE * (total(free) + total(taken)) &&
      wanted.length <= GUESTS_SHARE * (MAX_SEGMENTS - segments.length + taken.length)
    );
  }

  /** With no room the guest goes on without. The last drive keeps them from between members' homes. */
  #tryToGiveHomes(owner: Account, number: number): void {
    const { state } = this.#master;
    try {
      state.disks.store.transaction(() => {
        for (const { kind, sectors } of this.#hasRoomForHomes() ? this.#homeSizes() : []) {
          const drive = HARD_DRIVES.findLast((candidate) =>
            gapsOn(state, candidate).some((gap) => gap.sectors >= sectors),
          );
          const name = homeName(number, kind);
          createSegment(state, {
            name,
            kind,
            sectors,
            drive,
            access: "private",
            owner,
            home: true,
          });
        }
      });
    } catch (error) {
      state.log.warn({ account: owner.name, err: error }, "no home segment could be made");
    }
  }

  #homesOf(guest: Account): Segment[] {
    return this.#master.state.catalogue.list().filter(({ owner }) => owner === guest.id);
  }

  /** A terminal that is overdue does not count, and so makes way for a newcomer. */
  #isHere(guest: Account): boolean {
    const { slots, state } = this.#master;
    return (
      slots.some(({ account, isOverdue }) => account.id === guest.id && !isOverdue) ||
      this.#homesOf(guest).some((home) => usersOf(state, home).some((user) => !user.isOverdue))
    );
  }

  /** Null until a sweep has found the guest gone. */
  #leftAt({ id }: Account): number | null {
    const { database } = this.#master.state.disks.store;
    const select = database.prepare<[number], number>("SELECT left_at FROM accounts WHERE id = ?");
    return select.pluck().get(id) ?? null;
  }

  #setLeftAt(guest: Account, time: number | null): void {
    if (this.#leftAt(guest) !== time) {
      const { store } = this.#master.state.disks;
      const update = store.database.prepare("UPDATE accounts SET left_at = ? WHERE id = ?");
      store.evenIfFull("useful", () => update.run(time, guest.id));
    }
  }
}
