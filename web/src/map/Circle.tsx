/** A whole circular record, with its origin at the top and chords between the arms. */

import { range, tickStep } from "d3-array";
import type { JSX } from "preact";

import type { Arms } from "../results.ts";
import { CircleTrack } from "./CircleTrack.tsx";
import { Bars, type Drawing, HALF_ARM, HitShape, type HitPaths, rounded, tickLabel } from "./drawing.tsx";
import { Ring, TURN } from "./ring.ts";
import { type Strand, strength } from "./scene.ts";

const NARROWEST_CHORD = 9;

/** The minus strand has a ring of its own, at this share of the radius. */
const MINUS_RING = 0.56;

export function Circle(props: Drawing): JSX.Element {
  const { record, scene, track, width, height, palette } = props;
  const ring = new Ring(width, height, track.lanes);
  const step = Math.max(1, tickStep(0, record.end, ring.radius < 100 && track.lanes > 0 ? 4 : 8));
  // Features take the room outside the ring.
  const outwards = track.lanes > 0 ? -1 : 1;
  return (
    <>
      {scene.strands.map((strand) => (
        <StrandRing {...props} ring={ring} strand={strand} />
      ))}
      {range(0, record.end - 0.4 * step, step).map((position) => {
        const angle = (TURN * position) / record.end;
        const [x, y] = ring.place(angle, ring.radius + outwards * 16);
        const [side, label] = [outwards * Math.sin(angle), tickLabel(Math.max(1, position), step)];
        const [length, baseline] = [6.5 * label.length, rounded(y + 4 - outwards * 3 * Math.cos(angle))];
        const left = rounded(x - length * (Math.abs(side) < 0.25 ? 0.5 : Number(side < 0)));
        return (
          <g key={position} pointer-events="none">
            <path
              d={`M${ring.point(angle, ring.radius)}L${ring.point(angle, ring.radius + outwards * 10)}`}
              stroke={palette.axis}
            />
            {outwards < 0 && (
              <rect x={left} y={baseline - 11} width={length} height={14} rx={4} fill={palette.paper} opacity={0.85} />
            )}
            <text x={left + length / 2} y={baseline} text-anchor="middle" fill={palette.muted}>
              {label}
            </text>
          </g>
        );
      })}
      {track.lanes > 0 && <CircleTrack {...props} ring={ring} />}
    </>
  );
}

function StrandRing(props: Drawing & { readonly ring: Ring; readonly strand: Strand }): JSX.Element {
  const { record, scene, ring, strand, palette } = props;
  const radius = rounded(ring.radius * (strand.isMinus ? MINUS_RING : 1));
  // The share of the radius that a small hit may take. Those of the plus strand must stay clear of the inner ring.
  const room = scene.strands.length > 1 && !strand.isMinus ? 0.7 : 1;
  const angleOf = (position: number): number => (TURN * position) / record.end;
  const foot = radius - HALF_ARM;

  const pathsOf = (arms: Arms): HitPaths => {
    const [start, leftEnd, rightStart, end] = arms.map(angleOf) as [number, number, number, number];
    const extra = Math.max(0, NARROWEST_CHORD / radius - (end - start)) / 2;
    const [a, d] = [start - extra, end + extra];
    const b = Math.max(a + 2 / radius, leftEnd - extra);
    const c = Math.max(b, Math.min(d - 2 / radius, rightStart + extra));
    const depthOf = (angle: number): number => Math.min(1, (1.3 * Math.min(angle, TURN - angle)) / Math.PI);
    const outer = Math.max(depthOf(d - a), d - a < Math.PI ? room * (0.15 + 0.55 * strength(arms)) : 0);
    const inner = Math.max(depthOf(c - b), d - a < Math.PI ? (0.95 * outer * (c - b)) / (d - a) : 0);
    const chord = (from: number, to: number, depth: number): string =>
      `C${ring.point(from, foot * (1 - depth))} ${ring.point(to, foot * (1 - depth))} ${ring.point(to, foot)}`;
    const half = (from: number, to: number, next: number, depth: number): string =>
      ring.along(from, to, foot) + chord(to, next, depth);
    return {
      ribbon: `M${ring.point(a, foot)}${half(a, b, c, inner)}${half(c, d, a, outer)}Z`,
      left: ring.arrow(a, b, radius, HALF_ARM, 6),
      right: ring.arrow(d, c, radius, HALF_ARM, 6),
    };
  };
  const bar = (start: number, end: number, share: number): string => {
    const [from, to] = [angleOf(start), angleOf(Math.min(record.end, end))];
    const top = radius - Math.max(2, 0.45 * room * radius * share);
    return `M${ring.point(from, radius)}${ring.along(from, to, radius)}L${ring.point(to, top)}L${ring.point(from, top)}Z`;
  };
  return (
    <g data-strand={strand.isMinus ? "-" : "+"}>
      {scene.bins && <Bars bins={scene.bins} counts={strand.counts} palette={palette} bar={bar} />}
      <circle cx={ring.x} cy={ring.y} r={radius} fill="none" stroke={palette.axis} stroke-width={2} />
      {strand.arcs.map((arc) => (
        <HitShape key={arc.hit} {...props} arc={arc} paths={pathsOf(arc.arms)} />
      ))}
    </g>
  );
}
