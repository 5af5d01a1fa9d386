// The boot (MDZ/OS manual §4.1): the PROM asks for 256 bytes of boot code with Command 0. That code
// loads the executive and MicroDoZ from SYSTEM, and MicroDoZ runs the slave's turnkey command.
// Control-X, while the PROM waits for the master, enters the local monitor, Zapple.
import {
  MASTER_SETTINGS_FILE_NAME,
  masterTurnkeyOf,
} from "#disk-store/formats/master-settings-file";
import {
  decodeSegmentFile,
  findHome,
  MENU_SEGMENT_NAME,
  SEGMENT_FILE_NAME,
  SHARED_SEGMENT_NAMES,
  SYSTEM_SEGMENT,
  type Segment,
} from "#disk-store/formats/segment-file";
import { TURNKEY_FILE_NAME, turnkeyOf } from "#disk-store/formats/turnkey-file";
import {
  bootMe,
  bytesOf,
  identifyUser,
  keepMyPlace,
  LOGICAL_DRIVES,
  SYSTEM_DRIVE,
  type SegmentKind,
} from "#protocol";
import { started, waitUntil, type Task } from "#task";
import type { Executive, Routines } from "./executive.ts";
import { Handle } from "./handles.ts";
import type { Assignments } from "./logical-drives.ts";

const EXECUTIVE_FILE_NAME = "SLVEXEC";
const MICRODOZ_FILE_NAME = "SLVMDOZ";

/** MicroDoZ starts with a jump for the warm boot, and then one that runs the command buffer. */
const COLD_ENTRY_OFFSET = 3;
const COMMAND_BUFFER = 0x80;
const BOOT_STACK = 0x200;

/** Where the CONTROL program has it (§3.6). */
export const MENU_DRIVE = 4;

const CONTROL_X = 0x18;

export function* prom(executive: Executive): Task<void> {
  const { screen, link, memory, keyboard } = executive.machine;
  screen.print("\r\n*");
  const request = link.submit({ command: bootMe.create() });
  link.submit({ command: keepMyPlace.create() });
  const joining = started(executive.sharing.join());
  const glancing = started(executive.drives.glanceAtSystem());
  do {
    yield* waitUntil(() => request.answer !== undefined || keyboard.holds(CONTROL_X));
    if (keyboard.takeThrough(CONTROL_X)) {
      yield* executive.machine.waitInMonitor();
    }
  } while (request.answer === undefined);
  const { data: bootCode } = yield* link.answerTo(request);
  if (bootCode.every((byte) => byte === 0)) {
    yield* executive.stop("SLVBOOT IS MISSING FROM SYSTEM. RESTARTING THE MASTER PUTS IT BACK.");
  }
  yield* joining;
  yield* glancing;
  memory.write(0, bootCode);
  executive.machine.registers.sp = BOOT_STACK;
  executive.machine.jump(0);
}

/** An account's usual drives 1 and 2: its home segment of that kind, and then the shared one. */
export function usualSegments(
  segments: readonly Segment[],
  accountId: number,
  kind: SegmentKind,
): Segment[] {
  const shared = segments.find(
    (segment) => segment.name === SHARED_SEGMENT_NAMES[kind] && segment.kind === kind,
  );
  return [findHome(segments, accountId, kind), shared].filter((segment) => segment !== undefined);
}

/** The account's home and the shared segment, with SYSTEM. Nothing changes if neither can be had. */
export function* assignUsualDrives({ drives, user }: Executive, kind: SegmentKind): Task<void> {
  const usual = usualSegments(yield* drives.segments(), user?.accountId ?? 0, kind);
  const choices = [usual, ...usual.map((segment) => [segment])];
  for (const segments of choices.filter((choice) => choice.length > 0)) {
    const table = LOGICAL_DRIVES.map(
      (drive) => [drive, drive === SYSTEM_DRIVE ? SYSTEM_SEGMENT : segments[drive - 1]] as const,
    );
    if (yield* drives.assign(new Map(table))) {
      return;
    }
  }
}

function bootAssignments(segments: readonly Segment[], accountId: number): Assignments {
  const usual = usualSegments(segments, accountId, "microdoz");
  return new Map([
    ...usual.map((segment, index) => [index + 1, segment] as const),
    [MENU_DRIVE, segments.find((segment) => segment.name === MENU_SEGMENT_NAME)],
  ]);
}

function* mastersTurnkey({ drives }: Executive): Task<string> {
  const [settings] = yield* drives.readSystemFiles([MASTER_SETTINGS_FILE_NAME]);
  return settings ? masterTurnkeyOf(settings.data) : "";
}

function* boot(executive: Executive): Task<void> {
  const { machine, drives } = executive;
  const identity = machine.link.submit({ command: identifyUser.create() });
  const [executiveFile, microdoz, turnkeys, segmentFile] = yield* drives.readSystemFiles([
    EXECUTIVE_FILE_NAME,
    MICRODOZ_FILE_NAME,
    TURNKEY_FILE_NAME,
    SEGMENT_FILE_NAME,
  ]);
  if (!executiveFile || !microdoz) {
    const missing = executiveFile ? MICRODOZ_FILE_NAME : EXECUTIVE_FILE_NAME;
    return yield* executive.stop(
      `${missing} IS MISSING FROM SYSTEM. RESTARTING THE MASTER PUTS IT BACK.`,
    );
  }
  for (const file of [microdoz, executiveFile]) {
    machine.memory.write(file.detail, file.data.subarray(0, 0x10000 - file.detail));
  }
  const user = identifyUser.read((yield* machine.link.answerTo(identity)).command);
  executive.user = user;
  machine.memory.writeByte(Handle.user, user.slave);
  yield* machine.call(Handle.initialise);

  const segments = segmentFile ? decodeSegmentFile(segmentFile.data).segments : [];
  yield* drives.assignWhatIsPermitted(bootAssignments(segments, user.accountId));

  const ownTurnkey = turnkeys ? turnkeyOf(turnkeys.data, user.slave) : "";
  const turnkey = user.isAtMaster ? yield* mastersTurnkey(executive) : ownTurnkey;
  machine.memory.write(COMMAND_BUFFER, bytesOf(`${turnkey}\r`));
  machine.jump(microdoz.detail + COLD_ENTRY_OFFSET);
}

export function bootRoutines(executive: Executive): Routines {
  return {
    "executive.boot": () => boot(executive),
  };
}
