/** The text in the page's box. A long paste stands there as one line, since a box takes seconds to lay it out. */

import { grouped } from "./words.ts";

export const LONGEST_SHOWN = 200_000;

const PLACEHOLDER = /(\[Paste \d+: [\d,]+ characters\])/;

/** Each long paste, by the line that stands for it. */
const longPastes = new Map<string, string>();

/** Returns the line that stands for the text. */
export function holdLongPaste(text: string): string {
  const placeholder = `[Paste ${longPastes.size + 1}: ${grouped(text.length)} characters]`;
  longPastes.set(placeholder, text);
  return placeholder;
}

export function placeholdersIn(boxText: string): string[] {
  return boxText.split(PLACEHOLDER).filter((part) => longPastes.has(part));
}

/** The box's text in parts, with each long paste in its place. */
export function expanded(boxText: string): string[] {
  return boxText.split(PLACEHOLDER).map((part) => longPastes.get(part) ?? part);
}

export interface BadPlace {
  /** Counted from 1, with the lines of long pastes. */
  readonly line: number;
  readonly letter: string | undefined;
  readonly word: string | undefined;
}

/** The place that one of the library's messages about the input names. */
export function badPlaceIn(message: string): BadPlace | undefined {
  const [, letter, word, line] = /(?:'(.)'|byte 0x\w+) in '(.*)' on line (\d+)/.exec(message) ?? [];
  const number = line ?? /\bline (\d+)/.exec(message)?.[1];
  return number === undefined ? undefined : { line: Number(number), letter, word };
}

/** Where that place is in the box: its letter if that can be found, and otherwise its line. All count from 0. */
export function locate(boxText: string, { line, letter, word }: BadPlace): { row: number; start: number; end: number } {
  const rows = boxText.split("\n");
  let row = 0;
  for (let passed = 0; row < rows.length - 1; row++) {
    passed += expanded(rows[row] ?? "")
      .join("")
      .split(/\r\n?|\n/).length;
    if (passed >= line) {
      break;
    }
  }
  const text = rows[row] ?? "";
  // A byte that the message does not show is no plain letter, tab or no-break space.
  const unusual = word === undefined ? -1 : text.search(/[^\t -~\u00a0]/);
  const start = letter === undefined ? unusual : text.indexOf(letter, text.indexOf(word ?? ""));
  return start < 0 || PLACEHOLDER.test(text) ? { row, start: 0, end: text.length } : { row, start, end: start + 1 };
}
