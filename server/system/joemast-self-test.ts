// A changed JOEMAST is tried on a throwaway system before any real one is trusted to it. The test
// asks only for what every slave needs, so that whoever changes it is free to change the rest.
import { IN_MEMORY } from "#disk-store/sqlite/disk-store";
import * as wire from "#protocol";
import type { Program } from "../assembler.ts";
import type { Log } from "../log.ts";
import { JoemastFault } from "../master/processor/fault.ts";
import { assembleJoemast } from "../master/processor/source.ts";
import { System } from "./system.ts";

const ignore = (): void => undefined;
const SILENT: Log = { debug: ignore, info: ignore, warn: ignore, error: ignore };

const PATTERN = Uint8Array.from({ length: wire.SECTOR_SIZE }, (_, index) => index * 7);
const ILLEGAL_COMMAND = new Uint8Array(wire.COMMAND_SIZE).fill(0xff);

interface Step {
  readonly command: Uint8Array;
  readonly data?: Uint8Array;
  /** Without this, the slave must be rebooted. */
  readonly isRight?: (answer: wire.Frame) => boolean;
}

/** The answer's code must be this one. */
function step<Values extends { code: number }>(
  layout: wire.CommandLayout<Values>,
  values: Partial<Values>,
  data?: Uint8Array,
): Step {
  const command = layout.create({ ...values, code: 0xff });
  return { command, data, isRight: (answer) => layout.read(answer.command).code === 0 };
}

function stepsFor(entry: Partial<wire.DiskTableEntry>): Step[] {
  const sector = { logicalDrive: 1, diskAddress: 9, count: 1 };
  const { drive, offset } = entry;
  return [
    { command: wire.bootMe.create(), isRight: ({ data }) => data.some((byte) => byte !== 0) },
    {
      command: wire.returnUser.create(),
      isRight: ({ command }) => wire.returnUser.read(command).slave === 1,
    },
    {
      command: wire.identifyUser.create(),
      isRight: ({ command }) => wire.identifyUser.read(command).slave === 1,
    },
    step(wire.fetchDiskTable, {}),
    step(wire.searchDiskTable, { items: 1, drive, offset }),
    step(wire.lockDiskTable, {}),
    step(wire.storeDiskTable, {}, wire.encodeDiskTable([entry])),
    {
      command: wire.diskAccess.create({ ...sector, operation: wire.DiskOperation.write }),
      data: PATTERN,
      isRight: ({ command }) => wire.diskAccess.read(command).flags === 0,
    },
    {
      command: wire.diskAccess.create(sector),
      isRight: ({ data }) => Buffer.compare(data, PATTERN) === 0,
    },
    {
      command: wire.diskSize.create(sector),
      isRight: ({ command }) => wire.diskSize.read(command).sectors === entry.sectors,
    },
    step(wire.fileLocking, { drive, address: offset }),
    step(wire.deviceLocks, { buffer: wire.LockBuffer.user }),
    step(wire.driveLock, {}),
    {
      command: wire.timeOfDay.create(),
      isRight: ({ command }) => wire.timeOfDay.read(command).day > 0,
    },
    step(wire.formatFloppy, { sizeCode: "C".charCodeAt(0), track: wire.FORMAT_FIRST_CALL }),
    step(wire.dispatchIo, { device: wire.Device.masterScreen, slave: 1 }),
    step(wire.blockOutput, { device: wire.Device.masterScreen }),
    step(wire.printerRelease, { device: wire.ALL_DEVICES }),
    { command: wire.forceBoot.create() },
    { command: ILLEGAL_COMMAND },
  ];
}

async function tryOn(system: System): Promise<void> {
  const { frontPanel, fileLocks, slaves } = system.master.state;
  const entry = system.createSegment({
    name: "TRIAL",
    kind: "microdoz",
    sectors: 256,
    access: "open",
  });
  let hear: (message: wire.Message) => void = ignore;
  const fifo = system.attach({ send: (message) => hear(message), close: ignore }, system.operator);

  for (const [serial, { command, data = wire.NO_DATA, isRight }] of stepsFor(entry).entries()) {
    const message = await new Promise<wire.Message>((resolve) => {
      hear = resolve;
      fifo.received(wire.encodeFrame({ serial, command, data }));
    });
    const answer = typeof message === "string" ? undefined : wire.decodeFrame(message);
    const { fault, routine } = frontPanel.runs()[0] ?? {};
    if (fault !== undefined || (answer ? !isRight?.(answer) : isRight)) {
      throw new JoemastFault(
        `${fault ?? "gave a wrong answer"}, in Command ${command[0]} (${routine})`,
      );
    }
  }
  // The console needs these too.
  slaves.forEach((slave) => fileLocks.unlock(slave, 1));
  frontPanel.lastQueued(1);
}

/** Throws an error that gives the line that does not assemble, or what went wrong in the test. */
export async function loadJoemast(path: string): Promise<Program> {
  const none = { cpm: 0, microdoz: 0 };
  let system: System | undefined;
  try {
    const joemast = assembleJoemast(path);
    const sizes = { hardDrives: [10], sharedSectors: none, homeSectors: none } as const;
    system = new System({ path: IN_MEMORY, log: SILENT, joemast, ...sizes });
    await tryOn(system);
    return joemast;
  } catch (error) {
    const { message } = error as Error;
    const cause =
      error instanceof JoemastFault ? `It failed the self-test: it ${message}.` : message;
    throw new Error(`${path} cannot be the master's JOEMAST. ${cause}`, { cause: error });
  } finally {
    system?.close();
  }
}
