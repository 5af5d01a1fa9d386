// The IOBYTE: two bits for each logical device, from the lowest up, choose its physical one.

const FIELD_BITS = 2;
const FIELD_MASK = 0x03;

export interface LogicalDevice {
  readonly name: string;
  readonly choices: readonly string[];
}

export const LOGICAL_DEVICES: readonly LogicalDevice[] = [
  { name: "CON:", choices: ["TTY:", "CRT:", "BAT:", "UC1:"] },
  { name: "RDR:", choices: ["TTY:", "PTR:", "UR1:", "UR2:"] },
  { name: "PUN:", choices: ["TTY:", "PTP:", "UP1:", "UP2:"] },
  { name: "LST:", choices: ["TTY:", "CRT:", "LPT:", "UL1:"] },
];

function shiftOf(device: LogicalDevice): number {
  return LOGICAL_DEVICES.indexOf(device) * FIELD_BITS;
}

export function choiceIn(ioByte: number, device: LogicalDevice): string {
  return device.choices[(ioByte >> shiftOf(device)) & FIELD_MASK] ?? "";
}

export function withChoice(ioByte: number, device: LogicalDevice, choice: string): number {
  const shift = shiftOf(device);
  return (ioByte & ~(FIELD_MASK << shift)) | (device.choices.indexOf(choice) << shift);
}
