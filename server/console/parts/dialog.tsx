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

function FormContent(props: { session: Session; form: Form; dialog: HTMLDialogElement }): VNode {
  const { session, form, dialog } = props;
  const [problem, setProblem] = useState("");
  const [work, setWork] = useState<{ fraction?: number }>();
  const signal = useMemo(() => {
    const closing = new AbortController();
    dialog.addEventListener("close", () => closing.abort());
    return closing.signal;
  }, [dialog]);

  async function submit(values: FormValues): Promise<void> {
    setProblem("");
    setWork({});
    try {
      const news = await form.submit(values, {
        signal,
        advance: (fraction) => setWork({ fraction }),
      });
      dialog.close();
      if (news) {
        session.notices.show("news", news);
      }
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
          void submit(new FormValues(event.currentTarget));
        }
      }}
    >
      <h2>{form.title}</h2>
      <div class="form-body">{form.body}</div>
      <footer>
        <p class="problem" role="alert">
          {problem}
        </p>
        {work && <progress aria-label="Working" value={work.fraction} />}
        <button type="button" onClick={() => dialog.close()}>
          Cancel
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
