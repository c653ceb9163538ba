/** A stretch of a record as a line, with arcs above it, and its bases where they fit. */

import { tickStep, ticks } from "d3-array";
import { scaleLinear } from "d3-scale";
import type { JSX } from "preact";

import type { Arms, RecordInfo } from "../results.ts";
import { baseNumber, grouped } from "../words.ts";
import { Bars, type Drawing, HALF_ARM, HEADING, HitShape, MARGIN, rounded, tickLabel } from "./drawing.tsx";
import { type View, strength } from "./scene.ts";

const BELOW_AXIS = 54;
const NARROWEST_ARC = 7;
const PIXELS_PER_TICK = 110;

export interface Letters {
  readonly start: number;
  readonly text: string;
}

/** Each tick's position and its base's number. A circle's numbers begin again at its origin. */
function ticksOf(record: RecordInfo, { from, to }: View, count: number): [position: number, number: number][] {
  const step = Math.max(1, tickStep(from, to, count));
  return (record.isCircle ? [-record.end, 0, record.end] : [0]).flatMap((shift) => {
    const [first, last] = [Math.max(record.start, from - shift) + 0.5, Math.min(record.end, to - shift) + 0.5];
    const round = first < last ? ticks(first, last, (last - first) / step) : [];
    const isClear = (number: number): boolean => !record.isCircle || record.end - number > 0.7 * step;
    const numbers = round.filter((number) => number % step === 0 && isClear(number) && number > 1);
    return [...(first <= 1 && last > 1 ? [1] : []), ...numbers].map((number): [number, number] => [
      number - 0.5 + shift,
      number,
    ]);
  });
}

export function Line(props: Drawing & { readonly view: View; readonly letters: Letters | undefined }): JSX.Element {
  const { record, scene, view, letters, width, height, palette } = props;
  const scale = scaleLinear([view.from, view.to], [MARGIN, width - MARGIN]);
  // Browsers draw curves badly far outside the picture.
  const x = (position: number): number => rounded(Math.max(-width, Math.min(2 * width, scale(position))));
  const axis = height - BELOW_AXIS;
  const [foot, room] = [axis - HALF_ARM, axis - HALF_ARM - HEADING - 14];

  const pathsOf = (arms: Arms): { ribbon: string; left: string; right: string } => {
    const [start, end] = [x(arms[0]), x(arms[3])];
    const half = Math.max(NARROWEST_ARC, end - start) / 2;
    const [a, d] = [rounded((start + end) / 2 - half), rounded((start + end) / 2 + half)];
    const b = rounded(Math.max(a + 1.5, x(arms[1]) - start + a));
    const c = Math.max(b, rounded(Math.min(d - 1.5, x(arms[2]) - end + d)));
    const rise = rounded(room * Math.min(1, Math.max(0.15 + 0.6 * strength(arms), Math.sqrt((2.4 * half) / width))));
    const inner = rounded(Math.max(0, Math.min(rise - 1.5, (rise * (c - b)) / (d - a))));
    const arm = (outer: number, tip: number): string => {
      const shoulder = rounded(tip + Math.sign(outer - tip) * Math.min(6, Math.abs(outer - tip) / 2));
      return `M${outer} ${foot}H${shoulder}L${tip} ${axis}L${shoulder} ${axis + HALF_ARM}H${outer}Z`;
    };
    const [outside, inside] = [rounded((d - a) / 2), rounded((c - b) / 2)];
    const ribbon = `M${a} ${foot}A${outside} ${rise} 0 0 1 ${d} ${foot}H${c}A${inside} ${inner} 0 0 0 ${b} ${foot}Z`;
    return { ribbon, left: arm(a, b), right: arm(d, c) };
  };

  const { density } = scene;
  const bar = (start: number, end: number, share: number): string =>
    `M${x(start)} ${axis}V${rounded(axis - Math.max(1.5, room * share))}H${x(end)}V${axis}Z`;
  const tickCount = Math.max(2, width / PIXELS_PER_TICK);
  const step = tickStep(view.from, view.to, tickCount);
  const tickEnd = axis + (letters ? 32 : 14);
  const chosen = scene.arcs.filter(({ hit }) => hit === props.chosen).map(({ arms }) => arms);
  const isInArm = (position: number): boolean =>
    chosen.some(([a, b, c, d]) => (position >= a && position < b) || (position >= c && position < d));
  return (
    <>
      {density && (
        <g>
          <Bars density={density} palette={palette} bar={bar} />
          <path d={`M${MARGIN} ${axis - room}H${width - MARGIN}`} stroke={palette.axis} stroke-dasharray="1 4" />
          <text x={width - MARGIN} y={axis - room - 4} text-anchor="end" fill={palette.muted}>
            {grouped(density.highest)}
          </text>
        </g>
      )}
      <path
        d={record.isCircle ? `M0 ${axis}H${width}` : `M${x(record.start)} ${axis}H${x(record.end)}`}
        stroke={palette.axis}
        stroke-width={2}
      />
      {ticksOf(record, view, tickCount).map(([position, number]) => {
        const [at, label] = [x(position), tickLabel(number, step)];
        const half = 3.6 * label.length + 2;
        return (
          <g key={position}>
            <path d={`M${at} ${letters ? tickEnd - 5 : axis}V${tickEnd}`} stroke={palette.axis} />
            <text
              x={Math.max(half, Math.min(width - half, at))}
              y={tickEnd + 14}
              text-anchor="middle"
              fill={palette.muted}
            >
              {label}
            </text>
          </g>
        );
      })}
      {scene.arcs.map((arc) => (
        <HitShape key={`${arc.hit} ${arc.arms[0]}`} {...props} arc={arc} paths={pathsOf(arc.arms)} />
      ))}
      {letters && (
        <g class="bases" font-family="ui-monospace, Menlo, Consolas, monospace" font-size={13} text-anchor="middle">
          {Array.from(letters.text, (letter, offset) => {
            const position = letters.start + offset;
            const isMarked = isInArm(position);
            return (
              <text
                key={position}
                data-base={baseNumber(record, position)}
                x={x(position + 0.5)}
                y={axis + 22}
                fill={isMarked ? palette.ink : palette.muted}
                font-weight={isMarked ? 700 : 400}
              >
                {letter}
              </text>
            );
          })}
        </g>
      )}
    </>
  );
}
