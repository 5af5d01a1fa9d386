/** JOEMAST has gone wrong, or has tried what the hardware forbids. The message says what it did. */
export class JoemastFault extends Error {}
