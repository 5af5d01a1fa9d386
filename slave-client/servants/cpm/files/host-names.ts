// A program can put any byte in a name: MBASIC's SAVE "game" makes one in lower case. A file that goes to
// a folder on the host and comes back would then have another name, and the program would not find it.
import { At, ATTRIBUTE_BIT, type Entry } from "#disk-store/formats/cpm/entry";
import { upperCase } from "../characters.ts";

/** A blank counts only before the end of the name or the type. "?" stays, as the wild card. */
const UNFIT = /[^ -~]|[<>.,;:=*[\]|/\\"]| (?= *[^ ])/g;

/** Changes the name to one that makes the journey unchanged. The attributes stay. */
export function giveHostName({ bytes }: Entry): void {
  for (const part of [bytes.subarray(At.name, At.type), bytes.subarray(At.type, At.extent)]) {
    const text = String.fromCharCode(...part.map((byte) => byte & ~ATTRIBUTE_BIT));
    const fit = upperCase(text).replace(UNFIT, "_");
    part.set(part.map((byte, index) => (byte & ATTRIBUTE_BIT) | fit.charCodeAt(index)));
  }
}
