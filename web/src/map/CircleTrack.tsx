/** The features of a whole circle, in lanes around it, with their labels outside. */

import type { JSX } from "preact";

import { type Drawing, FeatureShape, HEADING, rounded } from "./drawing.tsx";
import { LABEL_SIZE, LEAST_BOX_PIXELS, LabelRoom, isPart, labelWidth } from "./features.ts";
import { RING_LANE, type Ring, TURN } from "./ring.ts";

/** How far a label may move up or down to find room, in lines. */
const NUDGES = [0, 1, -1];

export function CircleTrack(props: Drawing & { readonly ring: Ring }): JSX.Element {
  const { record, track, ring, width, height, palette } = props;
  const [shapes, labels]: [JSX.Element[], JSX.Element[]] = [[], []];
  const [strokes, leaders, room] = [new Set<string>(), [] as string[], new LabelRoom()];
  const outside = ring.radius + (track.lanes + 1) * RING_LANE + 5;
  for (const box of track.boxes) {
    const distance = ring.radius + (box.lane + 1) * RING_LANE + 1;
    // An arc of a whole turn would not be drawn.
    const from = (TURN * box.start) / record.end;
    const to = Math.min(from + TURN - 0.01, (TURN * box.end) / record.end);
    if ((to - from) * distance < LEAST_BOX_PIXELS && !isPart(box)) {
      const angle = Math.round(from * distance) / distance;
      strokes.add(`M${ring.point(angle, distance - 5)}L${ring.point(angle, distance + 5)}`);
      continue;
    }
    const { strand } = box.feature;
    const path = strand < 0 ? ring.arrow(to, from, distance, 5, 6) : ring.arrow(from, to, distance, 5, 6 * strand);
    shapes.push(<FeatureShape box={box} path={path} record={record} palette={palette} />);

    const [angle, length] = [(from + to) / 2, labelWidth(box.label) * (isPart(box) ? 1.05 : 1)];
    const [side, [x, y]] = [Math.sin(angle), ring.place(angle, outside)];
    // Near the top and the bottom, a label moves over from one side of its place to the other.
    const wanted = x - (length * (1 - Math.max(-1, Math.min(1, 4 * side)))) / 2;
    const left = Math.max(2, Math.min(width - 2 - length, wanted));
    const middle = y - 6 * Math.cos(angle);
    const isClear = (at: number): boolean =>
      at > HEADING + 4 &&
      at < height - 6 &&
      Math.hypot(Math.max(left, Math.min(left + length, ring.x)) - ring.x, at - ring.y) > outside - 4;
    const places = NUDGES.map((lines) => middle + lines * (LABEL_SIZE + 2));
    const at = places.find((each) => (isPart(box) || isClear(each)) && room.take(left, left + length, each));
    if (at !== undefined) {
      leaders.push(`M${ring.point(angle, distance + 5)}L${x} ${rounded(y + at - middle)}`);
      const anchor = side > 0.25 ? "start" : side < -0.25 ? "end" : "middle";
      labels.push(
        <text
          x={rounded(left + { start: 2, middle: length / 2, end: length - 2 }[anchor])}
          y={rounded(at + 4)}
          text-anchor={anchor}
          font-weight={isPart(box) ? 700 : undefined}
        >
          {box.label}
        </text>,
      );
    }
  }
  return (
    <g class="features">
      {strokes.size > 0 && <path d={[...strokes].join("")} stroke={palette.featureEdge} stroke-opacity={0.6} />}
      {leaders.length > 0 && <path d={leaders.join("")} stroke={palette.axis} stroke-width={0.5} />}
      {shapes}
      <g font-size={LABEL_SIZE} fill={palette.ink}>
        {labels}
      </g>
    </g>
  );
}
