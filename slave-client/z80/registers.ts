import type { Registers } from "./cpu.ts";
import { BYTE, WORD } from "./description/language.ts";
import { interruptMode, REFRESH_COUNT_BITS, REFRESH_TOP_BIT } from "./description/state.ts";
import { Slot } from "./wasm/layout.ts";

/** The registers by name, over the state that the engine keeps in its memory. */
export class RegisterFile implements Registers {
  readonly #state: Int32Array;

  constructor(state: Int32Array) {
    this.#state = state;
  }

  get a(): number {
    return this.#state[Slot.a]!;
  }
  set a(value: number) {
    this.#state[Slot.a] = value & BYTE;
  }

  get f(): number {
    return this.#state[Slot.f]!;
  }
  set f(value: number) {
    this.#state[Slot.f] = value & BYTE;
  }

  get b(): number {
    return this.bc >> 8;
  }
  set b(value: number) {
    this.bc = (value << 8) | this.c;
  }

  get c(): number {
    return this.bc & BYTE;
  }
  set c(value: number) {
    this.bc = (this.b << 8) | (value & BYTE);
  }

  get d(): number {
    return this.de >> 8;
  }
  set d(value: number) {
    this.de = (value << 8) | this.e;
  }

  get e(): number {
    return this.de & BYTE;
  }
  set e(value: number) {
    this.de = (this.d << 8) | (value & BYTE);
  }

  get h(): number {
    return this.hl >> 8;
  }
  set h(value: number) {
    this.hl = (value << 8) | this.l;
  }

  get l(): number {
    return this.hl & BYTE;
  }
  set l(value: number) {
    this.hl = (this.h << 8) | (value & BYTE);
  }

  get af(): number {
    return (this.a << 8) | this.f;
  }
  set af(value: number) {
    this.a = value >> 8;
    this.f = value;
  }

  get bc(): number {
    return this.#state[Slot.bc]!;
  }
  set bc(value: number) {
    this.#state[Slot.bc] = value & WORD;
  }

  get de(): number {
    return this.#state[Slot.de]!;
  }
  set de(value: number) {
    this.#state[Slot.de] = value & WORD;
  }

  get hl(): number {
    return this.#state[Slot.hl]!;
  }
  set hl(value: number) {
    this.#state[Slot.hl] = value & WORD;
  }

  get ix(): number {
    return this.#state[Slot.ix]!;
  }
  set ix(value: number) {
    this.#state[Slot.ix] = value & WORD;
  }

  get iy(): number {
    return this.#state[Slot.iy]!;
  }
  set iy(value: number) {
    this.#state[Slot.iy] = value & WORD;
  }

  get sp(): number {
    return this.#state[Slot.sp]!;
  }
  set sp(value: number) {
    this.#state[Slot.sp] = value & WORD;
  }

  get pc(): number {
    return this.#state[Slot.pc]!;
  }
  set pc(value: number) {
    this.#state[Slot.pc] = value & WORD;
    // Whoever sends a halted CPU somewhere means it to run there.
    this.#state[Slot.halted] = 0;
  }

  get alternateAf(): number {
    return this.#state[Slot.alternateAf]!;
  }
  set alternateAf(value: number) {
    this.#state[Slot.alternateAf] = value & WORD;
  }

  get alternateBc(): number {
    return this.#state[Slot.alternateBc]!;
  }
  set alternateBc(value: number) {
    this.#state[Slot.alternateBc] = value & WORD;
  }

  get alternateDe(): number {
    return this.#state[Slot.alternateDe]!;
  }
  set alternateDe(value: number) {
    this.#state[Slot.alternateDe] = value & WORD;
  }

  get alternateHl(): number {
    return this.#state[Slot.alternateHl]!;
  }
  set alternateHl(value: number) {
    this.#state[Slot.alternateHl] = value & WORD;
  }

  get i(): number {
    return this.#state[Slot.i]!;
  }
  set i(value: number) {
    this.#state[Slot.i] = value & BYTE;
  }

  get r(): number {
    return (this.#state[Slot.fetchCount]! & REFRESH_COUNT_BITS) | this.#state[Slot.refreshTopBit]!;
  }
  set r(value: number) {
    this.#state[Slot.fetchCount] = value;
    this.#state[Slot.refreshTopBit] = value & REFRESH_TOP_BIT;
  }

  get interruptMode(): number {
    return this.#state[Slot.interruptMode]!;
  }
  set interruptMode(value: number) {
    this.#state[Slot.interruptMode] = value & interruptMode.possibleBits;
  }

  get iff1(): number {
    return this.#state[Slot.iff1]!;
  }
  set iff1(value: number) {
    this.#state[Slot.iff1] = value & 1;
  }

  get iff2(): number {
    return this.#state[Slot.iff2]!;
  }
  set iff2(value: number) {
    this.#state[Slot.iff2] = value & 1;
  }
}
