// Small CP/M programs that make the terminal's behaviour visible.
import { z80 } from "../../support/test-system.ts";

const BDOS = `
bdos equ 5
console_input equ 1
direct_io equ 6
print_string equ 9`;

function print(label: string) {
  return ` ld de,${label}\n ld c,print_string\n call bdos`;
}

function text(label: string, characters: string) {
  return `${label}: db ${[...Buffer.from(`${characters}$`, "latin1")].join(",")}`;
}

export function printing(characters: string) {
  return z80(`${BDOS}\n${print("message")}\n ret\n${text("message", characters)}`);
}

/** Polls the keyboard, and shows each key in hexadecimal. */
export const SHOW_KEYS = z80(`${BDOS}
${print("ready")}
poll: ld c,direct_io
 ld e,0ffh
 call bdos
 or a
 jr z,poll
 push af
 rrca
 rrca
 rrca
 rrca
 call digit
 pop af
 call digit
 ld e,20h
 call show
 jr poll
digit: and 0fh
 add a,90h
 daa
 adc a,40h
 daa
 ld e,a
show: ld c,direct_io
 jp bdos
${text("ready", "Keys: ")}`);

/** Prints 8,000 lines, and then "Done". */
export const LONG_LISTING = z80(`${BDOS}
 ld hl,8000
again: push hl
${print("line")}
 pop hl
 dec hl
 ld a,h
 or l
 jr nz,again
${print("done")}
 ret
${text("line", "One of a great many lines\r\n")}
${text("done", "Done")}`);

export const FLOOD = z80(`${BDOS}
again:
${print("line")}
 jr again
${text("line", "On and on and on and on and on and on and on and on\r\n")}`);

/** Never looks at the keyboard. */
export const ENDLESS_LOOP = z80(`${BDOS}
${print("stuck")}
 di
again: jr again
${text("stuck", "Stuck")}`);

/** Counts for 109 seconds at 4 MHz. */
export const LONG_COUNT = z80(`${BDOS}
${print("counting")}
 ld b,0
outer: ld hl,0
inner: dec hl
 ld a,h
 or l
 jr nz,inner
 djnz outer
${print("done")}
 ret
${text("counting", "Counting ")}
${text("done", "Done")}`);

/** Reads keys up to a "!", and says "All there" if that many came before it. */
export function countingKeys(expected: number) {
  return z80(`${BDOS}
${print("ready")}
 ld hl,${expected + 1}
again: dec hl
 push hl
 ld c,console_input
 call bdos
 pop hl
 cp 21h
 jr nz,again
 ld a,h
 or l
 ret nz
${print("whole")}
 ret
${text("ready", "Counting ")}
${text("whole", "All there")}`);
}
