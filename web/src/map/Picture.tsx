/** The map as one SVG, for the page and for a file alike. */

import { type JSX, render } from "preact";

import { counted, grouped, lengthInWords, rangeInWords, shortened } from "../words.ts";
import { Circle } from "./Circle.tsx";
import { type Letters, Line } from "./Line.tsx";
import { type Drawing, MARGIN } from "./drawing.tsx";
import { LIGHT } from "./palette.ts";
import type { View } from "./scene.ts";

export interface PictureProps extends Drawing {
  readonly view: View;
  readonly isRound: boolean;
  readonly letters: Letters | undefined;
}

function captionOf({ record, scene, isRound }: PictureProps): string {
  const { count, density } = scene;
  const hits = count === record.hits ? counted(count, "hit") : `${grouped(count)} of ${counted(record.hits, "hit")}`;
  const bars = density && `; bars: ${isRound ? `up to ${grouped(density.highest)}` : "hits"} per `;
  return hits + (bars ? bars + lengthInWords(density.binWidth).replace(/^1 base/, "base") : "");
}

export function Picture(props: PictureProps): JSX.Element {
  const { record, view, width, height, palette } = props;
  const caption = captionOf(props);
  const place = rangeInWords(record, Math.round(view.from), Math.round(view.to));
  const shape = props.isRound ? `a circle of ${counted(record.end, "base")}` : place;
  return (
    <svg
      width={width}
      height={height}
      viewBox={`0 0 ${width} ${height}`}
      role="img"
      aria-label={`Map of ${record.name}, ${shape}: ${caption}`}
      font-family="system-ui, Helvetica, Arial, sans-serif"
      font-size={12}
    >
      <rect width={width} height={height} fill={palette.paper} />
      {props.isRound ? <Circle {...props} /> : <Line {...props} />}
      <text x={MARGIN} y={18} font-size={14} font-weight={600} fill={palette.ink}>
        {shortened(record.name, Math.floor(width / 10))}
      </text>
      <text x={MARGIN} y={36} fill={palette.muted}>
        {props.isRound ? `Circle of ${counted(record.end, "base")}; ${caption}` : caption}
      </text>
    </svg>
  );
}

/** Always on white, as for a paper. */
export function pictureFile(props: PictureProps): Blob {
  const holder = document.createElement("div");
  render(<Picture {...props} palette={LIGHT} />, holder);
  const text = new XMLSerializer().serializeToString(holder.firstChild ?? holder);
  render(null, holder);
  return new Blob([`<?xml version="1.0" encoding="UTF-8"?>\n${text}\n`], { type: "image/svg+xml" });
}
