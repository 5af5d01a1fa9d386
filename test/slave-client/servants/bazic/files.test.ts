import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { startSystem } from "../../../support/test-system.ts";
import { openBazic } from "./bazic-terminal.ts";

const CONTROL_C = "\x03";

/** Terminals whose default drive is the shared segment, which has an empty data file F. */
async function sharing(count: number) {
  const system = startSystem();
  const terminals = await Promise.all(
    Array.from({ length: count }, (_, index) => openBazic({ system, account: `user${index}` })),
  );
  await Promise.all(terminals.map((terminal) => terminal.say('DOSCMD "DD 2"')));
  await terminals[0].run('10 CREATE "F",100\\OPEN #1,"F"\\WRITE #1,0,0\\CLOSE #1');
  return terminals;
}

test("items, positions and sizes", async () => {
  const terminal = await openBazic();
  const shown = await terminal.run(`
    10 DIM L$(600)\\CREATE "F",3\\OPEN #0,"F",S\\WRITE #0,-1.5,L$,"END"
    20 !S,FILESIZE(0),FILEPTR(0),TYP(0)\\READ #0%0,A,B$,C$\\!A,LEN(B$),C$
    30 WRITE #0%0,2,NOENDMARK\\!TYP(0)\\READ #0,A`);
  expect(shown).toBe(" 4 4 613 0\n -1.5 10END\n 1\nTYPE ERROR IN LINE 30\n");
  expect([...terminal.files.get("F").subarray(0, 8)]).toEqual([0x20, 0, 0, 0, 0x41, 2, 2, 0x58]);
  expect(await terminal.say("WRITE #0%1019,1")).toBe("OUT OF BOUNDS ERROR\n");
  expect(await terminal.say('CREATE "F",1')).toBe("FILE ERROR\n");
  expect(await terminal.say('CREATE "HUGE",9999')).toBe("FILE ERROR\n");
  expect(await terminal.say('OPEN #1,"SEGMENT,5"', "WRITE #1,1")).toContain("HARD DISK ERROR");
});

test("scattered writes on two channels all reach the disk", async () => {
  const terminal = await openBazic();
  await terminal.say('CREATE "F",400');
  const model = terminal.files.get("F").slice();
  const writes = fc.array(fc.tuple(fc.nat(model.length - 2), fc.nat(255)), { minLength: 60 });
  const property = fc.asyncProperty(writes, async (pairs) => {
    const lines = pairs.map(([position, byte], index) => {
      model.set([byte, byte], position);
      return `${index + 1} WRITE #${index % 2}%${position},&${byte},&${byte},NOENDMARK`;
    });
    expect(await terminal.run(['0 OPEN #0,"F"\\OPEN #1,"F"', ...lines].join("\n"))).toBe("");
    expect(Buffer.compare(terminal.files.get("F"), model)).toBe(0);
  });
  await fc.assert(property, { numRuns: 3 });
});

test("16 boards each post 100 ledger entries at once, and the total is exact", async () => {
  const terminals = await sharing(16);
  terminals[0].put(
    "POST",
    `10 OPEN #1,"F"\\U=EXAM(61497)
     20 FOR I=1 TO 100
     30 LOCK #1\\READ #1%0,N,T\\A=U+I/100
     40 WRITE #1%10+5*N,A\\WRITE #1%0,N+1,T+A,NOENDMARK\\UNLOCK #1
     50 NEXT`,
  );
  const shown = await Promise.all(terminals.map((terminal) => terminal.say("CHAIN POST")));
  expect(shown.join("")).toBe("");
  const audit = '10 OPEN #1,"F"\\READ #1,N,T\\FOR I=1 TO N\\READ #1,A\\S=S+A\\NEXT\\!N,T,S,TYP(1)';
  expect(await terminals[0].run(audit)).toBe(" 1600 14408 14408 0\n");
});

test("boards that create files at once each get their own sectors", async () => {
  const terminals = await sharing(4);
  terminals[0].put(
    "MAKE",
    `10 U=EXAM(61497)\\FOR I=1 TO 5\\N$=CHR$(64+U)+CHR$(48+I)
     20 CREATE N$,2\\OPEN #I,N$\\WRITE #I,U*10+I\\NEXT\\PAUSE .05
     30 FOR I=1 TO 5\\READ #I%0,A\\!A-U*10,\\NEXT`,
  );
  const shown = await Promise.all(terminals.map((terminal) => terminal.say("CHAIN MAKE")));
  expect(shown).toEqual(Array(4).fill(" 1 2 3 4 5\n"));
});

test("a lock keeps others out until its program stops, and waiting for it can be broken", async () => {
  const [holder, other] = await sharing(2);
  const attempt = '10 OPEN #1,"F"\\LOCK #1,G\\!G';
  await holder.run('10 OPEN #1,"F"\\LOCK #1\\INPUT A');
  expect(await other.run(attempt)).toBe(" 0\n");
  await other.start('10 OPEN #1,"F"\\!"GO"\n20 LOCK #1');
  expect(await other.press(CONTROL_C)).toBe("STOP IN LINE 20\r\nREADY\r\n");
  await holder.press(CONTROL_C);
  expect(await holder.say("CONT")).toBe("CONTINUE ERROR\n");
  expect(await other.run(attempt)).toBe(" 1\n");
});

test("only the sectors that were written go back", async () => {
  const [first, second] = await sharing(2);
  await first.start(
    '10 OPEN #1,"F"\\WRITE #1,1\\READ #1%600,&B\\!"GO"\n20 IF NOT INSTAT(0) THEN 20\n30 INPUT A$',
  );
  await second.run('10 OPEN #1,"F"\\WRITE #1%600,2');
  await first.type("");
  expect(await second.run('10 OPEN #1,"F"\\READ #1,A\\READ #1%600,B\\!A,B')).toBe(" 1 2\n");
});

test("a file that another board has destroyed is not written over its successor", async () => {
  const [first, second] = await sharing(2);
  await first.say('CREATE "OLD",2', 'OPEN #2,"OLD"');
  await second.say('DESTROY "OLD"', 'CREATE "NEW",2', 'OPEN #2,"NEW"', "WRITE #2,7");
  expect(await first.say("WRITE #2,1")).toBe("FILE ERROR\n");
  expect(await second.say("READ #2%0,A", "!A")).toContain(" 7\n");
});

test("an open file stays with its segment when the disk table changes", async () => {
  const terminal = await openBazic();
  const subroutines = `
    100 T=EXAM(61479)+256*EXAM(61480)\\X=CALL(61498)\\RETURN
    200 FOR I=T TO T+7\\B=EXAM(I)\\FILL I,EXAM(I+8)\\FILL I+8,B\\NEXT\\!CALL(61501),\\RETURN
    300 FILL T+8,0\\!CALL(61501),\\RETURN`;
  const home = terminal.files;
  const shown = await terminal.run(`
    10 CREATE "F",2\\OPEN #1,"F"\\WRITE #1,&65\\GOSUB 100\\GOSUB 200\\WRITE #1,&66
    20 !FILE("F,1"),FILE("F,2"),\\GOSUB 100\\GOSUB 300
    30 WRITE #1,&67 ${subroutines}`);
  expect(shown).toBe(" 0 -1 3 0\nFILE ERROR IN LINE 30\n");
  expect([...home.get("F").subarray(0, 3)]).toEqual([...bytesOf("AB\x01")]);
});

test("a name with an underscore, which cannot be typed, is reached with an asterisk", async () => {
  const terminal = await openBazic();
  terminal.put("MY_PROG", '10 !"HERE"');
  expect(await terminal.say("CHAIN my*prog")).toBe("HERE\n");
  expect(await terminal.say("CHAIN M*")).toBe("ARG ERROR\n");
});
