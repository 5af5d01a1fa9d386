// Absolute I/O device numbers (MDZ/OS manual §4.15). Even numbers are inputs, odd ones outputs.

export const SLAVE_COUNT = 16;

export const Device = {
  localPrinterInput: 0,
  localPrinter: 1,
  localKeyboard: 2,
  localScreen: 3,
  localParallelInput: 4,
  localParallelPrinter: 5,
  masterKeyboard: 126,
  masterScreen: 127,
  masterPrinterInput: 128,
  masterPrinter: 129,
  masterParallelInput: 130,
  masterParallelPrinter: 131,
  /** In a device table: no device. */
  none: 0xff,
} as const;

export const DEVICES_PER_SLAVE = 6;

export function isOutputDevice(device: number): boolean {
  return device % 2 === 1;
}

/** The slave that devices 6-101 belong to; undefined for any other device. */
export function slaveOfDevice(device: number): number | undefined {
  const slave = Math.floor(device / DEVICES_PER_SLAVE);
  return slave >= 1 && slave <= SLAVE_COUNT ? slave : undefined;
}

/** The first of a device's two bytes in the I/O lock table (§4.9); the second is a slave number. */
export const DeviceState = { absent: 0, allocated: 1, shared: 2, spooled: 3 } as const;

/** The number by which others reach one of a slave's own devices, 0-5. */
export function deviceOfSlave(slave: number, localDevice: number): number {
  return slave * DEVICES_PER_SLAVE + localDevice;
}

/** The outputs of the two PSIO boards, where further printers may be. */
export const PSIO_OUTPUTS: readonly number[] = [
  103, 105, 107, 109, 111, 113, 115, 117, 119, 121, 123, 125,
];

/** The inputs of the master's and the PSIO boards' parallel ports, which only ever print. */
export const PARALLEL_INPUTS: readonly number[] = [110, 112, 122, 124, Device.masterParallelInput];

export function isSlaveScreen(device: number): boolean {
  return slaveOfDevice(device) !== undefined && device % DEVICES_PER_SLAVE === Device.localScreen;
}
