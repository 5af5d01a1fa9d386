// A hard drive, drawn to scale with its segments where they lie.
import type { VNode } from "preact";
import { counted, describeSectors } from "#slave-client/hosts/browser/page/wording";
import type { DriveRow } from "../../http/routes/drives.ts";
import { linkTo } from "../navigation.ts";
import { Card, dotted } from "../parts/layout.tsx";
import { describeSlaves } from "../parts/wording.ts";
import { describeAccess, KIND_NAMES } from "./vocabulary.ts";

export function HardDrive({ drive }: { drive: DriveRow }): VNode {
  const share = (sectors: number): string => `${(100 * sectors) / drive.sectors}%`;
  const about = dotted(
    `${describeSectors(drive.freeSectors)} free of ${describeSectors(drive.sectors)}`,
    drive.locked && "locked",
    drive.sparesUsed > 0 && `${counted(drive.sparesUsed, "bad sector")} replaced`,
  );
  return (
    <Card title={`Drive ${drive.drive}`} about={about}>
      {/* The list below says the same to a keyboard and a screen reader. */}
      <div class="platter" aria-hidden="true">
        {drive.segments.map(({ name, kind, offset, sectors }) => (
          <a
            key={name}
            class={kind}
            href={linkTo("disks", name)}
            style={{ left: share(offset), width: share(sectors) }}
            title={name}
            tabIndex={-1}
          >
            <span>{name}</span>
          </a>
        ))}
      </div>
      <ul class="segments">
        {drive.segments.map((segment) => (
          <li key={segment.name}>
            <a class={segment.kind} href={linkTo("disks", segment.name)}>
              <strong>{segment.name}</strong> <span>{describeSectors(segment.sectors)}</span>
              <span class="aside">{dotted(KIND_NAMES[segment.kind], describeAccess(segment))}</span>
              {segment.slaves.length > 0 && (
                <span class="light live" title={`At ${describeSlaves(segment.slaves)}`}>
                  {segment.slaves.length}
                </span>
              )}
            </a>
          </li>
        ))}
      </ul>
    </Card>
  );
}
