/** A stretch of a record as a line, with arcs above it, and its bases where they fit. */

import { tickStep, ticks } from "d3-array";
import { scaleLinear } from "d3-scale";
import type { JSX } from "preact";

import type { Arms, RecordInfo } from "../results.ts";
import { baseNumber, grouped } from "../words.ts";
import { LANE_HEIGHT, LineTrack } from "./LineTrack.tsx";
import {
  Bars,
  type Drawing,
  HALF_ARM,
  HEADING,
  type HitPaths,
  HitShape,
  MARGIN,
  rounded,
  tickLabel,
} from "./drawing.tsx";
import { type Strand, type View, strength } from "./scene.ts";

/** The height of the tallest arc, where there is one strand and where there are two. */
const ARC_ROOM = { single: 113, double: 76 };
const BELOW_AXIS = 54;
const CLIPPED = 4;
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

interface Props extends Drawing {
  readonly view: View;
  readonly letters: Letters | undefined;
}

/** From the top: the arcs, the axis, its numbers and the features. The minus strand follows, with its arcs hanging down. */
export function lineLayout(
  hasStrands: boolean,
  lanes: number,
): Record<"room" | "axis" | "minusAxis" | "height", number> {
  const room = hasStrands ? ARC_ROOM.double : ARC_ROOM.single;
  const axis = HEADING + 14 + room + HALF_ARM;
  const bottom = axis + BELOW_AXIS + lanes * LANE_HEIGHT;
  const minusAxis = bottom + 2 * HALF_ARM;
  return { room, axis, minusAxis, height: hasStrands ? minusAxis + HALF_ARM + room + 8 : bottom };
}

export function Line(props: Props): JSX.Element {
  const { record, scene, track, view, letters, width, height, palette } = props;
  const scale = scaleLinear([view.from, view.to], [MARGIN, width - MARGIN]);
  // Browsers draw curves badly far outside the picture.
  const x = (position: number): number => rounded(Math.max(-width, Math.min(2 * width, scale(position))));
  const { room, axis, minusAxis } = lineLayout(scene.strands.length > 1, track.lanes);
  const tickCount = Math.max(2, width / PIXELS_PER_TICK);
  const step = tickStep(view.from, view.to, tickCount);
  const tickEnd = axis + (letters ? 32 : 14);
  return (
    <>
      <clipPath id="map-clip">
        <rect x={CLIPPED} width={width - 2 * CLIPPED} height={height} />
      </clipPath>
      <g clip-path="url(#map-clip)">
        {ticksOf(record, view, tickCount).map(([position, number]) => {
          const [at, label] = [x(position), tickLabel(number, step)];
          const half = 3.6 * label.length + 2 + CLIPPED;
          return (
            <g key={position}>
              <path d={`M${at} ${letters ? tickEnd - 5 : axis}V${tickEnd}`} stroke={palette.axis} />
              <text
                x={rounded(Math.max(half, Math.min(width - half, at)))}
                y={tickEnd + 14}
                text-anchor="middle"
                fill={palette.muted}
              >
                {label}
              </text>
            </g>
          );
        })}
        {scene.strands.map((strand) => (
          <g
            data-strand={strand.isMinus ? "-" : "+"}
            transform={strand.isMinus ? `translate(0 ${axis + minusAxis}) scale(1 -1)` : undefined}
          >
            <StrandLine {...props} strand={strand} x={x} axis={axis} room={room} />
          </g>
        ))}
        {track.lanes > 0 && <LineTrack {...props} x={x} top={axis + BELOW_AXIS} />}
        {letters && <Bases {...props} letters={letters} x={x} y={axis + 22} />}
      </g>
      <g fill={palette.muted} text-anchor="end" pointer-events="none">
        {scene.bins && (
          <text x={width - MARGIN} y={axis - room - 4}>
            {grouped(scene.bins.highest)}
          </text>
        )}
        {scene.strands.length > 1 && (
          <g text-anchor="start">
            <text x={MARGIN} y={axis - room - 4}>
              + strand
            </text>
            <text x={MARGIN} y={minusAxis + room + HALF_ARM + 6}>
              − strand
            </text>
          </g>
        )}
      </g>
    </>
  );
}

interface StrandProps extends Props {
  readonly strand: Strand;
  readonly x: (position: number) => number;
  readonly axis: number;
  readonly room: number;
}

function StrandLine(props: StrandProps): JSX.Element {
  const { record, scene, strand, x, axis, room, width, palette } = props;
  const foot = axis - HALF_ARM;
  const pathsOf = (arms: Arms): HitPaths => {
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

  const bar = (start: number, end: number, share: number): string =>
    `M${x(start)} ${axis}V${rounded(axis - Math.max(1.5, room * share))}H${x(end)}V${axis}Z`;
  const [first, last] = record.isCircle ? [0, width] : [x(record.start), x(record.end)];
  return (
    <>
      {scene.bins && (
        <>
          <Bars bins={scene.bins} counts={strand.counts} palette={palette} bar={bar} />
          <path d={`M${MARGIN} ${axis - room}H${width - MARGIN}`} stroke={palette.axis} stroke-dasharray="1 4" />
        </>
      )}
      <path
        d={`M${Math.max(CLIPPED, first)} ${axis}H${Math.min(width - CLIPPED, last)}`}
        stroke={palette.axis}
        stroke-width={2}
      />
      {strand.arcs.map((arc) => (
        <HitShape key={`${arc.hit} ${arc.arms[0]}`} {...props} arc={arc} paths={pathsOf(arc.arms)} />
      ))}
    </>
  );
}

interface BasesProps extends Drawing {
  readonly letters: Letters;
  readonly x: (position: number) => number;
  readonly y: number;
}

function Bases({ record, scene, chosen, letters, x, y, palette }: BasesProps): JSX.Element {
  const marked = scene.strands.flatMap(({ arcs }) => arcs).filter(({ hit }) => hit === chosen);
  const isInArm = (position: number): boolean =>
    marked.some(({ arms: [a, b, c, d] }) => (position >= a && position < b) || (position >= c && position < d));
  return (
    <g class="bases" font-family="Menlo, Consolas, monospace" font-size={13} text-anchor="middle">
      {Array.from(letters.text, (letter, offset) => {
        const position = letters.start + offset;
        const isMarked = isInArm(position);
        return (
          <text
            key={position}
            data-base={baseNumber(record, position)}
            x={x(position + 0.5)}
            y={y}
            fill={isMarked ? palette.ink : palette.muted}
            font-weight={isMarked ? 700 : 400}
          >
            {letter}
          </text>
        );
      })}
    </g>
  );
}
