import type { Task } from "#task";
import type { Executive } from "../../../executive/executive.ts";
import { NEW_LINE } from "../characters.ts";
import type { DriveUser } from "../files/drive-user.ts";

export const isLetter = (key: number, letter: string): boolean =>
  String.fromCharCode(key).toUpperCase() === letter;

export function driveUser({ machine, sharing }: Executive): DriveUser {
  return {
    tell: (text) => sharing.tell(text),

    /** Many programs end at a full disk. A script has nobody to make room, and gets the error at once. */
    *askToMakeRoom(): Task<boolean> {
      if (!machine.video.takesFrames) {
        return false;
      }
      machine.screen.print(
        `${NEW_LINE}The disk is full. Delete a file in the Files panel or at another terminal.` +
          `${NEW_LINE}Then R tries again. Any other key lets the program find it full.${NEW_LINE}`,
      );
      return isLetter(yield* machine.keyboard.read(), "R");
    },
  };
}
