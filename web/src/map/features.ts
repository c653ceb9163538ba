/** A record's features as boxes in lanes, and the choice of which labels have room. */

import { useEffect, useState } from "preact/hooks";

import type { Feature } from "../protocol.ts";
import type { RecordInfo, Results } from "../results.ts";
import { grouped, shortened } from "../words.ts";
import type { Palette } from "./palette.ts";

/** Features that overlap more deeply than this share the last lane. */
const MOST_LANES = 3;

/** A narrower box is a mere stroke, without a label. */
export const LEAST_BOX_PIXELS = 2;

const LONGEST_LABEL = 24;
export const LABEL_SIZE = 11;

/** One range of a feature. On a circle it may pass the record's end. */
export interface Box {
  readonly feature: Feature;
  readonly start: number;
  readonly end: number;
  readonly lane: number;
  readonly label: string;
}

export interface Track {
  /** The parts of a plastome come first, and then the longest: in that order they get their labels. */
  readonly boxes: readonly Box[];
  readonly lanes: number;
}

const NO_TRACK: Track = { boxes: [], lanes: 0 };

export function isPart({ feature }: Box): boolean {
  return feature.key === "part";
}

/** GenBank writes a range across the origin as two. */
function joinedAtOrigin(ranges: Feature["ranges"], record: RecordInfo): Feature["ranges"] {
  const [before, after] = [ranges.find(([, end]) => end === record.end), ranges.find(([start]) => start === 0)];
  return record.isCircle && before && after && before !== after
    ? [...ranges.filter((range) => range !== before && range !== after), [before[0], record.end + after[1]]]
    : ranges;
}

function trackOf(features: readonly Feature[], record: RecordInfo): Track {
  const unplaced = features.flatMap((feature) =>
    joinedAtOrigin(feature.ranges, record).map(([first, last]): Box => {
      const turn = record.isCircle && first >= record.end ? record.end : 0;
      // A range such as `3900..100` crosses the origin.
      const [start, end] = [first - turn, last - turn + (last < first && record.isCircle ? record.end : 0)];
      const label = feature.key === "part" ? `${feature.label} ${grouped(end - start)}` : feature.label;
      return { feature, start, end, lane: 0, label: shortened(label, LONGEST_LABEL) };
    }),
  );
  const inRecord = unplaced.filter(({ start, end }) => end > Math.max(start, record.start) && start < record.end);
  const parts = inRecord.filter(isPart);
  const firstLane = Math.min(1, parts.length);
  const laneEnds: number[] = [];
  const others = inRecord
    .filter((box) => !isPart(box))
    .sort((one, other) => one.start - other.start || other.end - one.end)
    .map((box) => {
      const free = laneEnds.findIndex((end) => end <= box.start);
      const lane = free >= 0 ? free : Math.min(laneEnds.length, MOST_LANES - 1);
      laneEnds[lane] = Math.max(laneEnds[lane] ?? 0, box.end);
      return { ...box, lane: firstLane + lane };
    });
  others.sort((one, other) => other.end - other.start - (one.end - one.start));
  return { boxes: [...parts, ...others], lanes: firstLane + laneEnds.length };
}

/** Empty until the worker has sent the features. */
export function useTrack(results: Results, record: RecordInfo): Track {
  const [fetched, setFetched] = useState<{ record: RecordInfo; track: Track }>();
  useEffect(() => {
    if (results.recordCount > 0) {
      void results.core.features(record.number).then((all) => setFetched({ record, track: trackOf(all, record) }));
    }
  }, [record]);
  return fetched?.record === record ? fetched.track : NO_TRACK;
}

/** The features that hold all of a stretch, and those that only overlap it. */
export function featuresAt(track: Track, record: RecordInfo, from: number, to: number): [Feature[], Feature[]] {
  const shifts = record.isCircle ? [-record.end, 0, record.end] : [0];
  const where = (test: (start: number, end: number) => boolean): Feature[] => {
    const boxes = track.boxes.filter((box) => !isPart(box) && shifts.some((by) => test(box.start + by, box.end + by)));
    return [...new Set(boxes.map(({ feature }) => feature))];
  };
  const holding = where((start, end) => start <= from && to <= end);
  return [holding, where((start, end) => start < to && from < end).filter((feature) => !holding.includes(feature))];
}

export function fillOf(box: Box, palette: Palette): string {
  const { label } = box.feature;
  return !isPart(box) ? palette.feature : ({ IRb: palette.leftTint, IRa: palette.rightTint }[label] ?? palette.part);
}

/** An estimate, in pixels, that holds in any common sans-serif font. */
export function labelWidth(label: string): number {
  return 0.62 * LABEL_SIZE * label.length + 4;
}

/** Gives out the room for labels, to the first that asks. */
export class LabelRoom {
  private readonly taken: (readonly [left: number, right: number, y: number])[] = [];

  take(left: number, right: number, y: number): boolean {
    const isFree = this.taken.every(
      ([from, to, at]) => right <= from || left >= to || Math.abs(y - at) > LABEL_SIZE + 1,
    );
    if (isFree) {
      this.taken.push([left, right, y]);
    }
    return isFree;
  }
}
