/** What a disk needs of a board's `Carrier`, which takes state into a checkpoint or brings it back. */
export interface StateCarrier {
  readonly isRestoring: boolean;
  /** Gives `value` while saving, and what was saved while restoring. */
  value<Value>(name: string, value: Value): Value;
  contents(name: string, container: Map<unknown, unknown> | Uint8Array): void;
}
