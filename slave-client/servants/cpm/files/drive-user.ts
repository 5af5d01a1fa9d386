import type { Task } from "#task";

/** The user, as a drive needs them. */
export interface DriveUser {
  /** Explains a failure of which the program is given only a code. */
  tell(text: string): void;
  /** The disk is full. Says whether to try again. */
  askToMakeRoom(): Task<boolean>;
}
