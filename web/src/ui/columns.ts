/** The columns of the table of hits, and their order. */

import type { Results } from "../results.ts";
import { baseNumber, grouped, labelOf } from "../words.ts";

export interface Column {
  readonly title: string;
  /** What it sorts by; NaN comes last. */
  readonly key: (hit: number) => number;
  readonly text: (hit: number) => string;
  readonly kind: "name" | "place" | "measure";
  /** The least, in pixels. */
  readonly width: number;
}

export interface Sorting {
  readonly column: Column;
  readonly isDescending: boolean;
}

const hundredths = (value: number): string => value.toFixed(2).replace("-", "−");

function evalueText(value: number): string {
  return value === 0 || (value >= 0.001 && value < 1e6) ? String(value) : value.toExponential(1);
}

const MEASURES: readonly [field: string, text: (value: number) => string, width: number, title?: string][] = [
  ["strand", (value) => (value < 0 ? "−" : "+"), 72],
  ["terminator_score", hundredths, 68, "Score"],
  ["energy", hundredths, 78],
  ["arm", grouped, 64],
  ["spacer", grouped, 76],
  ["identity", (value) => `${hundredths(value)}%`, 82],
  ["evalue", evalueText, 82],
  ["mismatches", grouped, 108],
  ["gaps", grouped, 62],
];

export function columnsOf(results: Results): Column[] {
  const [starts, ends] = [results.column("left_start"), results.column("right_end")];
  const last = ends.reduce((most, end) => Math.max(most, end), 0);
  const place = (title: string, position: (hit: number) => number): Column => {
    const key = (hit: number): number => baseNumber(results.recordOfHit(hit), position(hit));
    return {
      title,
      kind: "place",
      key,
      text: (hit) => grouped(key(hit)),
      width: Math.max(64, 20 + 8 * grouped(last).length),
    };
  };
  const record: Column = {
    title: "Record",
    key: (hit) => results.recordOf[hit] ?? 0,
    text: (hit) => results.recordOfHit(hit).name,
    kind: "name",
    width: 130,
  };
  const measures = MEASURES.filter(([field]) => results.has(field)).map(([field, text, width, title]): Column => {
    const values = results.column(field);
    const key = (hit: number): number => values[hit] ?? NaN;
    return {
      title: title ?? labelOf(field),
      kind: "measure",
      key,
      text: (hit) => (Number.isNaN(key(hit)) ? "" : text(key(hit))),
      width,
    };
  });
  return [
    ...(results.recordCount > 1 ? [record] : []),
    place("Start", (hit) => starts[hit] ?? 0),
    place("End", (hit) => (ends[hit] ?? 0) - 1),
    ...measures,
  ];
}

export function leastWidth(columns: readonly Column[]): number {
  return columns.reduce((sum, { width }) => sum + width, 0);
}

/** The hit of each row. Equal ones keep the order of the run. */
export function sortedHits(count: number, sorting: Sorting | undefined): Uint32Array {
  const hits = new Uint32Array(count).map((_, hit) => hit);
  if (!sorting) {
    return hits;
  }
  const sign = sorting.isDescending ? -1 : 1;
  const keys = new Float64Array(count).map((_, hit) => {
    const key = sign * sorting.column.key(hit);
    return Number.isNaN(key) ? Number.MAX_VALUE : key;
  });
  return hits.sort((one, other) => (keys[one] ?? 0) - (keys[other] ?? 0) || one - other);
}
