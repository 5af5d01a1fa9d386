// The browser's Back closes a dialog, and leaves the screen as it is. For that, opening a dialog adds
// an entry to the history. The entry stays when the dialog closes, and Back then passes over it.

const DIALOG_ENTRY = "dialog";

function openDialogs(): HTMLDialogElement[] {
  return [...document.querySelectorAll<HTMLDialogElement>("dialog[open]")];
}

export function closeDialogsOnBack(): void {
  /** The address of the present entry, if that is a dialog's. */
  let marked: string | undefined;
  const noteEntry = (): void => {
    marked = history.state === DIALOG_ENTRY ? location.href : undefined;
  };
  noteEntry();

  new MutationObserver(() => {
    if (openDialogs().length > 0 && history.state !== DIALOG_ENTRY) {
      history.pushState(DIALOG_ENTRY, "");
      noteEntry();
    }
  }).observe(document.body, { childList: true });

  window.addEventListener("popstate", () => {
    const dialogs = openDialogs();
    const isSpent = dialogs.length === 0 && marked === location.href;
    noteEntry();
    dialogs.reverse().forEach((dialog) => dialog.close());
    if (isSpent && marked === undefined) {
      history.back();
    }
  });
}
