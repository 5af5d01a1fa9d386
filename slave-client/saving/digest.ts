import { bytesOf, type Message } from "#protocol";

const FNV_START = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

/** FNV-1a: it tells bytes apart that differ by accident, and no more. */
export function digestOf(bytes: Readonly<Uint8Array>, start = FNV_START): number {
  let digest = start;
  for (let index = 0; index < bytes.length; index++) {
    digest = Math.imul(digest ^ bytes[index]!, FNV_PRIME);
  }
  return digest;
}

export class Digest {
  value = FNV_START;

  add(message: Message): void {
    this.value = digestOf(typeof message === "string" ? bytesOf(message) : message, this.value);
  }
}
