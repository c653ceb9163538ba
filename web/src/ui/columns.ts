/** The columns of the two tables, and the order of their rows. */

import type { JobWords } from "../jobs.ts";
import type { Results } from "../results.ts";
import { baseNumber, decimal, grouped, labelOf, rangeInWords } from "../words.ts";

/** primer3 rejects a primer whose hairpin melts above this, in °C. */
export const HIGHEST_GOOD_TM = 47;

/** An item is the number of a record or of a hit. */
export interface Column {
  readonly title: string;
  /** What it sorts by; NaN comes last. */
  readonly key: (item: number) => number;
  readonly text: (item: number) => string;
  readonly fullText?: (item: number) => string;
  readonly isAlarming?: (item: number) => boolean;
  readonly kind: "name" | "place" | "measure";
  /** The least, in pixels. */
  readonly width: number;
  readonly unit?: string;
}

export interface Sorting {
  readonly column: Column;
  readonly isDescending: boolean;
}

const hundredths = (value: number): string => decimal(value, 2);

function evalueText(value: number): string {
  return value === 0 || (value >= 0.001 && value < 1e6) ? String(value) : value.toExponential(1);
}

interface Measure {
  readonly text: (value: number) => string;
  readonly width: number;
  readonly title?: string;
  readonly unit?: string;
}

const HIT_MEASURES: Readonly<Record<string, Measure>> = {
  strand: { text: (value) => (value < 0 ? "−" : "+"), width: 72 },
  terminator_score: { text: hundredths, width: 68, title: "Score" },
  tm: { text: (value) => `${decimal(value, 1)} °C`, width: 74 },
  energy: { text: hundredths, width: 78, unit: " kcal/mol" },
  arm: { text: grouped, width: 64 },
  spacer: { text: grouped, width: 76 },
  identity: { text: (value) => `${hundredths(value)}%`, width: 82 },
  evalue: { text: evalueText, width: 82 },
  mismatches: { text: grouped, width: 108 },
  gaps: { text: grouped, width: 62 },
};

export const PLASTOME_PARTS = { lsc: "LSC", irb: "IRb", ssc: "SSC", ira: "IRa" } as const;

function measureColumn(name: string, measure: Measure, key: (item: number) => number, blank = ""): Column {
  return {
    ...measure,
    title: measure.title ?? labelOf(name),
    kind: "measure",
    key,
    text: (item) => (Number.isNaN(key(item)) ? blank : measure.text(key(item))),
    isAlarming: (item) => name === "tm" && key(item) > HIGHEST_GOOD_TM,
  };
}

function widthFor(largest: number): number {
  return Math.max(68, 20 + 8 * grouped(largest).length);
}

/** A region is named by its range. */
export function recordLabel(results: Results, number: number, name = results.names.shown(number)): string {
  const record = results.hasRegions ? results.record(number) : undefined;
  return record ? `${name}:${rangeInWords(record, record.start, record.end)}` : name;
}

function nameColumn(results: Results, recordOf: (item: number) => number, label: (record: number) => string): Column {
  return {
    title: "Record",
    key: (item) => results.names.rank(recordOf(item)),
    text: (item) => label(recordOf(item)),
    fullText: (item) => results.names.at(recordOf(item)),
    kind: "name",
    width: Math.max(88, 24 + Math.ceil(8.4 * results.names.width)),
  };
}

export function hitColumnsOf(results: Results): Column[] {
  const [starts, ends] = [results.column("left_start"), results.column("right_end")];
  const width = widthFor(ends.reduce((most, end) => Math.max(most, end), 0));
  const place = (title: string, position: (hit: number) => number): Column => {
    const key = (hit: number): number => baseNumber(results.recordOfHit(hit), position(hit));
    return { title, kind: "place", key, text: (hit) => grouped(key(hit)), width };
  };
  const record = nameColumn(
    results,
    (hit) => results.recordOf[hit] ?? 0,
    (number) => results.names.shown(number),
  );
  const measures = Object.entries(HIT_MEASURES).filter(([field]) => results.has(field));
  return [
    ...(results.recordCount > 1 ? [record] : []),
    place("Start", (hit) => starts[hit] ?? 0),
    place("End", (hit) => (ends[hit] ?? 0) - 1),
    ...measures.map(([field, measure]) => {
      const values = results.column(field);
      return measureColumn(field, measure, (hit) => values[hit] ?? NaN);
    }),
  ];
}

export function recordColumnsOf(results: Results): Column[] {
  const ofBest = (field: string, blank?: string, title?: string): Column[] => {
    const [measure, values] = [HIT_MEASURES[field], results.column(field)];
    const key = (record: number): number => values[results.bestHits[record] ?? -1] ?? NaN;
    const titled = measure && (title ? { ...measure, title, width: 112 } : measure);
    return titled && results.has(field) ? [measureColumn(field, titled, key, blank)] : [];
  };
  const own = (name: string, measure: Measure): Column[] => {
    const values = results.recordColumn(name);
    return values ? [measureColumn(name, measure, (record) => values[record] ?? NaN)] : [];
  };
  const longest = results.bestHits.reduce((most, _, record) => Math.max(most, results.length(record)), 0);
  const name = nameColumn(
    results,
    (record) => record,
    (record) => recordLabel(results, record),
  );
  const length = measureColumn("length", { text: grouped, width: widthFor(longest) + 4 }, (n) => results.length(n));
  const hits = measureColumn(
    "hits",
    { text: grouped, width: widthFor(results.count) - 12 },
    (n) => results.hitCounts[n] ?? 0,
  );
  const parts = Object.entries(PLASTOME_PARTS).flatMap(([part, title]) =>
    own(part, { text: grouped, width: 72, title }),
  );

  const parameters = results.search?.parameters;
  const isOneEach = parameters ? parameters.longest === true : results.count === results.recordCount;
  const stability = isOneEach ? [...ofBest("tm", "none"), ...ofBest("energy", "none")] : [];
  const ofHits = isOneEach
    ? [...ofBest("arm"), ...(stability.length > 0 ? [] : ofBest("spacer")), ...ofBest("identity")]
    : [
        ...own("hits_per_mb", {
          text: (value) => grouped(Math.round(value * 10) / 10),
          width: 104,
          title: "Hits per Mb",
        }),
        ...(parameters?.rank ? [] : ofBest("arm", "", "Longest arm")),
      ];
  return [
    results.hasRegions ? { ...name, width: name.width + 150 } : name,
    ...stability,
    ...(results.hasLengths ? [length] : []),
    hits,
    ...own("expected_hits", { text: hundredths, width: 104, title: "In shuffles" }),
    ...(parts.length > 0 ? parts : ofHits),
  ];
}

/** The sorting that puts the worst first, if the job looks for faults. */
export function worstFirst(columns: readonly Column[], worst: JobWords["worst"]): Sorting | undefined {
  const column = worst && columns.find(({ title }) => title === labelOf(worst.field));
  return worst && column && { column, isDescending: worst.sign > 0 };
}

export function leastWidth(columns: readonly Column[]): number {
  return columns.reduce((sum, { width }) => sum + width, 0);
}

/** Equal items keep the order of the run. */
export function sorted(items: Uint32Array, sorting: Sorting | undefined): Uint32Array {
  if (!sorting) {
    return items;
  }
  const sign = sorting.isDescending ? -1 : 1;
  const keys = Float64Array.from(items, (item) => {
    const key = sign * sorting.column.key(item);
    return Number.isNaN(key) ? Number.MAX_VALUE : key;
  });
  const rows = items.map((_, row) => row).sort((one, other) => (keys[one] ?? 0) - (keys[other] ?? 0) || one - other);
  return rows.map((row) => items[row] ?? 0);
}
