import { ApiError } from "../../../slave-client/hosts/browser/page/api.ts";
import { ask } from "../../../slave-client/hosts/browser/page/ask.ts";

/** Tries a change that needs a disk to itself. If slaves have it, asks whether to reboot them. */
export async function withForce<Result>(
  change: (query: { force?: true }) => Promise<Result>,
): Promise<Result> {
  try {
    return await change({});
  } catch (error) {
    // A locked drive is in use too, and no force helps there.
    if (!(
      error instanceof ApiError &&
      error.refusal === "in-use" &&
      /in use by/.test(error.message)
    )) {
      throw error;
    }
    const loss = "To go on, they must be rebooted, and lose any work that is not saved yet.";
    const answers = ["Leave them", "Reboot them"] as const;
    if ((await ask("Reboot its users?", `${error.message} ${loss}`, answers)) !== "Reboot them") {
      throw error;
    }
    return change({ force: true });
  }
}
