import { listLostFiles, lostFileRecord, SECTOR_SIZE } from "#protocol";
import { findVersions } from "../lost-files/undeleting.ts";
import type { CommandHandler } from "./handler.ts";
import { explainingErrors, reachSegment } from "./shared-drive.ts";

const RECORDS_PER_BLOCK = Math.floor(SECTOR_SIZE / lostFileRecord.size);

export const listLostFilesHandler: CommandHandler = {
  number: listLostFiles.number,
  onlyReads: () => true,
  handle(request) {
    const { master, slave, command } = request;
    const { logicalDrive, user, pattern, skip } = listLostFiles.read(command);
    function list(): Uint8Array {
      const segment = reachSegment(request, logicalDrive);
      const versions = findVersions(master.lostFiles, slave.account, segment, { pattern, user });
      listLostFiles.write(command, { total: versions.length });
      const records = versions.slice(skip, skip + RECORDS_PER_BLOCK).map((version) =>
        lostFileRecord.create({
          ...version,
          version: version.id,
          secondsAgo: master.lostFiles.ageOf(version) / 1000,
          overwritten: version.fate === "overwritten",
        }),
      );
      return Buffer.concat(records);
    }
    return explainingErrors(request, list, (code) =>
      listLostFiles.write(command, { refused: code !== 0 }),
    );
  },
};
