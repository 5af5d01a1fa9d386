import type { DiskStore } from "#disk-store/sqlite/disk-store";
import { CMOS_SIZE } from "#protocol";

const PROPERTY_PREFIX = "cmos-ram-";

/** A board lasts only as long as its terminal, so its C-MOS RAM goes with the account. */
export class CmosRams {
  readonly #store: DiskStore;

  constructor(store: DiskStore) {
    this.#store = store;
  }

  read(accountId: number): Buffer {
    const ram = Buffer.alloc(CMOS_SIZE);
    ram.write(this.#store.getProperty(PROPERTY_PREFIX + accountId) ?? "", "hex");
    return ram;
  }

  write(accountId: number, address: number, value: number): void {
    const ram = this.read(accountId);
    ram.writeUInt8(value, address);
    this.#store.setProperty(PROPERTY_PREFIX + accountId, ram.toString("hex"));
  }

  clear(accountId: number): void {
    this.#store.setProperty(PROPERTY_PREFIX + accountId, "");
  }
}
