/** What a map shows of one record: its hits as arcs, or their density where they are too many. */

import { tickStep } from "d3-array";

import type { Arms, RecordInfo, Results } from "../results.ts";

/** Positions from 0. On a circle they may lie beyond either end of the record. */
export interface View {
  readonly from: number;
  readonly to: number;
}

export interface Arc {
  readonly hit: number;
  readonly arms: Arms;
  readonly isMinus: boolean;
}

/** The bins of a density, and the highest count in any. */
export interface Bins {
  readonly from: number;
  readonly binWidth: number;
  readonly highest: number;
}

export interface Strand {
  readonly isMinus: boolean;
  /** The widest come first, so that each can be clicked. The chosen one is last. */
  readonly arcs: readonly Arc[];
  /** The hits in each bin. */
  readonly counts: Uint32Array;
}

export interface Scene {
  readonly count: number;
  /** Two if the hits have a strand, and otherwise one. */
  readonly strands: readonly Strand[];
  /** Only where the hits are too many for arcs. */
  readonly bins: Bins | undefined;
}

/** With fewer pixels to a hit than this, arcs blot each other out. */
const PIXELS_PER_ARC = 7;
const PIXELS_PER_BIN = 5;

/** Over a density, only so many hits are drawn: those with the longest arms, among those that look like arcs. */
const MOST_WIDE_ARCS = 60;
const LEAST_WIDE_PIXELS = 6;

/** How far to shift what lies on a record, to draw it at each turn of a circle that can be in view. */
export function shiftsOf(record: RecordInfo): number[] {
  return record.isCircle ? [-2 * record.end, -record.end, 0, record.end] : [0];
}

/** `pixels` is the length of the axis. `wraps` draws a circle's hits at each turn that is in view. */
export function sceneOf(
  results: Results,
  record: RecordInfo,
  { from, to }: View,
  pixels: number,
  wraps: boolean,
  chosen: number | undefined,
): Scene {
  const [starts, leftEnds, ends] = ["left_start", "left_end", "right_end"].map((field) => results.column(field)) as [
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  const [{ recordOf }, strands] = [results, results.column("strand")];
  const basesPerPixel = (to - from) / pixels;
  const binWidth = Math.max(1, tickStep(from, to, pixels / PIXELS_PER_BIN));
  // Bins keep their edges while the view moves.
  const firstEdge = Math.floor(from / binWidth) * binWidth;
  const binCount = Math.ceil((to - firstEdge) / binWidth);
  const [onPlus, onMinus] = [new Uint32Array(binCount), new Uint32Array(binCount)];
  const lastEdge = firstEdge + binCount * binWidth;
  const mostArcs = pixels / PIXELS_PER_ARC;

  type Candidate = [hit: number, shift: number, arm: number];
  const longest = (some: Candidate[]): Candidate[] => some.sort((a, b) => b[2] - a[2]).slice(0, MOST_WIDE_ARCS);
  const all: Candidate[] = [];
  const own: Candidate[] = [];
  let wide: Candidate[] = [];
  let [count, leastArm] = [0, 0];
  const [first, last] = [recordOf.indexOf(record.number), recordOf.lastIndexOf(record.number)];
  for (const shift of wraps ? shiftsOf(record) : [0]) {
    for (let hit = Math.max(0, first); hit <= last; hit++) {
      const start = (starts[hit] ?? 0) + shift;
      const end = (ends[hit] ?? 0) + shift;
      if (end <= firstEdge || start >= lastEdge || recordOf[hit] !== record.number) {
        continue;
      }
      const bin = Math.floor((start - firstEdge) / binWidth);
      if (bin >= 0) {
        const counts = hit < strands.length && strands[hit] === -1 ? onMinus : onPlus;
        counts[bin] = (counts[bin] ?? 0) + 1;
      }
      if (end <= from || start >= to) {
        continue;
      }
      const arm = (leftEnds[hit] ?? 0) + shift - start;
      // A hit can show at both edges of a circle's view.
      count += Number(!wraps || end - record.end <= from);
      if (hit === chosen) {
        own.push([hit, shift, arm]);
      } else if (count <= mostArcs) {
        all.push([hit, shift, arm]);
      }
      if (hit !== chosen && arm > leastArm && end - start >= LEAST_WIDE_PIXELS * basesPerPixel) {
        if (wide.push([hit, shift, arm]) === 4 * MOST_WIDE_ARCS) {
          wide = longest(wide);
          leastArm = wide.at(-1)?.[2] ?? 0;
        }
      }
    }
  }

  const arc = ([hit, shift]: Candidate): Arc => {
    const [a, b, c, d] = results.arms(hit);
    return { hit, arms: [a + shift, b + shift, c + shift, d + shift], isMinus: results.isMinus(hit) };
  };
  const isDense = count > mostArcs;
  const arcs = (isDense ? longest(wide) : all).map(arc);
  arcs.sort((one, other) => other.arms[3] - other.arms[0] - (one.arms[3] - one.arms[0]));
  arcs.push(...own.map(arc));
  const strand = (isMinus: boolean): Strand => ({
    isMinus,
    arcs: arcs.filter((each) => each.isMinus === isMinus),
    counts: isMinus ? onMinus : onPlus,
  });
  const bins = { from: firstEdge, binWidth, highest: Math.max(1, ...onPlus, ...onMinus) };
  return {
    count,
    strands: (results.has("strand") ? [false, true] : [false]).map(strand),
    bins: isDense ? bins : undefined,
  };
}

/** The hits of a record that reach into the view, from left to right. */
export function hitsInView(results: Results, record: RecordInfo, { from, to }: View): number[] {
  const [starts, ends, { recordOf }] = [results.column("left_start"), results.column("right_end"), results];
  const [first, last] = [recordOf.indexOf(record.number), recordOf.lastIndexOf(record.number)];
  const hits = new Set<number>();
  for (const shift of to - from < record.end ? shiftsOf(record) : [0]) {
    for (let hit = Math.max(0, first); hit <= last; hit++) {
      if ((ends[hit] ?? 0) + shift > from && (starts[hit] ?? 0) + shift < to && recordOf[hit] === record.number) {
        hits.add(hit);
      }
    }
  }
  return [...hits];
}

/** From 0 to 1, by the logarithm of the arm: a hit that is too narrow for an arc shows its strength by its height. */
export function strength([start, leftEnd]: Arms): number {
  const [WEAKEST, STRONGEST] = [4, 200];
  return Math.max(0, Math.min(1, Math.log((leftEnd - start) / WEAKEST) / Math.log(STRONGEST / WEAKEST)));
}
