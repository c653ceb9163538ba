/** The features in view, in lanes under the line. */

import type { JSX } from "preact";

import { type Drawing, FeatureShape, MARGIN, rounded } from "./drawing.tsx";
import { LABEL_SIZE, LEAST_BOX_PIXELS, LabelRoom, isPart, labelWidth } from "./features.ts";
import { type View, shiftsOf } from "./scene.ts";

/** A lane has its boxes, and under them the labels that do not fit inside. */
export const LANE_HEIGHT = 31;
const BOX_HEIGHT = 15;

interface Props extends Drawing {
  readonly view: View;
  readonly top: number;
  readonly x: (position: number) => number;
}

export function LineTrack({ record, track, view, top, x, width, palette }: Props): JSX.Element {
  const [shapes, labels]: [JSX.Element[], JSX.Element[]] = [[], []];
  const [strokes, room] = [new Set<string>(), new LabelRoom()];
  for (const box of track.boxes) {
    for (const shift of shiftsOf(record).filter((by) => box.end + by > view.from && box.start + by < view.to)) {
      const [left, right, y] = [x(box.start + shift), x(box.end + shift), top + box.lane * LANE_HEIGHT];
      if (right - left < LEAST_BOX_PIXELS && !isPart(box)) {
        strokes.add(`M${Math.floor(left) + 0.5} ${y}v${BOX_HEIGHT}`);
        continue;
      }
      const { strand } = box.feature;
      const [tail, tip] = strand < 0 ? [right, left] : [left, right];
      const shoulder = rounded(tip - strand * Math.min(6, (right - left) / 2));
      const path = `M${tail} ${y}H${shoulder}L${tip} ${y + BOX_HEIGHT / 2}L${shoulder} ${y + BOX_HEIGHT}H${tail}Z`;
      shapes.push(<FeatureShape box={box} path={path} record={record} palette={palette} />);

      const [from, to, half] = [Math.max(MARGIN, left), Math.min(width - MARGIN, right), labelWidth(box.label) / 2];
      const centre = rounded(Math.max(MARGIN / 2 + half, Math.min(width - MARGIN / 2 - half, (from + to) / 2)));
      const baseline = y + (2 * half < to - from ? 0 : BOX_HEIGHT) + LABEL_SIZE + 0.5;
      if (room.take(centre - half, centre + half, baseline)) {
        labels.push(
          <text x={centre} y={baseline}>
            {box.label}
          </text>,
        );
      }
    }
  }
  return (
    <g class="features">
      {strokes.size > 0 && <path d={[...strokes].join("")} stroke={palette.featureEdge} stroke-opacity={0.6} />}
      {shapes}
      <g font-size={LABEL_SIZE} text-anchor="middle" fill={palette.ink} pointer-events="none">
        {labels}
      </g>
    </g>
  );
}
