import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import type { Credentials } from "../../http/routes/credentials.ts";
import { readText } from "../../settings/settings.ts";
import { findMaster, type ApiClient, type MasterFlags } from "../api-client.ts";
import { printJson, printLine, printTable } from "../output.ts";

/** One line for each prompt, without echo. A password is never an argument, which others could see. */
async function askSecrets(prompts: readonly string[]): Promise<string[]> {
  const { isTTY = false } = process.stdin;
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output, terminal: isTTY });
  const lines = reader[Symbol.asyncIterator]();
  const answers: string[] = [];
  for (const prompt of prompts) {
    process.stderr.write(isTTY ? `${prompt}: ` : "");
    const line = await lines.next();
    process.stderr.write(isTTY ? "\n" : "");
    if (line.done) {
      throw new Error("No password was given.");
    }
    answers.push(line.value.replace(/^\uFEFF/, ""));
  }
  reader.close();
  return answers;
}

async function needsCurrentPassword(master: ApiClient, name: string): Promise<boolean> {
  const { hasPassword } = await master.json<Credentials>(["users", name, "credentials"]);
  return hasPassword && (await master.json<{ role: string }>(["me"])).role !== "operator";
}

export async function setPassword(
  name: string,
  flags: MasterFlags & { readonly clear?: boolean },
): Promise<void> {
  const master = findMaster(flags);
  const currentPrompts = (await needsCurrentPassword(master, name)) ? ["Current password"] : [];
  const newPrompts = process.stdin.isTTY ? ["New password", "Once more"] : ["New password"];
  const answers = await askSecrets([...currentPrompts, ...(flags.clear ? [] : newPrompts)]);
  const [current] = answers.splice(0, currentPrompts.length);
  const [password = null, repeated = password] = answers;
  if (repeated !== password) {
    throw new Error("The two passwords differ. Nothing was changed.");
  }
  await master.send(["users", name, "password"], { method: "PUT", json: { password, current } });
  printLine(password === null ? `${name} has no password.` : `The password of ${name} is set.`);
}

function printKeys({ sshKeys }: Credentials): void {
  printTable(
    ["FINGERPRINT", "TYPE", "COMMENT"],
    sshKeys.map((key) => [key.fingerprint, key.type, key.comment]),
  );
}

export async function addKey(name: string, file: string, flags: MasterFlags): Promise<void> {
  const key = readText(file);
  if (key.includes("PRIVATE KEY")) {
    throw new Error(`${file} is a private key, and was not sent. Give ${file}.pub.`);
  }
  printKeys(
    await findMaster(flags).json(["users", name, "keys"], { method: "POST", json: { key } }),
  );
}

export async function listKeys(
  name: string,
  flags: MasterFlags & { readonly json?: boolean },
): Promise<void> {
  const credentials = await findMaster(flags).json<Credentials>(["users", name, "credentials"]);
  return flags.json ? printJson(credentials.sshKeys) : printKeys(credentials);
}

export async function removeKey(
  name: string,
  fingerprint: string,
  flags: MasterFlags,
): Promise<void> {
  const path = ["users", name, "keys", fingerprint];
  printKeys(await findMaster(flags).json(path, { method: "DELETE" }));
}
