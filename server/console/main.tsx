// The console for an operator, and for anyone else the way to become one.
import { render, type VNode } from "preact";
import { Api, ApiError, HttpStatus, messageOf } from "#slave-client/hosts/browser/page/api";
import { ignoreSecondClicks } from "#slave-client/hosts/browser/page/dom";
import { isSignInWanted, showSignIn, signInPageOf } from "#slave-client/hosts/browser/page/sign-in";
import { SystemAddress } from "#slave-client/hosts/browser/page/system-address";
import { closeDialogsOnBack } from "./parts/back-button.ts";
import { Session, SessionContext } from "./session.ts";
import { Shell } from "./shell.tsx";

/** Routes are relative to the terminal page, which is one folder up. */
function addressOfPage(): SystemAddress {
  return new SystemAddress(new URL(`../${location.search}`, location.href).href);
}

function Refusal({ reason, address }: { reason: string; address: SystemAddress }): VNode {
  return (
    <main class="sign-in">
      <div class="plate">
        <h1>mdzos</h1>
        <p>{reason}</p>
      </div>
      <a href={address.page}>Go to the terminal</a>
      <a href={signInPageOf(address).search}>Sign in as someone else</a>
    </main>
  );
}

async function start(): Promise<void> {
  if (isSignInWanted(addressOfPage())) {
    return showSignIn(addressOfPage());
  }
  const { name, role } = await new Api(addressOfPage()).me();
  if (role === "guest") {
    return showSignIn(addressOfPage());
  }
  if (role !== "operator") {
    throw new Error(`The console is for operators, and you are signed in as ${name}.`);
  }
  // From here on this tab keeps its account, whoever signs in from another.
  history.replaceState(null, "", addressOfPage().pageFor(name).search + location.hash);
  const session = new Session(addressOfPage(), name);
  render(
    <SessionContext.Provider value={session}>
      <Shell />
    </SessionContext.Provider>,
    document.body,
  );
  document.body.append(session.notices.element, session.intake.element);
  ignoreSecondClicks(document.body);
  closeDialogsOnBack();
}

start().catch((error: unknown) => {
  if (error instanceof ApiError && error.status === HttpStatus.notSignedIn) {
    showSignIn(addressOfPage());
  } else {
    render(<Refusal reason={messageOf(error)} address={addressOfPage()} />, document.body);
  }
});
