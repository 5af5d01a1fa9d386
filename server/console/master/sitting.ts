// An operator's place at the master's CRT: its stream while the tab can be seen, and its keys in order.
import type { Terminal as Xterm } from "@xterm/xterm";
import type { MasterEvents, PanelRow } from "../../http/routes/master.ts";
import type { Session } from "../session.ts";

const RETRY_MS = 2000;

/** Gives the way to leave. */
export function sitAt(xterm: Xterm, session: Session, show: (panel: PanelRow) => void): () => void {
  let source: EventSource | undefined;
  let timer: number | undefined;

  function close(): void {
    clearTimeout(timer);
    source?.close();
  }

  // A browser allows few connections to one server, so a hidden tab gives its own up.
  function follow(): void {
    close();
    if (document.hidden) {
      return;
    }
    source = new EventSource(session.url(["master", "events"]));
    source.onopen = () => xterm.reset();
    source.onerror = () => {
      close();
      timer = window.setTimeout(follow, RETRY_MS);
    };
    source.addEventListener("crt", ({ data }: MessageEvent<string>) =>
      xterm.write(JSON.parse(data) as MasterEvents["crt"]),
    );
    source.addEventListener("panel", ({ data }: MessageEvent<string>) =>
      show(JSON.parse(data) as MasterEvents["panel"]),
    );
  }

  let sending: Promise<unknown> = Promise.resolve();
  xterm.onData((text) => {
    const sent = sending.then(() => session.send("POST", ["master", "keys"], { json: { text } }));
    session.attempt(sent);
    sending = sent.catch(() => undefined);
  });
  document.addEventListener("visibilitychange", follow);
  follow();

  return () => {
    document.removeEventListener("visibilitychange", follow);
    close();
    xterm.dispose();
  };
}
