/** What the line and the circle share. */

import type { JSX } from "preact";

import type { RecordInfo } from "../results.ts";
import { grouped, rangeInWords } from "../words.ts";
import { type Box, type Track, fillOf, isPart } from "./features.ts";
import type { Palette } from "./palette.ts";
import type { Arc, Bins, Scene } from "./scene.ts";

export const MARGIN = 14;
export const HEADING = 44;
export const HALF_ARM = 5;

export interface Drawing {
  readonly record: RecordInfo;
  readonly scene: Scene;
  readonly track: Track;
  readonly chosen: number | undefined;
  readonly width: number;
  readonly height: number;
  readonly palette: Palette;
}

/** A position on the axis, in the largest unit that its step allows. */
export function tickLabel(position: number, step: number): string {
  const [size, unit] = step >= (position < 1e6 ? 1e5 : 1e4) ? [1e6, " Mb"] : step >= 1e3 ? [1e3, " kb"] : [1, ""];
  return position % Math.min(step, size) === 0 && position > 1 ? grouped(position / size) + unit : grouped(position);
}

export function rounded(pixels: number): number {
  return Math.round(pixels * 10) / 10;
}

interface BarsProps {
  readonly bins: Bins;
  readonly counts: Uint32Array;
  readonly palette: Palette;
  /** The path of the bar between two positions, whose count is this share of the highest. */
  readonly bar: (from: number, to: number, share: number) => string;
}

export function Bars({ bins: { from, binWidth, highest }, counts, palette, bar }: BarsProps): JSX.Element {
  const bars = Array.from(counts, (count, bin) =>
    count === 0 ? "" : bar(from + bin * binWidth, from + (bin + 1) * binWidth, count / highest),
  );
  return <path class="density" d={bars.join("")} fill={palette.bars} />;
}

export interface HitPaths {
  readonly ribbon: string;
  readonly left: string;
  readonly right: string;
}

interface HitProps extends Pick<Drawing, "record" | "chosen" | "palette"> {
  readonly arc: Arc;
  readonly paths: HitPaths;
}

/** The chosen hit differs in weight and not in hue. An arm has the colour that it has in the drawing of the stem. */
export function HitShape({ arc: { hit, arms, isMinus }, paths, record, chosen, palette }: HitProps): JSX.Element {
  const isChosen = hit === chosen;
  return (
    <g data-hit={hit} data-chosen={isChosen || undefined}>
      <title>{`${rangeInWords(record, arms[0], arms[3])}, arm ${grouped(arms[1] - arms[0])}`}</title>
      <path d={paths.ribbon} fill="none" pointer-events="stroke" stroke-width={9} />
      <path
        class="ribbon"
        d={paths.ribbon}
        fill={palette.arc}
        fill-opacity={isChosen ? 0.32 : 0.16}
        stroke={isChosen ? palette.chosen : palette.arc}
        stroke-width={isChosen ? 1.5 : 0.75}
        stroke-linejoin="round"
      />
      <path d={paths.left} fill={isMinus ? palette.right : palette.left} />
      <path d={paths.right} fill={isMinus ? palette.left : palette.right} />
    </g>
  );
}

interface FeatureProps extends Pick<Drawing, "record" | "palette"> {
  readonly box: Box;
  readonly path: string;
}

export function FeatureShape({ box, path, record, palette }: FeatureProps): JSX.Element {
  const { label, key } = box.feature;
  return (
    <path
      d={path}
      fill={fillOf(box, palette)}
      stroke={isPart(box) ? palette.axis : palette.featureEdge}
      stroke-width={0.75}
    >
      <title>{`${label}${isPart(box) || key === label ? "" : ` (${key})`}, ${rangeInWords(record, box.start, box.end)}`}</title>
    </path>
  );
}
