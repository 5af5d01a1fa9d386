// What a visitor sees until they have given a password or opened a sign-in link.
import { Api, messageOf } from "./api.ts";
import { element, type Attributes } from "./dom.ts";
import { SystemAddress } from "./system-address.ts";

const TOKEN_IN_LINK = /[?&]token=([^\s&#>"')]+?)[.,]?(?:$|[\s&#>"')])/;
const SYSTEM_IN_LINK = /\/systems\/([\w-]+)\/sign-in/;

/** The master names the account's terminal page; whoever asked for the console stays there. */
function comeBackAs(terminalPage: string): void {
  location.replace(location.pathname + new URL(terminalPage).search);
}

/** Only the token and the system are taken from a link, so nothing goes to another server. */
async function signIn(address: SystemAddress, linkOrToken: string): Promise<void> {
  const encodedToken = TOKEN_IN_LINK.exec(linkOrToken)?.[1];
  if (!encodedToken && linkOrToken.includes("://")) {
    throw new Error("That link has no token in it. A sign-in link ends in sign-in?token=…");
  }
  const page = new URL(address.page);
  page.searchParams.set("system", SYSTEM_IN_LINK.exec(linkOrToken)?.[1] ?? address.system);
  const token = encodedToken ? decodeURIComponent(encodedToken) : linkOrToken;
  comeBackAs(await new Api(new SystemAddress(page.href)).signIn(token));
}

/** If `submit` fails, `problem` says why and the last field is ready to be typed over. */
function formFor(
  problem: HTMLElement,
  submit: () => Promise<void>,
  ...parts: HTMLElement[]
): HTMLFormElement {
  const form = element("form", {}, ...parts);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    problem.textContent = "";
    submit().catch((error: unknown) => {
      problem.textContent = messageOf(error);
      [...form.querySelectorAll("input")].at(-1)?.select();
    });
  });
  return form;
}

function field(id: string, attributes: Attributes): HTMLInputElement {
  return element("input", {
    id,
    required: true,
    autocapitalize: "off",
    spellcheck: "false",
    ...attributes,
  });
}

function passwordForm(address: SystemAddress, problem: HTMLElement): HTMLFormElement {
  const name = field("name", { autocomplete: "username", value: address.account });
  const password = field("password", { type: "password", autocomplete: "current-password" });
  return formFor(
    problem,
    async () => comeBackAs(await new Api(address).signInByPassword(name.value, password.value)),
    element("label", { for: "name" }, "Name"),
    element("div", { class: "whole" }, name),
    element("label", { for: "password" }, "Password"),
    element("div", {}, password, element("button", { class: "primary" }, "Sign in")),
  );
}

function linkForm(address: SystemAddress, problem: HTMLElement): HTMLFormElement {
  const link = field("link", { autocomplete: "off" });
  return formFor(
    problem,
    () => signIn(address, link.value.trim()),
    element("label", { for: "link" }, "Sign-in link or token"),
    element("div", {}, link, element("button", {}, "Use link")),
  );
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
  const problem = element("p", { class: "problem", role: "alert" });
  const form = passwordForm(address, problem);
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
      problem,
      linkForm(address, problem),
      whereLinksComeFrom(),
    ),
  );
  form.querySelector("input")?.focus();
}
