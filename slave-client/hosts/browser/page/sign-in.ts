// What a visitor sees until they have opened a sign-in link.
import { Api, messageOf } from "./api.ts";
import { element } from "./dom.ts";
import { SystemAddress } from "./system-address.ts";

const TOKEN_IN_LINK = /[?&]token=([^\s&#>"')]+?)[.,]?(?:$|[\s&#>"')])/;
const SYSTEM_IN_LINK = /\/systems\/([\w-]+)\/sign-in/;

/** Only the token and the system are taken from a link, so nothing goes to another server. */
async function signIn(address: SystemAddress, linkOrToken: string): Promise<void> {
  const encodedToken = TOKEN_IN_LINK.exec(linkOrToken)?.[1];
  if (!encodedToken && linkOrToken.includes("://")) {
    throw new Error("That link has no token in it. A sign-in link ends in sign-in?token=…");
  }
  const page = new URL(address.page);
  page.searchParams.set("system", SYSTEM_IN_LINK.exec(linkOrToken)?.[1] ?? address.system);
  const token = encodedToken ? decodeURIComponent(encodedToken) : linkOrToken;
  location.replace(await new Api(new SystemAddress(page.href)).signIn(token));
}

function signInForm(address: SystemAddress): HTMLFormElement {
  const input = element("input", {
    id: "link",
    required: true,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
  });
  const problem = element("p", { class: "problem", role: "alert" });
  const form = element(
    "form",
    {},
    element("label", { for: "link" }, "Sign-in link or token"),
    element("div", {}, input, element("button", { class: "primary" }, "Sign in")),
    problem,
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    problem.textContent = "";
    signIn(address, input.value.trim()).catch((error: unknown) => {
      problem.textContent = messageOf(error);
      input.select();
    });
  });
  return form;
}

function whereLinksComeFrom(): HTMLElement {
  const command = (text: string): HTMLElement => element("code", {}, text);
  return element(
    "dl",
    {},
    element("dt", {}, "Joining a system?"),
    element("dd", {}, "Ask its operator, who makes a link with ", command("mdzos user add NAME")),
    element("dt", {}, "Running it yourself?"),
    element("dd", {}, "The master prints the operator's link when it starts."),
  );
}

/** Takes the place of whatever the page was showing. */
export function showSignIn(address: SystemAddress): void {
  const form = signInForm(address);
  const invitation = address.account
    ? `This browser is not signed in as ${address.account}.`
    : "A Z80 of your own is waiting, on a disk that everyone shares.";
  document.title = "Sign in · mdzos";
  document.body.replaceChildren(
    element(
      "main",
      { class: "sign-in" },
      element("div", { class: "plate" }, element("h1", {}, "mdzos"), element("p", {}, invitation)),
      form,
      whereLinksComeFrom(),
    ),
  );
  form.querySelector("input")?.focus();
}
