/** Finds the place that a user types: a range of this record, another record, or a range of that. */

import { parseRange } from "../notation.ts";
import type { RecordInfo, Results } from "../results.ts";
import { rangeInWords, shortened } from "../words.ts";
import type { View } from "./scene.ts";

export interface Place {
  readonly record: number;
  readonly view: View;
}

/** Regions of one record all have its name. `shown` comes first if it is among them. */
function recordsNamed(results: Results, name: string, shown: RecordInfo): RecordInfo[] {
  const numbers = name ? results.names.matching(name).filter((number) => results.names.at(number) === name) : [];
  return [...(name === shown.name ? [shown] : []), ...Array.from(numbers, (number) => results.record(number))];
}

function viewOf(record: RecordInfo, [first, last]: readonly [number, number]): View | undefined {
  const isInside = Math.min(first, last) > record.start && Math.max(first, last) <= record.end;
  // On a circle, a range that ends before it starts crosses the origin.
  const to = last >= first ? last : last + record.end;
  return isInside && (last >= first || record.isCircle) ? { from: first - 1, to } : undefined;
}

/** Returns a message if there is no such place. */
export function findPlace(typed: string, results: Results, shown: RecordInfo): Place | string {
  const text = typed.trim();
  const colon = text.lastIndexOf(":");
  const [name, range] = [text.slice(0, Math.max(0, colon)).trim(), parseRange(text.slice(colon + 1))];
  // A name may have a colon in it, but a bare number is a position.
  const [whole] = colon < 0 && range ? [] : recordsNamed(results, text, shown);
  if (whole) {
    return { record: whole.number, view: { from: whole.start, to: whole.end } };
  }
  const records = colon < 0 ? [shown] : recordsNamed(results, name, shown);
  const [first] = records;
  if (!first || (colon < 0 && !range && /^[^\d\s-]/.test(text))) {
    return `No record is called “${shortened(colon < 0 ? text : name, 60)}”.`;
  } else if (!range) {
    return "Type a base or a range, such as 5,001–5,046, 20 Mb or chr2:1k-2k.";
  }
  for (const record of records) {
    const view = viewOf(record, range);
    if (view) {
      return { record: record.number, view };
    }
  }
  return range[1] < range[0] && !first.isCircle
    ? "A range cannot end before it starts."
    : `Type a place within ${rangeInWords(first, first.start, first.end)} of ${shortened(first.name, 60)}.`;
}
