// Finished jobs make way, by age and for room. A job that has yet to print is never removed.
import { isVisitorId } from "../accounts/accounts.ts";
import type { SpoolContext } from "./context.ts";

const DAY_MS = 86_400_000;
/** A guest has this part of what a member may keep, so that all of them have about as much as one. */
const GUEST_SHARE = 1 / 16;

export function removeExpired(context: SpoolContext): void {
  if (context.jobs.removeFinishedBefore(context.now() - context.limits.keepDays * DAY_MS) > 0) {
    context.changed();
  }
}

/** Makes room for one more job of the sender's. False if unfinished jobs leave none. */
export function makeRoom({ jobs, limits }: SpoolContext, senderId: number): boolean {
  const isGuest = isVisitorId(senderId);
  const share = isGuest ? GUEST_SHARE : 1;

  function isAccountFull(): boolean {
    const usage = jobs.usage(senderId);
    return usage.jobs >= limits.accountJobs * share || usage.bytes >= limits.accountSize * share;
  }

  function removeWhile(isFull: () => boolean, whose?: number): boolean {
    while (isFull()) {
      const oldest = jobs.oldestFinished(whose);
      if (!oldest) {
        return false;
      }
      jobs.remove(oldest.id);
    }
    return true;
  }

  return (
    removeWhile(isAccountFull, senderId) &&
    // No member's job makes way for a guest's.
    removeWhile(() => jobs.usage().bytes >= limits.totalSize, isGuest ? senderId : undefined)
  );
}
