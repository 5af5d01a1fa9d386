import { DiskError } from "#disk-store/formats/errors";
import type { RevivingVolume } from "#disk-store/formats/leased-volume";
import { DiskCode } from "#protocol";
import type { Task } from "#task";

/** A volume is a logical drive, which may be given to another segment under an open file. */
export function whileAssigned(volume: RevivingVolume, isAssigned: () => boolean): RevivingVolume {
  function checked<Request extends unknown[], Result>(
    method: (...request: Request) => Task<Result>,
  ): (...request: Request) => Task<Result> {
    return function* (...request) {
      if (!isAssigned()) {
        throw new DiskError(DiskCode.notReady);
      }
      return yield* method(...request);
    };
  }

  return {
    sectors: volume.sectors,
    directorySectors: volume.directorySectors,
    get hasCompany() {
      return volume.hasCompany;
    },
    read: checked(volume.read.bind(volume)),
    readAsOf: checked(volume.readAsOf.bind(volume)),
    readDirectory: checked(volume.readDirectory.bind(volume)),
    write: checked(volume.write.bind(volume)),
    writeGuarded: checked(volume.writeGuarded.bind(volume)),
    writeLeased: checked(volume.writeLeased.bind(volume)),
    changeDirectory: checked(volume.changeDirectory.bind(volume)),
    takeFile: checked(volume.takeFile.bind(volume)),
    grant: checked(volume.grant.bind(volume)),
    takeUnits: checked(volume.takeUnits.bind(volume)),
    setRecordLock: checked(volume.setRecordLock.bind(volume)),
    freeFile: (key) => (isAssigned() ? volume.freeFile(key) : undefined),
    giveBack: (units) => (isAssigned() ? volume.giveBack(units) : undefined),
  };
}
