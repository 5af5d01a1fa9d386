// The terminal page's file browser, in a screen.
import type { VNode } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { SegmentKind } from "#protocol";
import { FileBrowser } from "#slave-client/hosts/browser/files/file-browser";
import { useLive, useSession } from "../session.ts";

export function Files(props: {
  segment: string;
  kind: SegmentKind;
  snapshot?: number;
  isOrphan?: boolean;
  versionChosen?: FileBrowser["versionChosen"];
}): VNode {
  const { segment, kind, snapshot, isOrphan } = props;
  const session = useSession();
  const { revision } = useLive();
  const holder = useRef<HTMLDivElement>(null);
  const browser = useMemo(
    () => new FileBrowser(session.files, session.notices, session.intake),
    [session],
  );
  browser.versionChosen = props.versionChosen;
  useEffect(() => void browser.refresh(), [revision]);
  useEffect(() => {
    const user = kind === "cpm" ? 0 : undefined;
    holder.current?.append(browser.element);
    browser.show({ segment, user, snapshot, isOrphan, isWritable: true });
    session.dropTarget = browser;
    return () => {
      if (session.dropTarget === browser) {
        session.dropTarget = undefined;
      }
    };
  }, [segment, kind, snapshot, isOrphan]);
  return <div ref={holder} />;
}
