// The two ways out of the spooler: a folder, and a command such as lp. Each rejects with the cause.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { addFileInBackground } from "../host-disk/whole-files.ts";
import type { Job } from "./job-store.ts";

/** The end of a command's standard error says what went wrong. */
const MAX_COMPLAINT_LENGTH = 200;

/** Whatever watches the folder never sees half a file. */
export async function deliverToFolder(
  folder: string,
  name: string,
  document: Uint8Array,
): Promise<void> {
  await addFileInBackground(join(folder, name), document);
}

export interface CommandRun {
  readonly command: readonly string[];
  readonly folder: string;
  readonly seconds: number;
  readonly job: Job;
  readonly systemName?: string;
  readonly signal: AbortSignal;
}

function environmentFor({ job, systemName }: CommandRun): NodeJS.ProcessEnv {
  return {
    ...process.env,
    MDZOS_TOKEN: undefined,
    MDZOS_JOB_ID: String(job.id),
    MDZOS_JOB_OWNER: job.owner,
    MDZOS_JOB_PRINTER: String(job.printer),
    MDZOS_JOB_SYSTEM: systemName,
  };
}

/** No shell is involved, and nothing of the job is among the arguments. */
export function deliverToCommand(run: CommandRun, document: Uint8Array): Promise<void> {
  const [program = "", ...parameters] = run.command;
  return new Promise((resolve, reject) => {
    const child = spawn(program, parameters, {
      cwd: run.folder,
      env: environmentFor(run),
      stdio: ["pipe", "ignore", "pipe"],
      signal: run.signal,
      killSignal: "SIGKILL",
    });
    let complaint = "";

    function fail(what: string): void {
      clearTimeout(deadline);
      child.stdin.destroy();
      child.stderr.destroy();
      const said = complaint.replace(/[^ -~]+/g, " ").trim();
      reject(new Error(`${program} ${what}${said ? `: ${said}` : "."}`));
    }

    const deadline = setTimeout(() => {
      child.kill("SIGKILL");
      fail(`took more than ${run.seconds} s`);
    }, run.seconds * 1000);
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      complaint = (complaint + text).slice(-MAX_COMPLAINT_LENGTH);
    });
    child.on("error", (error: NodeJS.ErrnoException) => fail(`could not be run (${error.code})`));
    // Success does not wait for "close", which a helper left running by the command would put off.
    child.on("exit", (status) => {
      if (status === 0) {
        clearTimeout(deadline);
        child.stderr.destroy();
        resolve();
      }
    });
    child.on("close", (status, signal) => fail(`ended with ${signal ?? `status ${status}`}`));
    // A command that stops reading is judged by its exit status.
    child.stdin.on("error", () => undefined).end(document);
  });
}
