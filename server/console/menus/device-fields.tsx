// An option's own devices: for each of MicroDoZ's 0 to 7, where it reads and the two that it writes.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MenuOption } from "#disk-store/formats/menu-file";
import { Device, DEVICES_PER_SLAVE, isOutputDevice, slaveOfDevice } from "#protocol";
import type { FormValues } from "../parts/dialog.tsx";
import { Options, type Choice } from "../parts/fields.tsx";

type Devices = NonNullable<MenuOption["devices"]>;

const { none, localKeyboard: keys, localScreen, localPrinter, localParallelPrinter } = Device;

/** As the usual I/O overlay has them. */
const USUAL: Devices = {
  inputs: [keys, keys, keys, keys, keys, Device.masterKeyboard, Device.masterPrinterInput, keys],
  outputs: [
    [localScreen, none],
    [localPrinter, none],
    [localScreen, localPrinter],
    [localParallelPrinter, none],
    [localScreen, localParallelPrinter],
    [Device.masterScreen, none],
    [Device.masterPrinter, none],
    [Device.masterParallelPrinter, none],
  ].flat(),
};

// By their place among a slave's six devices, and among the master's.
const SLAVE_PORTS = [
  "serial input",
  "serial printer",
  "keyboard",
  "screen",
  "parallel input",
  "parallel printer",
];
const MASTER_PORTS = [
  "keyboard",
  "screen",
  "serial input",
  "serial printer",
  "parallel input",
  "parallel printer",
];

function nameOf(device: number): string {
  const slave = slaveOfDevice(device);
  const masterPort = MASTER_PORTS[device - Device.masterKeyboard];
  if (slave !== undefined || device < DEVICES_PER_SLAVE) {
    return `${slave ? `slave ${slave}'s` : "own"} ${SLAVE_PORTS[device % DEVICES_PER_SLAVE]}`;
  }
  return masterPort ? `master's ${masterPort}` : "master's extra port";
}

/** The slave's own devices and the master's come before other slaves'. */
function choicesFor(isOutput: boolean, present: number): Choice[] {
  const all = Array.from({ length: Device.masterParallelPrinter + 1 }, (_, device) => device);
  const first = all.filter(
    (device) => device < DEVICES_PER_SLAVE || device >= Device.masterKeyboard,
  );
  const offered = [...first, ...all].filter((device) => isOutputDevice(device) === isOutput);
  return [...new Set([none, ...offered, present])].map((device) => [
    device,
    device === none ? "–" : `${nameOf(device)} (${device})`,
  ]);
}

function DeviceChoice(props: {
  name: "inputs" | "outputs";
  label: string;
  device?: number;
}): VNode {
  const { name, label, device = none } = props;
  return (
    <select name={name} aria-label={label}>
      <Options choices={choicesFor(name === "outputs", device)} initial={device} />
    </select>
  );
}

export function DeviceFields({ devices }: Pick<MenuOption, "devices">): VNode {
  const [isOwn, setOwn] = useState(devices !== null);
  const { inputs, outputs } = devices ?? USUAL;
  return (
    <details open={devices !== null}>
      <summary>Devices</summary>
      <p class="aside">Where MicroDoZ's and baZic's devices 0 to 7 lead, as in PRINT#1.</p>
      <label class="check">
        <input
          type="checkbox"
          name="hasDevices"
          checked={isOwn}
          onChange={(event) => setOwn(event.currentTarget.checked)}
        />
        This option has its own devices
      </label>
      <div class="device-table" hidden={!isOwn}>
        {["", "Reads", "Writes", "Also writes"].map((heading) => (
          <span class="aside">{heading}</span>
        ))}
        {inputs.map((input, number) => (
          <>
            <span>{number}</span>
            <DeviceChoice name="inputs" label={`Device ${number} reads`} device={input} />
            <DeviceChoice
              name="outputs"
              label={`Device ${number} writes`}
              device={outputs[2 * number]}
            />
            <DeviceChoice
              name="outputs"
              label={`Device ${number} also writes`}
              device={outputs[2 * number + 1]}
            />
          </>
        ))}
      </div>
    </details>
  );
}

export function devicesIn(values: FormValues): MenuOption["devices"] {
  return values.has("hasDevices")
    ? { inputs: values.numbers("inputs"), outputs: values.numbers("outputs") }
    : null;
}
