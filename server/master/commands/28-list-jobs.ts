import { BLOCK_SIZE, jobRecord, listJobs } from "#protocol";
import { inAscii } from "../../spooler/paper/national-sets.ts";
import { plainLine } from "../devices/messages.ts";
import type { CommandHandler } from "./handler.ts";

const RECORDS_PER_BLOCK = BLOCK_SIZE / jobRecord.size;
const MAX_TOTAL = 0xffff;

export const listJobsHandler: CommandHandler = {
  number: listJobs.number,
  onlyReads: () => true,
  handle({ master, slave, command }) {
    const { skip } = listJobs.read(command);
    const jobs = master.spooler.list(slave.account);
    listJobs.write(command, { total: Math.min(jobs.length, MAX_TOTAL) });
    return Buffer.concat(
      jobs
        .slice(skip, skip + RECORDS_PER_BLOCK)
        .map((job) =>
          jobRecord.create({ ...job, title: inAscii(job.title), note: plainLine(job.note) }),
        ),
    );
  },
};
