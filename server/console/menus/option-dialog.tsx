// Editing one option of a menu.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { PRECISIONS } from "#disk-store/formats/bazic/decimal";
import {
  LARGE_MEMORY,
  EMPTY_OPTION,
  HOME_NAMES,
  OPTION_TEXT_LENGTHS,
  type MenuOption,
} from "#disk-store/formats/menu-file";
import { FLOPPY_DRIVES, LOGICAL_DRIVES } from "#protocol";
import type { SegmentRow } from "../../http/routes/disk-schemas.ts";
import type { OptionChange } from "../../http/routes/menus.ts";
import type { Menu } from "../../system/menus.ts";
import { confirmLoss, openForm, type FormValues } from "../parts/dialog.tsx";
import {
  CheckField,
  Options,
  PasswordField,
  SelectField,
  SlavesField,
  TextField,
  type Choice,
} from "../parts/fields.tsx";
import { dotted } from "../parts/layout.tsx";
import { driveLetter } from "../parts/wording.ts";
import type { Session } from "../session.ts";
import { DeviceFields, devicesIn } from "./device-fields.tsx";
import { describeOption, describeSegment } from "./option-wording.ts";
import { saveEdit } from "./saving.ts";

type Start = MenuOption["start"];
type TextName = Exclude<keyof typeof OPTION_TEXT_LENGTHS, "passwordMark">;

const STARTS: Readonly<Record<Start, string>> = {
  bazic: "A baZic program",
  "cpm-cold": "CP/M",
  "cpm-warm": "CP/M, repeating its command at every warm boot",
  command: "A MicroDoZ command",
};

function OptionText(props: {
  of: MenuOption;
  name: TextName;
  label: string;
  hint?: string;
}): VNode {
  const { of: option, name } = props;
  const maxLength = OPTION_TEXT_LENGTHS[name];
  return (
    <TextField
      {...props}
      initial={option[name]}
      maxLength={maxLength}
      isOptional={name !== "name"}
    />
  );
}

function StartFields({ option, start }: { option: MenuOption; start: Start }): VNode {
  if (start === "command") {
    return <OptionText of={option} name="command" label="Command" />;
  }
  // The two kinds of start keep different things in the same field.
  const isSameKind = (start === "bazic") === (option.start === "bazic");
  const shown = isSameKind ? option : { ...option, program: "" };
  return start === "bazic" ? (
    <div class="pair">
      <OptionText of={shown} name="program" label="Program" hint="Such as GAME,1. Empty: READY." />
      <SelectField
        label="Digits"
        name="digits"
        choices={PRECISIONS.map((digits) => [digits, String(digits)])}
        initial={option.digits}
      />
    </div>
  ) : (
    <>
      <div class="pair">
        <OptionText of={shown} name="cpmCommand" label="First command" hint="Such as WS." />
        <OptionText of={shown} name="program" label="I/O overlay" hint="Usually empty." />
      </div>
      <SelectField
        label="Memory"
        name="command"
        choices={[
          ["", "52K, as on MDZ/OS"],
          [LARGE_MEMORY, "62K, for large programs"],
        ]}
        initial={option.command === LARGE_MEMORY ? LARGE_MEMORY : ""}
      />
    </>
  );
}

function DriveFields(props: {
  option: MenuOption;
  segments: string[];
  hasLetters: boolean;
}): VNode {
  const { option, segments, hasLetters } = props;
  const named = option.drives.flatMap((drive) => drive?.segment ?? []);
  const floppies = FLOPPY_DRIVES.map((drive) => `FLOPPY${drive}`);
  const names = new Set([...Object.values(HOME_NAMES), ...segments, ...floppies, ...named]);
  const choices = [...names].map((name): Choice => [name, describeSegment(name)]);
  return (
    <details open={named.length > 0}>
      <summary>Drives</summary>
      <p class="aside">With none, users get their usual ones. A lock keeps everyone else out.</p>
      {LOGICAL_DRIVES.map((drive) => (
        <div class="drive-line">
          <span>{hasLetters ? driveLetter(drive) : drive}</span>
          <select name={`drive${drive}`} aria-label={`Drive ${drive}`}>
            <Options
              choices={[["", "–"], ...choices]}
              initial={option.drives[drive - 1]?.segment}
            />
          </select>
          <CheckField name={`lock${drive}`} initial={option.drives[drive - 1]?.lock}>
            lock<span class="unseen"> drive {drive}</span>
          </CheckField>
        </div>
      ))}
    </details>
  );
}

function OptionFields({ option, segments }: { option: MenuOption; segments: string[] }): VNode {
  const [start, setStart] = useState(option.start);
  const hasPassword = option.passwordMark !== "";
  return (
    <>
      <OptionText of={option} name="name" label="Name" />
      <OptionText of={option} name="note" label="Note" hint="Shown beside the name." />
      <SelectField
        label="It starts"
        name="start"
        choices={Object.entries(STARTS)}
        initial={start}
        changed={(chosen) => setStart(chosen as Start)}
      />
      <StartFields key={start.split("-")[0]} option={option} start={start} />
      <DriveFields option={option} segments={segments} hasLetters={start.startsWith("cpm")} />
      <DeviceFields devices={option.devices} />
      <details open={hasPassword || option.slaves.length < EMPTY_OPTION.slaves.length}>
        <summary>Who may choose it</summary>
        <PasswordField
          label="Password"
          name="password"
          hint={hasPassword ? "Empty keeps the one that it has." : "Empty for none."}
        />
        {hasPassword && <CheckField name="noPassword">Take the password away</CheckField>}
        <SlavesField legend="At these slaves" initial={option.slaves} />
      </details>
    </>
  );
}

/** What the form does not show, such as the command of another kind of start, stays as it was. */
function optionIn(values: FormValues, before: MenuOption): MenuOption {
  const textOf = (name: TextName): string => (values.has(name) ? values.text(name) : before[name]);
  const drives = LOGICAL_DRIVES.map((drive) => {
    const segment = values.text(`drive${drive}`);
    const earlier = before.drives[drive - 1];
    const physicalDrive = earlier?.segment === segment ? earlier.physicalDrive : 0;
    return segment === "" ? null : { segment, physicalDrive, lock: values.has(`lock${drive}`) };
  });
  return {
    ...before,
    name: textOf("name"),
    note: textOf("note"),
    start: values.text("start") as Start,
    program: textOf("program").toUpperCase(),
    cpmCommand: textOf("cpmCommand"),
    command: textOf("command"),
    digits: Number(values.optional("digits") ?? before.digits),
    drives,
    devices: devicesIn(values),
    slaves: values.numbers("slaves"),
  };
}

function saveOption(
  session: Session,
  { menu, number }: { menu: Menu; number: number },
  { passwordMark: _mark, ...option }: MenuOption,
  password: OptionChange["password"],
): Promise<void> {
  const path = ["menus", menu.name];
  const optionOf = ({ options }: Menu): MenuOption => options[number] ?? EMPTY_OPTION;
  return saveEdit({
    original: menu,
    read: () => session.get<Menu>(path),
    write: ({ version }) =>
      session.send("PUT", [...path, "options", number], { json: { version, option, password } }),
    partOf: optionOf,
    describe(now) {
      const theirs = optionOf(now);
      const summary = theirs.name && dotted(theirs.name, theirs.note, describeOption(theirs));
      return `Option ${number} is now: ${summary || "not in use"}.`;
    },
  });
}

export async function editOption(session: Session, menu: Menu, number: number): Promise<void> {
  const stored = menu.options[number];
  const option = stored?.name ? stored : EMPTY_OPTION;
  const segments = (await session.get<SegmentRow[]>(["segments"])).map(({ name }) => name);
  openForm(session, {
    title: `Option ${number} of ${menu.name}`,
    body: <OptionFields option={option} segments={segments} />,
    verb: "Save",
    submit(values) {
      const keepsPassword = option.passwordMark !== "" && !values.has("noPassword");
      const password = values.exact("password") || (keepsPassword ? undefined : null);
      return saveOption(session, { menu, number }, optionIn(values, option), password);
    },
  });
}

export function askToClear(session: Session, menu: Menu, number: number): void {
  confirmLoss(session, {
    title: `Take ${menu.options[number]?.name} off ${menu.name}?`,
    body: "The option's settings are lost. Its programs and segments are kept.",
    verb: "Remove",
    submit: () => saveOption(session, { menu, number }, EMPTY_OPTION, null),
  });
}
