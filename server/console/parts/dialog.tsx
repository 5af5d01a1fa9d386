// A question or a form in a modal dialog. A refusal is shown in it, and what was typed stays.
import { render, type ComponentChildren, type VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { messageOf } from "#slave-client/hosts/browser/page/api";
import { element } from "#slave-client/hosts/browser/page/dom";
import type { Progress } from "#slave-client/hosts/browser/page/notices";
import { wasCancelled } from "#slave-client/hosts/browser/page/transfer";
import { focusScreen, type Session } from "../session.ts";

export class FormValues {
  readonly #data: FormData;

  constructor(form: HTMLFormElement) {
    this.#data = new FormData(form);
  }

  /** Just as it was typed. */
  exact(name: string): string {
    const value = this.#data.get(name);
    return typeof value === "string" ? value : "";
  }

  text(name: string): string {
    return this.exact(name).trim();
  }

  optional(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  has(name: string): boolean {
    return this.#data.has(name);
  }

  numbers(name: string): number[] {
    return this.#data.getAll(name).map(Number);
  }

  file(name: string): File {
    return this.#data.get(name) as File;
  }
}

export interface Form {
  readonly title: string;
  readonly body: ComponentChildren;
  /** On the main button. */
  readonly verb: string;
  readonly isDestructive?: boolean;
  /** May give news for a notice. */
  submit(values: FormValues, progress: Progress): Promise<string | void>;
}

function openDialog(title: string, content: (dialog: HTMLDialogElement) => VNode): void {
  // A button that must first ask the master something can be pressed again meanwhile.
  const open = [...document.querySelectorAll("dialog[open]")];
  if (open.some((other) => other.getAttribute("aria-label") === title)) {
    return;
  }
  const dialog = element("dialog", { "aria-label": title, class: "form-dialog" });
  document.body.append(dialog);
  render(content(dialog), dialog);
  dialog.showModal();
  dialog.addEventListener("close", () => {
    render(null, dialog);
    dialog.remove();
    // The button that opened it may have gone with its row.
    if (document.activeElement === document.body) {
      focusScreen();
    }
  });
}

/** The browser's own check for a required field takes spaces for an answer. */
function checkNotBlank(form: HTMLFormElement): void {
  const fields = [...form.querySelectorAll<HTMLInputElement>("input[required]")];
  const blank = fields.find(({ value }) => value.trim() === "");
  if (blank) {
    blank.select();
    throw new Error(`${blank.labels?.[0]?.textContent} cannot be only spaces.`);
  }
}

interface Work {
  readonly fraction?: number;
  readonly isStoppable?: boolean;
}

function FormContent(props: { session: Session; form: Form; dialog: HTMLDialogElement }): VNode {
  const { session, form, dialog } = props;
  const [problem, setProblem] = useState("");
  const [work, setWork] = useState<Work>();
  const signal = useMemo(() => {
    const closing = new AbortController();
    dialog.addEventListener("close", () => closing.abort());
    return closing.signal;
  }, [dialog]);

  const isSent = work !== undefined && !work.isStoppable;

  async function submit(fields: HTMLFormElement): Promise<void> {
    setProblem("");
    setWork({});
    try {
      checkNotBlank(fields);
      const news = await form.submit(new FormValues(fields), {
        signal,
        advance: (fraction) => setWork((before) => ({ ...before, fraction })),
        setStoppable: (isStoppable) => setWork((before) => ({ ...before, isStoppable })),
      });
      // Whoever has closed the dialog must not think that that stopped it.
      if (news || !dialog.open) {
        session.notices.show("news", news || `Done: ${form.title.replace(/\?$/, "")}.`);
      }
      dialog.close();
    } catch (error) {
      setProblem(messageOf(error));
      setWork(undefined);
      if (!dialog.open && !wasCancelled(error)) {
        session.notices.show("error", messageOf(error));
      }
    }
  }

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (!work) {
          void submit(event.currentTarget);
        }
      }}
    >
      <h2>{form.title}</h2>
      <div class="form-body">{form.body}</div>
      <footer>
        <p class="problem" role="alert">
          {problem}
        </p>
        {isSent && <p class="aside sent">It has been sent. Closing this does not stop it.</p>}
        {work && <progress aria-label="Working" value={work.fraction} />}
        <button type="button" onClick={() => dialog.close()}>
          {isSent ? "Close" : "Cancel"}
        </button>
        <button class={form.isDestructive ? "destructive" : "primary"} aria-disabled={!!work}>
          {form.verb}
        </button>
      </footer>
    </form>
  );
}

/** With no field in the body, Cancel has the focus. */
export function openForm(session: Session, form: Form): void {
  openDialog(form.title, (dialog) => <FormContent session={session} form={form} dialog={dialog} />);
}

/** Asks before something is destroyed. The body says what is lost and what is kept. */
export function confirmLoss(session: Session, form: Omit<Form, "isDestructive">): void {
  openForm(session, { ...form, body: <p>{form.body}</p>, isDestructive: true });
}

export function tell(title: string, body: ComponentChildren): void {
  openDialog(title, () => (
    <form method="dialog">
      <h2>{title}</h2>
      <div class="form-body">{body}</div>
      <footer>
        <button class="primary">Done</button>
      </footer>
    </form>
  ));
}
