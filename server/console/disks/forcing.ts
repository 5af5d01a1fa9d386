import { ApiError } from "#slave-client/hosts/browser/page/api";
import { ask } from "#slave-client/hosts/browser/page/ask";

/** A locked drive is in use too, but no force helps there. */
function isHeldBySlaves(error: unknown): error is ApiError {
  return error instanceof ApiError && error.refusal === "in-use" && /in use by/.test(error.message);
}

/** Tries a change that slaves may be in the way of. If they are, asks before it is forced. */
export async function withForce<Result>(
  change: (query: { force?: true }) => Promise<Result>,
  verb: "Reboot" | "Disconnect" = "Reboot",
): Promise<Result> {
  try {
    return await change({});
  } catch (error) {
    if (!isHeldBySlaves(error)) {
      throw error;
    }
    const loss = `To go on, they must be ${verb.toLowerCase()}ed, and lose any work that is not saved yet.`;
    const yes = `${verb} them`;
    if (
      (await ask(`${verb} its users?`, `${error.message} ${loss}`, ["Leave them", yes])) !== yes
    ) {
      throw error;
    }
    return change({ force: true });
  }
}
