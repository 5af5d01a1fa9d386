// For each servant, typing that computes, shows, prints and writes files, and ends at a prompt.
import { encodeProgram } from "#disk-store/formats/multidos/index";
import type { Account } from "#server/accounts/accounts";
import type { System } from "#server/system/system";
import { z80 } from "#test/support/test-system";

/** Stirs HL for some 600,000 T-states, and leaves a letter in A. */
const STIR = `
stir: ld bc,8000
again: add hl,hl
 jr nc,plain
 ld a,l
 xor 2dh
 ld l,a
plain: dec bc
 ld a,b
 or c
 jr nz,again
 ld a,l
 and 15
 add a,'A'
 ret`;

/** Forty records of letters to the file that its command names, shown and printed as it goes. */
const CPM_WRITER = z80(`
 ld de,5ch
 ld c,22
 call 5
next: ld hl,(seed)
 call stir
 ld (seed),hl
 ld hl,80h
 ld b,128
fill: ld (hl),a
 inc hl
 djnz fill
 push af
 ld e,a
 ld c,2
 call 5
 pop af
 ld e,a
 ld c,5
 call 5
 ld de,5ch
 ld c,21
 call 5
 ld hl,count
 dec (hl)
 jr nz,next
 ld de,5ch
 ld c,16
 call 5
 jp 0
seed: dw 1
count: db 40
${STIR}`);

const TRS80_STIRRER = z80(`
 org 7000h
 ld hl,1
 ld d,20
next: push de
 call stir
 push hl
 call 33h
 pop hl
 pop de
 dec d
 jr nz,next
 jp 402dh
${STIR}`);

const CPM_COMMANDS = `WRITER ONE.TXT
PIP TWO.TXT=ONE.TXT,ONE.TXT
WRITER THREE.TXT
REN FOUR.TXT=THREE.TXT
ERA ONE.TXT
SAVE 3 FIVE.BIN
DIR
STAT *.*
`;

export const WORKLOADS: Record<string, string> = {
  MicroDoZ: `CR ONE 4\nCR TWO 6\nSF ONE 0100\nTY ONE 1 0100\nRE THREE TWO\nCR FOUR 2\nDE FOUR\nCR FIVE 3\nDE ONE\nCR SIX 1\nLI\n`,
  baZic: `BAZIC08,5
10 DIM A(50),B$(40)\\CREATE "DATA",20\\OPEN #1,"DATA"\\ERRSET 90,E1,E2
20 DEF FNA(X)
21 FOR K=1 TO 300\\T=T+K*X\\NEXT K\\RETURN INT(RND(0)*100)\\FNEND
30 INPUT "NAME, PLEASE? ",B$\\Q=ADDR(B$)
40 FOR I=1 TO 50\\A(I)=FNA(I)\\PRINT A(I),\\WRITE #1,A(I),FNA(1),B$
50 PRINT #1,I,FNA(2)\\NEXT I\\PRINT T,EXAM(Q)
60 PRINT 1/0
90 PRINT E1,E2\\READ #1%0,X\\PRINT X\\CLOSE #1
RUN
ADA
NSAVE PROG
PRINT A(7),B$
`,
  "CP/M": `BOOTCPM,5\n${CPM_COMMANDS}`,
  "CP/M in the large map": `BOOTCPM,5 MEMORY=LARGE\n${CPM_COMMANDS}`,
  "TPM-II": `BOOTTPM,5\n${CPM_COMMANDS}`,
  MULTIDOS: `MULTIDOS,5 3
STIR
COPY STIR/CMD:0 OTHER/CMD:0
STIR,OTHER,FREE
RENAME OTHER/CMD THIRD/CMD
THIRD
DIR :0
`,
  SUPERBASIC: `MULTIDOS,5 3
BASIC
10 CLEAR 500:DIM A(30):OPEN "O",1,"OUT/TXT":OPEN "R",2,"RAN/DAT":FIELD 2,20 AS R$
20 INPUT "NAME";N$
30 FOR I=1 TO 30:FOR K=1 TO 25:A(I)=A(I)+K*I:NEXT:PRINT A(I);:PRINT #1,N$;A(I)
40 LSET R$=N$+STR$(I):PUT 2,I:LPRINT I:NEXT:CLOSE 1
50 OPEN "I",1,"OUT/TXT":FOR I=1 TO 30:LINE INPUT #1,L$:FOR K=1 TO 20:NEXT K,I
60 GET 2,7:PRINT L$,R$:CLOSE
RUN
ADA
SAVE "PROG/BAS"
PRINT A(7)
`,
};

/** The programs that the workloads run. */
export function install(system: System, account: Account) {
  const [entry, data] = [0x7000, TRS80_STIRRER];
  const stirrer = encodeProgram({ blocks: [{ address: entry, data }], entry });
  system.ensureHomes(account);
  const request = { name: "ADATRS", kind: "multidos", sectors: 512, owner: account } as const;
  const trs80 = system.createSegment({ ...request, access: "private", home: true });
  const cpm = system
    .listSegments()
    .find(({ kind, owner }) => kind === "cpm" && owner === account.id);
  system.files(account, cpm!.name).put("WRITER.COM", CPM_WRITER, {});
  system.files(account, trs80.name).put("STIR.CMD", stirrer, {});
}
