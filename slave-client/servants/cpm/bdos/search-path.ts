// A file that is not on the drive where a program looks for it is borrowed, for reading: from the drive
// that the program came from, then from the libraries, and then from the shared disk.
import { At } from "#disk-store/formats/cpm/entry";
import { isDiskError } from "#disk-store/formats/errors";
import { DiskCode } from "#protocol";
import { started, type Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { PathSegment, Sharing } from "../../../executive/sharing.ts";
import { ignoringDiskErrors } from "../bios/mounts.ts";
import { driveLabel } from "../characters.ts";
import { Fcb } from "../files/fcb.ts";
import { erase } from "../files/naming.ts";
import { readRandom, RecordCode, writeRandom } from "../files/records.ts";
import { FAILED, UserArea } from "../files/user-area.ts";
import { close, make } from "../files/writing.ts";
import type { DiskSystem } from "./disk-system.ts";

/** The oldest loans are forgotten beyond this. */
const MOST_LOANS = 256;
/** Segments on the path are searched in this user area, whichever the program is in. */
const PATH_USER = 0;

type Lender = { readonly drive: number } | { readonly segment: PathSegment };
type Work<Result> = (area: UserArea) => Task<Result>;

export class SearchPath {
  readonly #disks: DiskSystem;
  readonly #sharing: Sharing;
  /** By the borrower's drive and the file's key. */
  readonly #loans = new Map<string, Lender>();
  /** Where the running program came from, unless that is the current drive. */
  #origin: Lender | undefined;

  constructor(disks: DiskSystem, sharing: Sharing) {
    this.#disks = disks;
    this.#sharing = sharing;
  }

  endProgram(): void {
    this.#loans.clear();
    this.#origin = undefined;
  }

  /** For the FCB through which the CCP has loaded a program. */
  noteProgram(fcb: Fcb): void {
    const drive = this.#disks.driveOf(fcb);
    const own = drive === this.#disks.currentDrive ? undefined : { drive };
    this.#origin = this.#loans.get(this.#loanKey(fcb)) ?? own;
  }

  isBorrowed(fcb: Fcb): boolean {
    return this.#loans.size > 0 && this.#loans.has(this.#loanKey(fcb));
  }

  /** `look` opens the file, on its own drive and then on each lender's, until one has it. */
  *find(area: UserArea, fcb: Fcb, look: Work<number>): Task<number> {
    const isOnPath = fcb.drive === 0 && !fcb.isAmbiguous;
    const asking = this.#sharing.findOnPath(fcb.keyIn(PATH_USER));
    // The question shares a round trip with the look at the program's own drive.
    const isLikelyHere = area.entries.some((entry) => area.isNamed(fcb, entry));
    const finding = isOnPath && !isLikelyHere ? started(asking) : asking;
    const code = yield* look(area);
    this.#loans.delete(this.#loanKey(fcb));
    if (code !== FAILED || fcb.isAmbiguous) {
      return code;
    }
    const { currentDrive, firstDrive } = this.#disks;
    const drive = this.#disks.driveOf(fcb);
    // Many programs name the current drive, or A:, when they look for their overlays.
    const origin = [currentDrive, firstDrive].includes(drive) ? this.#origin : undefined;
    if (origin && (yield* this.#borrow(origin, fcb, look))) {
      return 0;
    }
    const segment = isOnPath ? yield* ignoringDiskErrors(finding) : undefined;
    const isElsewhere = segment && segment.segmentName !== this.#disks.mounts.nameOf(drive);
    return isElsewhere && (yield* this.#borrow({ segment }, fcb, look)) ? 0 : FAILED;
  }

  /** For a borrowed file. */
  *atLender<Result>(fcb: Fcb, work: Work<Result>): Task<Result> {
    const key = this.#loanKey(fcb);
    const lender = this.#loans.get(key) as Lender;
    try {
      return yield* this.#use(lender, work);
    } catch (error) {
      const hasGrown = isDiskError(error, DiskCode.segmentGrown) && "segment" in lender;
      const segment = hasGrown ? yield* this.#sharing.findOnPath(fcb.keyIn(PATH_USER)) : undefined;
      if (!hasGrown || segment?.segmentName !== lender.segment.segmentName) {
        throw error;
      }
      this.#loans.set(key, { segment });
      this.#disks.mounts.onPath(segment).isRelaid = true;
      return yield* this.#use({ segment }, work);
    }
  }

  /** The program is making a file of that name on its own drive, which ends any loan. */
  noteOwn(fcb: Fcb): void {
    if (this.#loans.delete(this.#loanKey(fcb))) {
      const label = driveLabel(this.#disks.driveOf(fcb));
      this.#sharing.tell(`${fcb.fileName} was read from another disk. Yours is saved on ${label}`);
    }
  }

  /** Before a write to a borrowed file: copies it to the program's own drive. False if there is no room. */
  *takeCopy(area: UserArea, fcb: Fcb): Task<boolean> {
    const [source, copy] = [Fcb.of(0, fcb), Fcb.of(0, fcb)];
    copy.setAttribute(At.readOnly, false);
    yield* this.atLender(fcb, (lender) => lender.computeSize(source));
    const records = source.randomRecord;
    yield* this.atLender(fcb, (lender) => lender.open(source));
    if ((yield* make(area, copy)) === FAILED) {
      return false;
    }
    let code: number = RecordCode.ok;
    for (let record = 0; record < records && code === RecordCode.ok; record++) {
      source.randomRecord = copy.randomRecord = record;
      const data = yield* this.atLender(fcb, (lender) => readRandom(lender, source));
      code = typeof data === "number" ? RecordCode.ok : yield* writeRandom(area, copy, data);
    }
    if (code !== RecordCode.ok || (yield* close(area, copy)) === FAILED) {
      yield* erase(area, Fcb.of(0, copy));
      return false;
    }
    this.noteOwn(fcb);
    fcb.setAttribute(At.readOnly, false);
    area.reload(fcb);
    return true;
  }

  carry(state: Carrier): void {
    state.contents("loans", this.#loans);
    this.#origin = state.value("origin", this.#origin);
  }

  #loanKey(fcb: Fcb): string {
    return `${this.#disks.driveOf(fcb)}/${fcb.keyIn(this.#disks.user)}`;
  }

  *#borrow(lender: Lender, fcb: Fcb, look: Work<number>): Task<boolean> {
    const code = (yield* ignoringDiskErrors(this.#use(lender, look))) ?? FAILED;
    if (code !== FAILED) {
      const [oldest = ""] = this.#loans.set(this.#loanKey(fcb), lender).keys();
      if (this.#loans.size > MOST_LOANS) {
        this.#loans.delete(oldest);
      }
    }
    return code !== FAILED;
  }

  *#use<Result>(lender: Lender, work: Work<Result>): Task<Result> {
    if ("drive" in lender) {
      return yield* this.#disks.use(lender.drive, ({ drive, user }) =>
        work(new UserArea(drive, user, true)),
      );
    }
    const drive = this.#disks.mounts.onPath(lender.segment);
    yield* drive.logIn();
    return yield* work(new UserArea(drive, PATH_USER));
  }
}
