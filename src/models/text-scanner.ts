import { shorten } from "../errors/shorten.js";
import { decodeText } from "../files/text.js";
import { ModelFault } from "./model-fault.js";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const HASH = 35;
const PLUS = 43;
const MINUS = 45;
const DOT = 46;
const SLASH = 47;
const ZERO = 48;
const NINE = 57;
const BACKSLASH = 92;
const LOWER_E = 101;
/** Setting this bit makes an ASCII letter lower case. */
const LOWER_CASE = 32;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => 10 ** exponent);

function isLineBreak(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

/** Reads words and numbers straight from bytes: strings for millions of lines would take far longer. */
export class TextScanner {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  /** Moves to the next word on any line; false at the end of the text. */
  nextWord(): boolean {
    while (this.peek() <= SPACE && !this.isAtEnd) this.position++;
    return !this.isAtEnd;
  }

  /** Moves to the next word on this line, which a final backslash continues; false at its end or a comment. */
  nextWordOnLine(): boolean {
    for (; ; this.position++) {
      const byte = this.peek();
      if (isLineBreak(byte) || byte === HASH) return false;
      if (byte === BACKSLASH && isLineBreak(this.peek(1))) {
        this.position += this.peek(1) === CARRIAGE_RETURN && this.peek(2) === LINE_FEED ? 2 : 1;
      } else if (byte > SPACE) return true;
    }
  }

  /** Passes the current word if it is this lower-case one, in either case. */
  accept(word: string): boolean {
    for (let i = 0; i < word.length; i++) {
      if ((this.peek(i) | LOWER_CASE) !== word.charCodeAt(i)) return false;
    }
    if (this.peek(word.length) > SPACE) return false;
    this.position += word.length;
    return true;
  }

  skipWord(): void {
    while (this.peek() > SPACE) this.position++;
  }

  /** Stops at the line break. */
  skipLine(): void {
    while (!isLineBreak(this.peek())) this.position++;
  }

  /** Whether only blanks come before this place on its line. */
  isFirstOnLine(): boolean {
    let before = this.position - 1;
    while (before >= 0 && this.bytes[before] <= SPACE && !isLineBreak(this.bytes[before])) before--;
    return before < 0 || isLineBreak(this.bytes[before]);
  }

  /** The rest of the line; stops at its line break. */
  readToLineEnd(): string {
    const start = this.position;
    this.skipLine();
    return decodeText(this.bytes.subarray(start, this.position));
  }

  /** The rest of the line; passes its line break. */
  readLine(): string {
    const line = this.readToLineEnd();
    this.position += this.peek() === CARRIAGE_RETURN && this.peek(1) === LINE_FEED ? 2 : 1;
    return line;
  }

  /** The next number on this line. It may end in a slash, as in an OBJ face's `4/1/2`. */
  readNumber(): number {
    if (!this.nextWordOnLine()) {
      throw this.fault(this.isAtEnd ? "the file is cut short" : "a number is missing");
    }
    const start = this.position;
    const value = this.scanNumber();
    if (Number.isNaN(value)) throw this.notANumber(start);
    return value;
  }

  /** For values that the shape does not need: NaN if this line's next word is missing or no number. Passes the word. */
  tryNumber(): number {
    if (!this.nextWordOnLine()) return Number.NaN;
    const value = this.scanNumber();
    this.skipWord();
    return value;
  }

  /** The second number of an OBJ face's `4/1/2`, once the first is read; NaN if there is none. */
  tryNumberAfterSlash(): number {
    if (this.peek() !== SLASH) return Number.NaN;
    this.position++;
    return this.scanNumber();
  }

  /** A fault at the current line. */
  fault(cause: string): ModelFault {
    let line = 1;
    for (let i = 0; i < this.position; i++) {
      if (this.bytes[i] === LINE_FEED || (this.bytes[i] === CARRIAGE_RETURN && this.bytes[i + 1] !== LINE_FEED)) line++;
    }
    return new ModelFault(`line ${line}: ${cause}`);
  }

  private scanNumber(): number {
    const sign = this.readSign();
    const digitsStart = this.position;
    let value = this.readDigits(0);
    let exponent = 0;
    let hasDigits = this.position > digitsStart;
    if (this.peek() === DOT) {
      const fractionStart = ++this.position;
      value = this.readDigits(value);
      exponent = fractionStart - this.position;
      hasDigits ||= exponent < 0;
    }
    if ((this.peek() | LOWER_CASE) === LOWER_E) {
      this.position++;
      const exponentSign = this.readSign();
      const exponentStart = this.position;
      exponent += exponentSign * this.readDigits(0);
      hasDigits &&= this.position > exponentStart;
    }
    const next = this.peek();
    if (!hasDigits || (next > SPACE && next !== SLASH)) return Number.NaN;
    const power = POWERS_OF_TEN[Math.abs(exponent)] ?? 10 ** Math.abs(exponent);
    return sign * (exponent < 0 ? value / power : value * power);
  }

  /** The end of the text reads as a line break. */
  private peek(ahead = 0): number {
    const position = this.position + ahead;
    return position < this.bytes.length ? this.bytes[position] : LINE_FEED;
  }

  private readSign(): number {
    const byte = this.peek();
    if (byte === MINUS || byte === PLUS) this.position++;
    return byte === MINUS ? -1 : 1;
  }

  private readDigits(leading: number): number {
    const { bytes } = this;
    let { position } = this;
    let value = leading;
    while (position < bytes.length && bytes[position] >= ZERO && bytes[position] <= NINE) {
      value = 10 * value + (bytes[position++] - ZERO);
    }
    this.position = position;
    return value;
  }

  private notANumber(start: number): ModelFault {
    this.skipWord();
    const word = shorten(decodeText(this.bytes.subarray(start, this.position)));
    return this.fault(`"${word}" is not a number${/\d,\d/.test(word) ? "; decimals need a point, not a comma" : ""}`);
  }
}
