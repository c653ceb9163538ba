/** A whole circular record, with its origin at the top and chords between the arms. */

import { range, tickStep } from "d3-array";
import type { JSX } from "preact";

import type { Arms } from "../results.ts";
import { Bars, type Drawing, HALF_ARM, HEADING, HitShape, rounded, tickLabel } from "./drawing.tsx";
import { strength } from "./scene.ts";

const NARROWEST_CHORD = 9;
const TURN = 2 * Math.PI;

export function ringOf(width: number, height: number): { x: number; y: number; radius: number } {
  const radius = Math.max(20, Math.min(width / 2 - 62, (height - HEADING) / 2 - 30));
  return { x: width / 2, y: (height + HEADING) / 2, radius };
}

export function Circle(props: Drawing): JSX.Element {
  const { record, scene, width, height, palette } = props;
  const { x, y, radius } = ringOf(width, height);
  const angleOf = (position: number): number => (TURN * position) / record.end;
  const place = (angle: number, distance: number): [number, number] => [
    rounded(x + distance * Math.sin(angle)),
    rounded(y - distance * Math.cos(angle)),
  ];
  const point = (angle: number, distance: number): string => place(angle, distance).join(" ");
  const along = (from: number, to: number, distance: number): string =>
    `A${distance} ${distance} 0 ${Number(Math.abs(to - from) > Math.PI)} ${Number(to > from)} ${point(to, distance)}`;
  const foot = radius - HALF_ARM;

  const pathsOf = (arms: Arms): { ribbon: string; left: string; right: string } => {
    const [start, leftEnd, rightStart, end] = arms.map(angleOf) as [number, number, number, number];
    const extra = Math.max(0, NARROWEST_CHORD / radius - (end - start)) / 2;
    const [a, d] = [start - extra, end + extra];
    const b = Math.max(a + 2 / radius, leftEnd - extra);
    const c = Math.max(b, Math.min(d - 2 / radius, rightStart + extra));
    const depthOf = (angle: number): number => Math.min(1, (1.3 * Math.min(angle, TURN - angle)) / Math.PI);
    const outer = Math.max(depthOf(d - a), d - a < Math.PI ? 0.15 + 0.55 * strength(arms) : 0);
    const inner = Math.max(depthOf(c - b), d - a < Math.PI ? (0.95 * outer * (c - b)) / (d - a) : 0);
    const chord = (from: number, to: number, depth: number): string =>
      `C${point(from, foot * (1 - depth))} ${point(to, foot * (1 - depth))} ${point(to, foot)}`;
    const arm = (from: number, tip: number): string => {
      const shoulder = tip + Math.sign(from - tip) * Math.min(6 / radius, Math.abs(from - tip) / 2);
      const top = radius + HALF_ARM;
      const outside = `M${point(from, top)}${along(from, shoulder, top)}L${point(tip, radius)}`;
      return `${outside}L${point(shoulder, foot)}${along(shoulder, from, foot)}Z`;
    };
    const ribbon = `M${point(a, foot)}${along(a, b, foot)}${chord(b, c, inner)}${along(c, d, foot)}${chord(d, a, outer)}Z`;
    return { ribbon, left: arm(a, b), right: arm(d, c) };
  };

  const { density } = scene;
  const bar = (start: number, end: number, share: number): string => {
    const [from, to] = [angleOf(start), angleOf(Math.min(record.end, end))];
    const top = radius - Math.max(2, 0.45 * radius * share);
    return `M${point(from, radius)}${along(from, to, radius)}L${point(to, top)}L${point(from, top)}Z`;
  };
  const step = Math.max(1, tickStep(0, record.end, 8));
  return (
    <>
      {density && <Bars density={density} palette={palette} bar={bar} />}
      <circle cx={x} cy={y} r={radius} fill="none" stroke={palette.axis} stroke-width={2} />
      {range(0, record.end - 0.4 * step, step).map((position) => {
        const angle = angleOf(position);
        const [labelX, labelY] = place(angle, radius + 18);
        const side = Math.sin(angle);
        return (
          <g key={position}>
            <path d={`M${point(angle, radius)}L${point(angle, radius + 11)}`} stroke={palette.axis} />
            <text
              x={labelX}
              y={rounded(labelY + 4 - 2 * Math.cos(angle))}
              text-anchor={Math.abs(side) < 0.25 ? "middle" : side > 0 ? "start" : "end"}
              fill={palette.muted}
            >
              {tickLabel(Math.max(1, position), step)}
            </text>
          </g>
        );
      })}
      {scene.arcs.map((arc) => (
        <HitShape key={arc.hit} {...props} arc={arc} paths={pathsOf(arc.arms)} />
      ))}
    </>
  );
}
