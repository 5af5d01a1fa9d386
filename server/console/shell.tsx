// The frame round every screen. A new screen is one more line in SCREENS.
import type { ComponentType, VNode } from "preact";
import { useEffect } from "preact/hooks";
import { DEFAULT_SYSTEM } from "#protocol";
import { AccountsScreen } from "./accounts/accounts-screen.tsx";
import { AuditScreen } from "./audit/audit-screen.tsx";
import { DisksScreen } from "./disks/disks-screen.tsx";
import { SnapshotsScreen } from "./disks/snapshots-screen.tsx";
import { MasterScreen } from "./master/master-screen.tsx";
import { MenusScreen } from "./menus/menus-screen.tsx";
import { linkTo, useWhereabouts } from "./navigation.ts";
import { OverviewScreen } from "./overview/overview-screen.tsx";
import { Icon, type IconName } from "./parts/icon.tsx";
import { PrintingScreen } from "./printing/printing-screen.tsx";
import { focusScreen, useLive, useSession } from "./session.ts";
import { SystemsScreen } from "./systems/systems-screen.tsx";

interface Screen {
  readonly id: IconName;
  readonly title: string;
  readonly Content: ComponentType<{ subject?: string }>;
  /** It is about the whole server, and so only in the main system's console. */
  readonly isForServer?: boolean;
}

const SCREENS: readonly [Screen, ...Screen[]] = [
  { id: "overview", title: "Overview", Content: OverviewScreen },
  { id: "master", title: "Master", Content: MasterScreen },
  { id: "disks", title: "Disks", Content: DisksScreen },
  { id: "backups", title: "Backups", Content: SnapshotsScreen },
  { id: "menus", title: "Menus", Content: MenusScreen },
  { id: "accounts", title: "Accounts", Content: AccountsScreen },
  { id: "printing", title: "Printing", Content: PrintingScreen },
  { id: "audit", title: "Audit", Content: AuditScreen },
  { id: "systems", title: "Systems", Content: SystemsScreen, isForServer: true },
];

const LINK_LABELS = { connecting: "Connecting", live: "Live", lost: "Waiting" };

function TopBar(): VNode {
  const { address, account } = useSession();
  const { link } = useLive();
  const system = address.system === DEFAULT_SYSTEM ? "" : ` · ${address.system}`;
  return (
    <header class="top-bar">
      <strong>mdzos</strong>
      <span class="caption">console{system}</span>
      <span class={`light ${link}`} role="status">
        {LINK_LABELS[link]}
      </span>
      <a class="button quiet" href={address.page} target="_blank" title={`As ${account}`}>
        <Icon name="terminal" />
        Terminal
      </a>
    </header>
  );
}

function Alarm(): VNode | null {
  const { link, overview } = useLive();
  const text =
    link === "lost"
      ? "The master cannot be reached, so what you see may be out of date. This page keeps trying."
      : overview?.storeFailing && "The master cannot write to its host's disk, which may be full.";
  return text ? (
    <p class="alarm" role="alert">
      {text}
    </p>
  ) : null;
}

export function Shell(): VNode {
  const { screen, subject } = useWhereabouts();
  const isMain = useSession().address.system === DEFAULT_SYSTEM;
  const screens = SCREENS.filter(({ isForServer }) => isMain || !isForServer);
  const current = screens.find(({ id }) => id === screen) ?? SCREENS[0];
  useEffect(() => {
    document.title = `${current.title} · console · mdzos`;
    if (screen !== "") {
      focusScreen();
      window.scrollTo(0, 0);
    }
  }, [screen, subject]);
  return (
    <div class="shell">
      <TopBar />
      <nav aria-label="Screens">
        {screens.map(({ id, title }) => (
          <a href={linkTo(id)} aria-current={id === current.id ? "page" : undefined}>
            <Icon name={id} />
            {title}
          </a>
        ))}
      </nav>
      <main tabIndex={-1}>
        <Alarm />
        <current.Content key={subject} subject={subject} />
      </main>
    </div>
  );
}
