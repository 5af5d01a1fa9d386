// The printer driver, which does the work of FORMS. Its figures are in the printer DCB and at NULLS,
// where programs change them.
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { isGraphic, Opcode, PrinterDcb, type Computer } from "../../trs80/index.ts";
import { hasFlag, setBits, setFlag } from "./flags.ts";
import { keepingRegisters } from "./registers.ts";

const Code = {
  null: 0x00,
  lineFeed: 0x0a,
  verticalTab: 0x0b,
  formFeed: 0x0c,
  carriageReturn: 0x0d,
  escape: 0x1b,
  space: 0x20,
} as const;

/** In the keyboard DCB, at an offset that depends on the model. */
const Option = { hardFormFeed: 0x01, softVerticalTab: 0x02 } as const;
const OPTIONS_AT = { withRom: 3, allRam: 5 } as const;

/** NULLS has the margin in its top five bits. */
const MARGIN_SHIFT = 3;
export const MAX_NULLS = 7;
export const MAX_MARGIN = 31;
export const UNLIMITED_WIDTH = 0xff;
/** An Epson has the block graphics this much higher. */
const EPSON_GRAPHICS_OFFSET = 0x20;

export interface Forms {
  readonly margin: number;
  readonly width: number;
  readonly textLines: number;
  readonly pageLines: number;
  readonly nulls: number;
  readonly addsLineFeed: boolean;
  readonly printsToSerial: boolean;
}

export const PLAIN_FORMS: Forms = {
  margin: 0,
  width: UNLIMITED_WIDTH,
  textLines: 60,
  pageLines: 60,
  nulls: 0,
  addsLineFeed: false,
  printsToSerial: false,
};

/** Where the formatted bytes go. */
export interface Paper {
  put(byte: number): Task<void>;
  endLine(): Task<void>;
}

export class Printer {
  /** Codes that are never printed. */
  readonly ignored = new Set<number>();
  convertsGraphics = false;

  readonly #computer: Computer;
  readonly #paper: Paper;
  #followsEscape = false;
  #isInTitle = false;

  constructor(computer: Computer, paper: Paper) {
    this.#computer = computer;
    this.#paper = paper;
  }

  get forms(): Forms {
    const computer = this.#computer;
    const packed = computer.memory.readByte(computer.at.NULLS);
    return {
      margin: packed >> MARGIN_SHIFT,
      width: this.#read("width"),
      textLines: this.#read("textLines"),
      pageLines: this.#read("textLines") + this.#read("blankLines"),
      nulls: packed & MAX_NULLS,
      addsLineFeed: hasFlag(computer, "addsLineFeed"),
      printsToSerial: hasFlag(computer, "printsToSerial"),
    };
  }

  set forms(forms: Forms) {
    const computer = this.#computer;
    computer.memory.writeByte(computer.at.NULLS, (forms.margin << MARGIN_SHIFT) | forms.nulls);
    this.#write("width", forms.width);
    this.#write("textLines", forms.textLines);
    this.#write("blankLines", forms.pageLines - forms.textLines);
    setFlag(computer, "addsLineFeed", forms.addsLineFeed);
    setFlag(computer, "printsToSerial", forms.printsToSerial);
  }

  powerUp(): void {
    this.forms = PLAIN_FORMS;
    const options = Option.hardFormFeed | Option.softVerticalTab;
    setBits(this.#computer, this.#optionsAddress, options, true);
  }

  /** Takes the paper to be at the top of a page. */
  resetCounters(): void {
    this.#write("lineCount", 0);
    this.#write("characterCount", 0);
    this.#followsEscape = false;
    this.#isInTitle = false;
  }

  *put(byte: number): Task<void> {
    const isEscaped = this.#followsEscape;
    if (!isEscaped && this.ignored.has(byte)) {
      return;
    }
    this.#followsEscape = !isEscaped && byte === Code.escape;
    if (isEscaped) {
      yield* this.#paper.put(byte);
    } else if (byte >= Code.space) {
      yield* this.#putCharacter(byte);
    } else {
      yield* this.#putControl(byte);
    }
  }

  carry(state: Carrier): void {
    state.fields(this, "convertsGraphics");
    state.contents("ignored", this.ignored);
    this.#followsEscape = state.value("followsEscape", this.#followsEscape);
    this.#isInTitle = state.value("isInTitle", this.#isInTitle);
  }

  *#putCharacter(byte: number): Task<void> {
    const { width, margin } = this.forms;
    if (width !== UNLIMITED_WIDTH && width > 0 && this.#read("characterCount") >= width) {
      yield* this.#endLine();
    }
    yield* this.#putTitleIfDue();
    const count = this.#read("characterCount");
    yield* this.#repeat(Code.space, count === 0 ? margin : 0);
    const isConverted = this.convertsGraphics && isGraphic(byte);
    yield* this.#paper.put(isConverted ? byte + EPSON_GRAPHICS_OFFSET : byte);
    this.#write("characterCount", Math.min(count + 1, UNLIMITED_WIDTH));
  }

  *#putControl(byte: number): Task<void> {
    if (byte === Code.carriageReturn || byte === Code.lineFeed) {
      yield* this.#putTitleIfDue();
      yield* this.#endLine();
    } else if (byte === Code.verticalTab && this.#hasOption(Option.softVerticalTab)) {
      yield* this.#paper.put(Code.lineFeed);
      yield* this.#countLine();
    } else if (byte === Code.formFeed && this.#hasOption(Option.hardFormFeed)) {
      yield* this.#paper.put(byte);
      this.#write("lineCount", 0);
      this.#write("characterCount", 0);
    } else if (byte === Code.formFeed) {
      yield* this.#feedToNextPage();
    } else {
      yield* this.#paper.put(byte);
    }
  }

  *#endLine(): Task<void> {
    yield* this.#paper.endLine();
    this.#write("characterCount", 0);
    yield* this.#countLine();
  }

  *#countLine(): Task<void> {
    const { nulls, textLines } = this.forms;
    yield* this.#repeat(Code.null, nulls);
    this.#write("lineCount", this.#read("lineCount") + 1);
    if (this.#read("lineCount") >= textLines) {
      yield* this.#feedToNextPage();
    }
  }

  *#feedToNextPage(): Task<void> {
    const { pageLines, nulls } = this.forms;
    for (let line = this.#read("lineCount"); line < pageLines; line++) {
      yield* this.#paper.endLine();
      yield* this.#repeat(Code.null, nulls);
      this.#write("characterCount", 0);
    }
    this.#write("lineCount", 0);
  }

  /** DOTIT's routine prints through this driver, so it is not called again from within. */
  *#putTitleIfDue(): Task<void> {
    const { machine, memory, at } = this.#computer;
    const isAtTop = this.#read("lineCount") === 0 && this.#read("characterCount") === 0;
    if (isAtTop && !this.#isInTitle && memory.readByte(at.DOTIT) !== Opcode.return) {
      this.#isInTitle = true;
      yield* keepingRegisters(machine, () => machine.call(at.DOTIT));
      this.#isInTitle = false;
    }
  }

  *#repeat(byte: number, count: number): Task<void> {
    for (let sent = 0; sent < count; sent++) {
      yield* this.#paper.put(byte);
    }
  }

  get #optionsAddress(): number {
    const { at, model } = this.#computer;
    return at.KBDCB + (model.hasRom ? OPTIONS_AT.withRom : OPTIONS_AT.allRam);
  }

  #hasOption(option: number): boolean {
    return (this.#computer.memory.readByte(this.#optionsAddress) & option) !== 0;
  }

  #read(field: keyof typeof PrinterDcb): number {
    return this.#computer.memory.readByte(this.#computer.at.PRDCB + PrinterDcb[field]);
  }

  #write(field: keyof typeof PrinterDcb, value: number): void {
    this.#computer.memory.writeByte(this.#computer.at.PRDCB + PrinterDcb[field], value);
  }
}
