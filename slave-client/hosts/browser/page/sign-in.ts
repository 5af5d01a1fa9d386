// What a visitor sees until they have given a password or opened a sign-in link.
import { DEFAULT_SYSTEM } from "#protocol";
import { Api, messageOf } from "./api.ts";
import { element, type Attributes } from "./dom.ts";
import { SystemAddress } from "./system-address.ts";

const GUEST = "guest";
const TOKEN_IN_LINK = /[?&]token=([^\s&#>"')]+?)[.,]?(?:$|[\s&#>"')])/;
const SYSTEM_IN_LINK = /\/systems\/([\w-]+)\/sign-in/;

/** By the page's `sign-in` parameter, with which the master sends a link's user here. */
const PROBLEMS = new Map([
  ["bad-link", "That sign-in link is not valid. It may be cut short, revoked, or out of date."],
  ["too-many", "Too many sign-ins have failed from this address. Try again in a few minutes."],
]);

/** Whether the page was asked for the form, though its visitor might get a terminal without. */
export function isSignInWanted({ page }: SystemAddress): boolean {
  return new URL(page).searchParams.has("sign-in");
}

export function signInPageOf(address: SystemAddress): URL {
  const url = new URL(address.page);
  url.searchParams.set("sign-in", "");
  return url;
}

function addressOfSystem({ page }: SystemAddress, system: string): SystemAddress {
  const url = new URL(page);
  url.searchParams.set("system", system.trim().toLowerCase());
  return new SystemAddress(url.href);
}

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
  const system = SYSTEM_IN_LINK.exec(linkOrToken)?.[1] ?? address.system;
  const token = encodedToken ? decodeURIComponent(encodedToken) : linkOrToken;
  comeBackAs(await new Api(addressOfSystem(address, system)).signIn(token));
}

/** If `submit` fails, `problem` says why and the last field is ready to be typed over. */
function formFor(
  problem: HTMLElement,
  submit: () => Promise<void>,
  ...parts: HTMLElement[]
): HTMLFormElement {
  const form = element("form", {}, ...parts);
  let isUnderWay = false;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (isUnderWay) {
      return;
    }
    isUnderWay = true;
    problem.textContent = "";
    submit().catch((error: unknown) => {
      isUnderWay = false;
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

function systemField({ system }: SystemAddress): HTMLInputElement {
  return field("system", {
    required: false,
    autocomplete: "off",
    value: system === DEFAULT_SYSTEM ? "" : system,
    placeholder: "Empty, unless you were given one",
  });
}

function passwordForm(
  address: SystemAddress,
  system: HTMLInputElement,
  problem: HTMLElement,
): HTMLFormElement {
  const known = address.account === GUEST ? undefined : address.account;
  const name = field("name", { autocomplete: "username", value: known });
  const password = field("password", { type: "password", autocomplete: "current-password" });
  const submit = async (): Promise<void> => {
    // NAME+SYSTEM works here as it does by SSH.
    const [account = "", systemName = system.value] = name.value.split("+");
    const api = new Api(addressOfSystem(address, systemName));
    comeBackAs(await api.signInByPassword(account, password.value));
  };
  return formFor(
    problem,
    submit,
    element("label", { for: "system" }, "System"),
    element("div", { class: "whole" }, system),
    element("label", { for: "name" }, "Name"),
    element("div", { class: "whole" }, name),
    element("label", { for: "password" }, "Password"),
    element("div", {}, password, element("button", { class: "primary" }, "Sign in")),
  );
}

function linkForm(
  address: SystemAddress,
  system: HTMLInputElement,
  problem: HTMLElement,
): HTMLFormElement {
  const link = field("link", { autocomplete: "off" });
  return formFor(
    problem,
    () => signIn(addressOfSystem(address, system.value), link.value.trim()),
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
    element("dd", {}, "The master prints a new link for the operator at each start."),
  );
}

/** To the terminal of whoever this browser is without signing in, if there may be such a one. */
function wayBack(address: SystemAddress): HTMLElement {
  const isGuest = address.account === GUEST;
  return element(
    "a",
    {
      href: address.pageFor(isGuest ? GUEST : "").href,
      hidden: !address.account && !isSignInWanted(address),
    },
    isGuest ? "Go on as a guest" : "Go to the front page",
  );
}

/** Takes the place of whatever the page was showing. */
export function showSignIn(address: SystemAddress): void {
  const cause = PROBLEMS.get(new URL(address.page).searchParams.get("sign-in") ?? "") ?? "";
  const problem = element("p", { class: "problem", role: "alert" }, ...(cause ? [cause] : []));
  const system = systemField(address);
  const form = passwordForm(address, system, problem);
  const invitation =
    address.account && address.account !== GUEST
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
      linkForm(address, system, problem),
      whereLinksComeFrom(),
      wayBack(address),
    ),
  );
  form.querySelector<HTMLElement>("#name")?.focus();
}
