// The page: a terminal for whoever is signed in, or else the way to sign in.
import { Api, ApiError, HttpStatus } from "./page/api.ts";
import { isSignInWanted, showSignIn } from "./page/sign-in.ts";
import { SystemAddress } from "./page/system-address.ts";
import { openTerminalPage } from "./terminal-page.ts";

async function start(): Promise<void> {
  const address = new SystemAddress(location.href);
  if (isSignInWanted(address)) {
    return showSignIn(address);
  }
  try {
    const { name } = await new Api(address).me();
    // From here on this tab keeps its account, whoever signs in from another.
    history.replaceState(null, "", address.pageFor(name));
  } catch (error) {
    if (error instanceof ApiError && error.status === HttpStatus.notSignedIn) {
      showSignIn(address);
      return;
    }
    // The terminal meets any other failure too, explains it and tries again.
  }
  await openTerminalPage(new SystemAddress(location.href));
}

void start();
