/** The map as one SVG, for the page and for a file alike. */

import { type ComponentChildren, type JSX, render } from "preact";

import type { RecordInfo, Results } from "../results.ts";
import { armNames, counted, grouped, lengthInWords, rangeInWords, shortened } from "../words.ts";
import { Circle } from "./Circle.tsx";
import { type Letters, Line, lineLayout } from "./Line.tsx";
import { type Drawing, MARGIN } from "./drawing.tsx";
import { type Track, isPart } from "./features.ts";
import { LIGHT } from "./palette.ts";
import { Ring, TURN } from "./ring.ts";
import { type Scene, type View, sceneOf } from "./scene.ts";

const CIRCLE_HEIGHT = { bare: 400, withFeatures: 470 };
const LEAST_LETTER_PIXELS = 8;

/** The size of a saved map does not depend on the window. */
const FILE_WIDTH = { line: 1000, circle: 700 };
const KEY_HEIGHT = 30;

/** What a map shows, at any size. */
export interface Subject {
  readonly results: Results;
  readonly record: RecordInfo;
  readonly track: Track;
  readonly view: View;
  readonly isRound: boolean;
}

export function heightOf({ results, record, track }: Subject, width: number): number {
  const line = lineLayout(results.has("strand"), track.lanes).height;
  const circle = Math.min(track.lanes > 0 ? CIRCLE_HEIGHT.withFeatures : CIRCLE_HEIGHT.bare, width + 20);
  // A circle that unrolls keeps its height, so that the page does not move under the pointer.
  return record.isCircle ? Math.max(circle, line) : line;
}

export function sceneAt(subject: Subject, width: number, chosen: number | undefined): Scene {
  const { results, record, view, isRound } = subject;
  const pixels = isRound ? TURN * new Ring(width, heightOf(subject, width)).radius : width - 2 * MARGIN;
  return sceneOf(results, record, view, Math.max(1, pixels), record.isCircle && !isRound, chosen);
}

export function hasRoomForLetters({ view, isRound }: Subject, width: number): boolean {
  return !isRound && (width - 2 * MARGIN) / (view.to - view.from) >= LEAST_LETTER_PIXELS;
}

interface PictureProps extends Subject, Drawing {
  readonly letters: Letters | undefined;
  /** Drawn last, in the lowest part of the picture. */
  readonly children?: ComponentChildren;
}

function captionOf({ record, scene, isRound }: PictureProps): string {
  const { count, bins, strands } = scene;
  const hits = count === record.hits ? counted(count, "hit") : `${grouped(count)} of ${counted(record.hits, "hit")}`;
  const bars = bins && `; bars: ${isRound ? `up to ${grouped(bins.highest)}` : "hits"} per `;
  const rings = isRound && strands.length > 1 ? "; + strand outside, − strand inside" : "";
  return hits + (bars ? bars + lengthInWords(bins.binWidth).replace(/^1 base/, "base") : "") + rings;
}

export function Picture(props: PictureProps): JSX.Element {
  const { results, record, track, view, width, height, palette, children } = props;
  const caption = captionOf(props);
  const place = rangeInWords(record, Math.round(view.from), Math.round(view.to));
  const shape = props.isRound ? `a circle of ${counted(record.end, "base")}` : place;
  const fullHeight = height + (children ? KEY_HEIGHT : 0);
  const spare = height - lineLayout(results.has("strand"), track.lanes).height;
  return (
    <svg
      width={width}
      height={fullHeight}
      viewBox={`0 0 ${width} ${fullHeight}`}
      role="img"
      aria-label={`Map of ${record.name}, ${shape}: ${caption}`}
      font-family="Helvetica, Arial, sans-serif"
      font-size={12}
    >
      <rect width={width} height={fullHeight} fill={palette.paper} />
      {props.isRound ? (
        <Circle {...props} />
      ) : (
        <g transform={`translate(0 ${Math.floor(spare / 2)})`}>
          <Line {...props} />
        </g>
      )}
      <text x={MARGIN} y={18} font-size={14} font-weight={700} fill={palette.ink}>
        {shortened(record.name.length > width / 10 ? results.names.shown(record.number) : record.name, width / 8)}
      </text>
      <text x={MARGIN} y={36} fill={palette.muted}>
        {props.isRound ? `Circle of ${counted(record.end, "base")}; ${caption}` : caption}
      </text>
      {children}
    </svg>
  );
}

function Key({ results, track, scene, top }: Subject & { readonly scene: Scene; readonly top: number }): JSX.Element {
  const [left, right] = armNames(results.has("strand"));
  const entries = [
    { text: left, path: "M0 0H12L18 5L12 10H0Z", fill: LIGHT.left },
    { text: right, path: "M18 0H6L0 5L6 10H18Z", fill: LIGHT.right },
    { text: "Joins two arms", path: "M0 10A9 10 0 0 1 18 10H14A5 6 0 0 0 4 10Z", fill: LIGHT.arc },
    scene.bins && { text: "Number of hits", path: "M0 10V5H6V0H12V3H18V10Z", fill: LIGHT.bars },
    track.boxes.some((box) => !isPart(box)) && { text: "Feature", path: "M0 0H12L18 5L12 10H0Z", fill: LIGHT.feature },
  ].filter((entry) => typeof entry === "object");
  return (
    <g class="key">
      {entries.map(({ text, path, fill }, index) => (
        <g transform={`translate(${MARGIN + 130 * index} ${top + 10})`}>
          <path d={path} fill={fill} stroke={fill === LIGHT.feature ? LIGHT.featureEdge : undefined} />
          <text x={24} y={9} fill={LIGHT.ink}>
            {text}
          </text>
        </g>
      ))}
    </g>
  );
}

/** A figure for a paper: on white, with a key, and with no hit singled out. */
export async function pictureFile(subject: Subject, fetchLetters: () => Promise<Letters>): Promise<Blob> {
  const width = subject.isRound ? FILE_WIDTH.circle : FILE_WIDTH.line;
  const height = heightOf({ ...subject, record: { ...subject.record, isCircle: subject.isRound } }, width);
  const scene = sceneAt(subject, width, undefined);
  const letters = hasRoomForLetters(subject, width) ? await fetchLetters() : undefined;
  const holder = document.createElement("div");
  render(
    <Picture {...subject} {...{ scene, letters, width, height }} chosen={undefined} palette={LIGHT}>
      <Key {...subject} scene={scene} top={height} />
    </Picture>,
    holder,
  );
  // These only widen what the pointer can hit.
  holder.querySelectorAll('[pointer-events="stroke"]').forEach((path) => path.remove());
  const text = new XMLSerializer().serializeToString(holder.firstChild ?? holder);
  render(null, holder);
  return new Blob([`<?xml version="1.0" encoding="UTF-8"?>\n${text}\n`], { type: "image/svg+xml" });
}
