// Where a user sets their own password.
import { messageOf, type Api } from "../page/api.ts";
import { element } from "../page/dom.ts";

function passwordField(
  id: string,
  label: string,
  autocomplete: string,
): [HTMLElement, HTMLInputElement] {
  const input = element("input", { id, type: "password", autocomplete });
  return [element("div", { class: "field" }, element("label", { for: id }, label), input), input];
}

export class PasswordForm {
  readonly element = element("form", { hidden: true });
  readonly #api: Api;
  readonly #outcome = element("p", { class: "aside", role: "status" });

  constructor(api: Api) {
    this.#api = api;
  }

  /** Guests have no password, and are shown nothing. */
  async refresh(): Promise<void> {
    const { name, role } = await this.#api.me();
    if (role !== "guest") {
      const { hasPassword } = await this.#api.credentials(name);
      this.#layOut(name, hasPassword && role !== "operator");
    }
  }

  #layOut(name: string, needsCurrent: boolean): void {
    const [currentRow, current] = passwordField("password-now", "Current one", "current-password");
    const [newRow, wanted] = passwordField("password-new", "New password", "new-password");
    const [againRow, again] = passwordField("password-again", "Once more", "new-password");
    const save = async (): Promise<void> => {
      if (wanted.value !== again.value) {
        throw new Error("The two passwords differ.");
      }
      await this.#api.setPassword(name, wanted.value, current.value);
      await this.refresh();
      this.#outcome.textContent = `Set. Sign in anywhere as ${name} with it.`;
    };
    this.element.onsubmit = (event) => {
      event.preventDefault();
      save().catch((error: unknown) => (this.#outcome.textContent = messageOf(error)));
    };
    this.#outcome.textContent = "";
    this.element.hidden = false;
    this.element.replaceChildren(
      element(
        "fieldset",
        {},
        element("legend", {}, "Password"),
        // For password managers.
        element("input", { hidden: true, autocomplete: "username", value: name }),
        ...(needsCurrent ? [currentRow] : []),
        newRow,
        againRow,
        element("p", { class: "aside" }, "This ends your terminals in other browsers."),
        element("button", {}, "Set password"),
        this.#outcome,
      ),
    );
  }
}
