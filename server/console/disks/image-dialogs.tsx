// Disk images, in and out.
import type { VNode } from "preact";
import { MAX_IMAGE_BYTES } from "#disk-store/formats/images/image-format";
import type { Progress } from "#slave-client/hosts/browser/page/notices";
import type { Query } from "#slave-client/hosts/browser/page/system-address";
import { fetchFile, save, upload } from "#slave-client/hosts/browser/page/transfer";
import { counted, describeBytes } from "#slave-client/hosts/browser/page/wording";
import type { SegmentRow } from "../../http/routes/disk-schemas.ts";
import type { MountResult } from "../../http/routes/drives.ts";
import type { FormatRow, ImportResult } from "../../http/routes/images.ts";
import { openForm, type FormValues } from "../parts/dialog.tsx";
import {
  CheckField,
  Field,
  FileField,
  SelectField,
  TextField,
  type Choice,
} from "../parts/fields.tsx";
import type { Path, Session } from "../session.ts";
import { accessFields, accessIn, SegmentNameField } from "./segment-dialogs.tsx";

const FILE_KINDS: readonly Choice[] = [
  ["", "As it came in, or raw"],
  ["raw", "Raw sectors"],
  ["imd", "ImageDisk (.imd)"],
  ["td0", "Teledisk (.td0)"],
  ["edsk", "CPCEMU (.dsk)"],
  ["cqm", "CopyQM (.cqm)"],
];

/** `automatic` says what the master does when no format is named. */
async function formatFields(session: Session, automatic: string, kind?: string): Promise<VNode> {
  const formats = (await session.get<FormatRow[]>(["image-formats"]))
    .filter((format) => format.kind === (kind ?? format.kind))
    .map(({ name, description }): Choice => [name, description]);
  return (
    <>
      <SelectField label="Format" name="format" choices={[["", automatic], ...formats]} />
      <details hidden={kind !== undefined && kind !== "cpm"}>
        <summary>Another CP/M format</summary>
        <Field label="Its diskdef" name="diskdef" hint="As in cpmtools, from diskdef to end.">
          {(attributes) => <textarea {...attributes} rows={5} spellcheck={false} />}
        </Field>
      </details>
    </>
  );
}

async function imageFields(session: Session): Promise<VNode> {
  return (
    <>
      <FileField
        label="Image file"
        name="image"
        hint="A CP/M, North Star or TRS-80 disk, such as a .dsk, .img, .imd, .td0, .nsi, .jv3 or .dmk file, also in a .zip or .gz."
      />
      {await formatFields(session, "Recognise it")}
      <details>
        <summary>One of several disks in the file</summary>
        <TextField label="Member of the ZIP archive" name="member" isOptional />
        <TextField label="Slice of the RomWBW card" name="slice" hint="From 0." isOptional />
      </details>
    </>
  );
}

function formatIn(values: FormValues): Query {
  return { format: values.optional("format"), diskdef: values.optional("diskdef") };
}

async function sendImage<Answer>(
  session: Session,
  { path, query }: { path: Path; query: Query },
  values: FormValues,
  progress: Progress,
): Promise<Answer> {
  const image = values.file("image");
  if (image.size > MAX_IMAGE_BYTES) {
    throw new Error(
      `${image.name} is no disk image: none has over ${describeBytes(MAX_IMAGE_BYTES)}.`,
    );
  }
  const part = { member: values.optional("member"), slice: values.optional("slice") };
  const url = session.url(path, { ...query, ...formatIn(values), ...part });
  const answer = await upload<Answer>("POST", url, image, progress);
  session.live.noteChange();
  return answer;
}

function report(session: Session, text: string, warnings: readonly string[]): void {
  session.notices.show(warnings.length > 0 ? "warning" : "news", text, warnings);
}

export async function askToImport(session: Session): Promise<void> {
  openForm(session, {
    title: "Import a disk image as a new segment",
    body: (
      <>
        {await imageFields(session)}
        <SegmentNameField />
        {await accessFields(session)}
      </>
    ),
    verb: "Import",
    async submit(values, progress) {
      const route = { path: ["images"], query: { name: values.text("name"), ...accessIn(values) } };
      const made = await sendImage<ImportResult>(session, route, values, progress);
      const text = `Imported ${counted(made.files, "file")} into ${made.name}, as ${made.format}.`;
      report(session, text, made.warnings);
    },
  });
}

export async function askToMountImage(session: Session, drive: number): Promise<void> {
  openForm(session, {
    title: `Put a disk image in drive ${drive}`,
    body: (
      <>
        {await imageFields(session)}
        <CheckField name="protect">Write protected</CheckField>
      </>
    ),
    verb: "Mount",
    async submit(values, progress) {
      const path = ["drives", drive, "floppy", "image"];
      const route = { path, query: { writeProtected: values.has("protect") } };
      const { format, warnings } = await sendImage<MountResult>(session, route, values, progress);
      report(session, `Mounted it in drive ${drive}, as ${format}.`, warnings);
    },
  });
}

export async function askToExport(session: Session, { name, kind }: SegmentRow): Promise<void> {
  openForm(session, {
    title: `Export ${name} as a disk image`,
    body: (
      <>
        {await formatFields(session, "As it came in, or one that its files fit on", kind)}
        {kind === "cpm" && (
          <SelectField label="Kind of file" name="container" choices={FILE_KINDS} />
        )}
      </>
    ),
    verb: "Export",
    async submit(values, progress) {
      const query = { ...formatIn(values), container: values.optional("container") };
      save(await fetchFile(session.url(["segments", name, "image"], query), progress));
    },
  });
}
