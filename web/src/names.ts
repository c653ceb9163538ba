/** The names of a run's records. They stay in one string, since there can be millions. */

/** A longer name is shown with a part left out. */
const LONGEST_SHOWN = 44;

/** So many characters are kept beside the part in which the names differ. */
const CONTEXT = 6;

export class Names {
  /** The length of the longest name, as shown. */
  readonly width: number;
  /** Where each name starts, and where the last ends. */
  private readonly starts: Uint32Array;
  private shared: { prefix: number; suffix: number } | undefined;
  private ranks: Uint32Array | undefined;

  /** Each name in `text` ends with a line feed. */
  constructor(
    private readonly text: string,
    private readonly count: number,
  ) {
    this.starts = new Uint32Array(count + 1);
    let longest = 0;
    for (let number = 0, start = 0; number < count; number++) {
      const end = text.indexOf("\n", start);
      longest = Math.max(longest, end - start);
      this.starts[number + 1] = start = end + 1;
    }
    this.width = Math.min(LONGEST_SHOWN, longest);
  }

  at(number: number): string {
    return this.text.slice(this.starts[number], (this.starts[number + 1] ?? 1) - 1);
  }

  /** Leaves out what all names share before anything else, so that long names can be told apart. */
  shown(number: number): string {
    let name = this.at(number);
    if (name.length <= LONGEST_SHOWN) {
      return name;
    }
    const { prefix, suffix } = (this.shared ??= this.sharedEnds());
    const cut = (start: number, end: number): void => {
      const needed = name.length - LONGEST_SHOWN + 1;
      if (needed > 1 && end - start > 1) {
        name = `${name.slice(0, start)}…${name.slice(Math.min(end, start + needed))}`;
      }
    };
    cut(CONTEXT, prefix - CONTEXT);
    cut(name.length - suffix + CONTEXT, name.length - CONTEXT);
    cut(LONGEST_SHOWN / 2, name.length);
    return name;
  }

  /** The numbers of the names that have `part` in them, in any case, in order. */
  matching(part: string): Uint32Array {
    // A table's names have `_` for a space.
    const pattern = new RegExp(part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "[ _]"), "gi");
    const found = new Uint32Array(this.count);
    let [size, number] = [0, 0];
    for (let match; number < this.count && (match = pattern.exec(this.text));) {
      while ((this.starts[number + 1] ?? Infinity) <= match.index) {
        number++;
      }
      found[size++] = number++;
      pattern.lastIndex = this.starts[number] ?? 0;
    }
    return found.subarray(0, size);
  }

  /** A name's place in alphabetical order, with numbers taken by value: `chr2` comes before `chr10`. */
  rank(number: number): number {
    if (!this.ranks) {
      const byValue = (_: string, digits: string): string => `0${String.fromCharCode(digits.length)}${digits}`;
      const keys = Array.from({ length: this.count }, (_, each) =>
        this.at(each)
          .toLowerCase()
          .replace(/0*(\d+)/g, byValue),
      );
      const order = Array.from(keys.keys()).sort((one, other) => {
        const [first = "", second = ""] = [keys[one], keys[other]];
        return first < second ? -1 : Number(first > second);
      });
      const ranks = (this.ranks = new Uint32Array(this.count));
      order.forEach((each, rank) => (ranks[each] = rank));
    }
    return this.ranks[number] ?? 0;
  }

  /** How many characters all long names have in common at their starts and at their ends. */
  private sharedEnds(): { prefix: number; suffix: number } {
    let [first, prefix, suffix] = ["", Infinity, Infinity];
    for (let number = 0; number < this.count; number++) {
      const name = this.at(number);
      if (name.length > LONGEST_SHOWN) {
        first ||= name;
        let [atStart, atEnd] = [0, 0];
        while (atStart < Math.min(prefix, name.length) && name[atStart] === first[atStart]) {
          atStart++;
        }
        while (atEnd < Math.min(suffix, name.length) && name.at(-1 - atEnd) === first.at(-1 - atEnd)) {
          atEnd++;
        }
        [prefix, suffix] = [atStart, atEnd];
      }
    }
    return prefix === first.length ? { prefix: 0, suffix: 0 } : { prefix, suffix };
  }
}
