// INPUT and LINE INPUT, from the keyboard and from files.
import { Token } from "#disk-store/formats/superbasic/tokens";
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { Interruption } from "../errors.ts";
import { evaluate, evaluateNext, takePlace } from "../expressions/evaluate.ts";
import { InputFile } from "../files/sequential.ts";
import { parseNumber } from "../numbers/parse.ts";
import type { Runtime, Statements } from "../runtime.ts";
import { readField, type InputField } from "../terminal/field-input.ts";
import { writeLine } from "../terminal/outputs.ts";
import { Char, TextCursor } from "../text-cursor.ts";
import { asIntegerIn, asString, MAX_STRING_LENGTH, string, Type } from "../values.ts";
import { takeStringDescriptor } from "./assignments.ts";
import { takeItem } from "./data.ts";
import { takeBufferNumber } from "./files.ts";
import { takeScreenPosition } from "./print.ts";

interface Question {
  readonly prompt: string;
  readonly field?: InputField & { readonly position: number };
}

function* takeColumnAndRow(runtime: Runtime): Task<number> {
  const { columns, rows } = runtime.host.screen;
  const column = asIntegerIn(yield* evaluate(runtime), 0, columns - 1);
  return column + columns * asIntegerIn(yield* evaluateNext(runtime), 0, rows - 1);
}

/** `@position` or `!column,row`, then `,[#]length,filler,[[NOT] USING mask,]`. */
function* takeField(runtime: Runtime): Task<Question["field"]> {
  const { text } = runtime;
  const takePosition = text.take() === Char.at ? takeScreenPosition : takeColumnAndRow;
  const position = yield* takePosition(runtime);
  text.expect(Char.comma);
  const endsWhenFull = text.accept(Char.hash);
  const length = asIntegerIn(yield* evaluate(runtime), 1, MAX_STRING_LENGTH);
  const filler = asIntegerIn(yield* evaluateNext(runtime), 1, 0xff);
  text.expect(Char.comma);
  const rejects = text.accept(Token.NOT);
  const mask = text.accept(Token.USING) ? asString(yield* evaluate(runtime)) : undefined;
  text.accept(Char.comma);
  const accepts = (character: string): boolean => mask?.includes(character) !== rejects;
  return { position, length, filler, endsWhenFull, accepts };
}

function* takeQuestion(runtime: Runtime): Task<Question> {
  const { text } = runtime;
  runtime.forbidDirect();
  const hasField =
    runtime.hasAddedKeywords && [Char.at, Char.exclamation].some((mark) => mark === text.peek());
  const field = hasField ? yield* takeField(runtime) : undefined;
  if (!text.accept(Char.quote)) {
    // MULTIDOS manual, "PUT": its example has a semicolon with no prompt before it.
    text.accept(Char.semicolon);
    return { prompt: "", field };
  }
  const prompt = text.takeQuoted();
  text.expect(Char.semicolon);
  return { prompt, field };
}

/** A field has no question mark. */
function* ask(runtime: Runtime, { prompt, field }: Question, mark: string): Task<string> {
  const { host, pointers, isBreakEnabled } = runtime;
  const ignoresBreak = pointers.stopHandler !== 0 || !isBreakEnabled;
  if (field) {
    host.screen.cursor = field.position;
  }
  for (;;) {
    yield* host.screen.write(field ? prompt : prompt + mark);
    const { text, lastKey } = yield* field
      ? readField(host, field, ignoresBreak)
      : host.keyboard.readLine();
    if (lastKey !== Key.break) {
      return text;
    }
    if (!ignoresBreak) {
      throw new Interruption();
    }
  }
}

/** False if an answer is of the wrong type. An empty answer leaves the variables as they were. */
function* assignAnswers(runtime: Runtime, question: Question): Task<boolean> {
  const { text, screen } = runtime;
  let answers: TextCursor | undefined;
  do {
    if (!answers?.accept(Char.comma)) {
      const answer = yield* answers
        ? ask(runtime, { ...question, prompt: question.field ? question.prompt : "" }, "?? ")
        : ask(runtime, question, "? ");
      if (answer === "") {
        text.skipStatement();
        return true;
      }
      answers = new TextCursor(bytesOf(answer));
    }
    const place = yield* takePlace(runtime);
    const item = takeItem(answers, place.type, runtime.meter);
    if (!item) {
      return false;
    }
    runtime.assign(place, item.type === Type.string ? string(item.value) : item);
  } while (text.accept(Char.comma));
  if (answers.peek() !== Char.endOfLine && !question.field) {
    yield* writeLine(screen, "?Extra ignored");
  }
  return true;
}

function* takeInputFile(runtime: Runtime): Task<InputFile> {
  const file = runtime.buffers.getAs(yield* takeBufferNumber(runtime), InputFile);
  runtime.text.expect(Char.comma);
  return file;
}

function* inputFromFile(runtime: Runtime): Task<void> {
  const file = yield* takeInputFile(runtime);
  do {
    const place = yield* takePlace(runtime);
    const isString = place.type === Type.string;
    const item = yield* file.readItem(isString);
    runtime.assign(place, isString ? string(item) : parseNumber(item, place.type === Type.double));
  } while (runtime.text.accept(Char.comma));
}

function* input(runtime: Runtime): Task<void> {
  const { text, screen } = runtime;
  if (text.peek() === Char.hash) {
    return yield* inputFromFile(runtime);
  }
  const question = yield* takeQuestion(runtime);
  const variables = text.address;
  while (!(yield* assignAnswers(runtime, question))) {
    text.address = variables;
    if (!question.field) {
      yield* writeLine(screen, "?REDO");
    }
  }
}

function* lineInput(runtime: Runtime): Task<void> {
  const { text, strings } = runtime;
  text.expect(Token.INPUT);
  const reading =
    text.peek() === Char.hash
      ? (yield* takeInputFile(runtime)).readLine()
      : ask(runtime, yield* takeQuestion(runtime), "");
  const descriptor = yield* takeStringDescriptor(runtime);
  strings.store(descriptor, "");
  strings.store(descriptor, yield* reading);
}

export const inputStatements: Statements = { INPUT: input, LINE: lineInput };
