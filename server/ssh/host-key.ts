import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ssh2 from "ssh2";
import { RefusedError } from "#disk-store/formats/errors";
import { OWNER_ONLY, replaceFile } from "../host-disk/whole-files.ts";

const FILE_NAME = "ssh-host-key";

function isReadable(key: string): boolean {
  return !(ssh2.utils.parseKey(key) instanceof Error);
}

function newKey(): string {
  for (;;) {
    // ssh2 drops an Ed25519 key's leading zero byte, and then cannot read that key.
    const key = ssh2.utils.generateKeyPairSync("ed25519").private;
    if (isReadable(key)) {
      return key;
    }
  }
}

/** Made at first use and then kept, since clients remember it. */
export function loadHostKey(dataFolder: string): string {
  const path = join(dataFolder, FILE_NAME);
  if (!existsSync(path)) {
    replaceFile(path, newKey(), OWNER_ONLY);
  }
  const key = readFileSync(path, "utf8");
  if (!isReadable(key)) {
    throw new RefusedError("invalid", `${path} is not a private key without a passphrase.`);
  }
  return key;
}
