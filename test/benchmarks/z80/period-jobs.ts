// Work for period compilers and interpreters: the files, what is typed, and what must be printed.

export interface PeriodJob {
  readonly name: string;
  readonly title: string;
  readonly repository: string;
  /** Each file's path in the repository, by its name on the drive. */
  readonly programs: Readonly<Record<string, string>>;
  readonly sources: Readonly<Record<string, string>>;
  readonly typed: readonly string[];
  readonly expected: string;
}

const ROUTINES = 30;
const MODULUS = 251;
const numbers = Array.from({ length: ROUTINES }, (_, index) => index + 1);

/** What both compiled programs work out, a routine at a time. */
const total = numbers.reduce((value, number) => {
  for (let index = 1; index <= 9; index++) {
    value = (value % 2 === 1 ? value * 3 + number : value + index * number) % MODULUS;
  }
  return value;
}, 1);

const C_SOURCE = [
  "#include <stdio.h>",
  ...numbers.map(
    (number) => `int step${number}(value) int value;
{
  int index;
  for (index = 1; index <= 9; index++)
    if (value & 1) value = (value * 3 + ${number}) % ${MODULUS};
    else value = (value + index * ${number}) % ${MODULUS};
  return value;
}`,
  ),
  "main() { int value = 1;",
  ...numbers.map((number) => `value = step${number}(value);`),
  'printf("total=%d.\\n", value); }',
].join("\n");

const PASCAL_SOURCE = [
  "program Job; var value: integer;",
  ...numbers.map(
    (number) => `procedure Step${number};
var index: integer;
begin
  for index := 1 to 9 do
    if odd(value) then value := (value * 3 + ${number}) mod ${MODULUS}
    else value := (value + index * ${number}) mod ${MODULUS}
end;`,
  ),
  "begin value := 1;",
  ...numbers.map((number) => `Step${number};`),
  "writeln('total=', value, '.') end.",
].join("\n");

const BASIC_TURNS = 60_000;
const BASIC_SOURCE = `10 FOR I=1 TO ${BASIC_TURNS}
20 K=I-INT(I/7)*7:A(K)=A(K)+1
30 IF K=3 THEN A$=LEFT$("ABCDEF",K)+"X":S=S+LEN(A$)
40 NEXT
50 PRINT "TOTAL";S:SYSTEM`;

const HI_TECH_FILES = "$EXEC CPP P1 CGEN OPTIM ZAS LINQ OBJTOHEX"
  .split(" ")
  .map((name) => `${name}.COM`)
  .concat("CRTCPM.OBJ", "LIBC.LIB", "STDIO.H");

function inFolder(folder: string, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, `${folder}/${name}`]));
}

export const PERIOD_JOBS: readonly PeriodJob[] = [
  {
    name: "hitech-c",
    title: "2 HI-TECH C compiles",
    repository: "agn453/HI-TECH-Z80-C",
    programs: { "C.COM": "dist/C309-19.COM", ...inFolder("dist", HI_TECH_FILES) },
    sources: { "JOB.C": C_SOURCE },
    typed: [...new Array<string>(2).fill("C -O JOB.C"), "JOB"],
    expected: `total=${total}.`,
  },
  {
    name: "turbo-pascal",
    title: "10 Turbo Pascal compiles",
    repository: "skx/cpm-dist",
    programs: inFolder("P", ["TURBO.COM", "TURBO.MSG", "TURBO.OVR"]),
    sources: { "JOB.PAS": PASCAL_SOURCE },
    typed: [...new Array<string[]>(10).fill(["TURBO", "Y", "OCQ", "CJOB", "Q"]).flat(), "JOB"],
    expected: `total=${total}.`,
  },
  {
    name: "mbasic",
    title: "An MBASIC loop",
    repository: "davidly/cpm_compilers",
    programs: inFolder("Microsoft BASIC-80 v521", ["MBASIC.COM"]),
    sources: { "JOB.BAS": BASIC_SOURCE },
    typed: ["MBASIC JOB"],
    expected: `TOTAL ${4 * (Math.floor((BASIC_TURNS - 3) / 7) + 1)} `,
  },
];
