// A file's protection level, 0 to 7, is kept in the attributes f2' to f4', which CP/M leaves to its
// users. Levels 6 and 7 also set CP/M's read-only attribute, and so hold under both systems.
import { At, type Entry } from "#disk-store/formats/cpm/entry";

/** From the level's lowest bit up. */
const LEVEL_POSITIONS = [At.name + 1, At.name + 2, At.name + 3];
const LOWEST_READ_ONLY_LEVEL = 6;

export function setProtectionLevel(file: Entry, level: number): void {
  LEVEL_POSITIONS.forEach((position, bit) =>
    file.setAttribute(position, (level & (1 << bit)) !== 0),
  );
  file.setAttribute(At.readOnly, level >= LOWEST_READ_ONLY_LEVEL);
}
