import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";

import type { RecordInfo, Results } from "../results.ts";
import { save } from "../ui/save.ts";
import { useWidth } from "../ui/useWidth.ts";
import { rangeInWords } from "../words.ts";
import { ringOf } from "./Circle.tsx";
import type { Letters } from "./Line.tsx";
import { Picture, type PictureProps, pictureFile } from "./Picture.tsx";
import { MARGIN } from "./drawing.tsx";
import { usePalette } from "./palette.ts";
import { type View, sceneOf } from "./scene.ts";
import { useZoom } from "./useZoom.ts";

const LINE_HEIGHT = 230;
const CIRCLE_HEIGHT = 400;
const ZOOM_STEP = 3;
const LEAST_LETTER_PIXELS = 8;

export interface Choice {
  readonly hit: number;
  readonly by: "page" | "map" | "table";
}

interface Props {
  readonly results: Results;
  readonly record: RecordInfo;
  /** A hit of this record. */
  readonly choice: Choice | undefined;
  readonly onChoice: (choice: Choice) => void;
  readonly children: ComponentChildren;
}

export function RecordMap({ results, record, choice, onChoice, children }: Props): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const width = useWidth(frame);
  const height = record.isCircle ? Math.min(CIRCLE_HEIGHT, width) : LINE_HEIGHT;
  const { view, isWhole, show } = useZoom(frame, record, width, height);
  const isRound = record.isCircle && isWhole;
  const pixels = Math.max(1, isRound ? 2 * Math.PI * ringOf(width, height).radius : width - 2 * MARGIN);
  const chosen = choice?.hit;
  const scene = useMemo(
    () => sceneOf(results, record, view, pixels, record.isCircle && !isRound, chosen),
    [record, view.from, view.to, pixels, isRound, chosen],
  );
  const span = view.to - view.from;
  const letters = useLetters(results, record, isRound || pixels / span < LEAST_LETTER_PIXELS ? undefined : view);
  const picture: PictureProps = { record, scene, chosen, width, height, palette: usePalette(), view, isRound, letters };

  const around = (centre: number, length: number): void => show({ from: centre - length / 2, to: centre + length / 2 });
  const showChosen = (least = 0): void => {
    if (chosen !== undefined) {
      const [start, , , end] = results.arms(chosen);
      around((start + end) / 2, Math.max(least, 1.25 * (end - start)));
    }
  };
  // A hit that is chosen in the table comes into view, as an arc of its own.
  useLayoutEffect(() => {
    const isDrawn = scene.arcs.some(({ hit, arms }) => hit === chosen && arms[0] >= view.from && arms[3] <= view.to);
    if (choice?.by === "table" && (scene.density || !(isDrawn || isRound))) {
      showChosen(scene.density ? 0 : span);
    }
  }, [choice]);

  const zoomBy = (factor: number): void => {
    const arms = isWhole && chosen !== undefined && choice?.by !== "page" ? results.arms(chosen) : undefined;
    around(arms ? (arms[0] + arms[3]) / 2 : view.from + span / 2, span / factor);
  };
  const showAll = (): void => show({ from: record.start, to: record.end });
  const onKeyDown = (event: KeyboardEvent): void => {
    const keys: Partial<Record<string, () => void>> = {
      "+": () => zoomBy(ZOOM_STEP),
      "=": () => zoomBy(ZOOM_STEP),
      "-": () => zoomBy(1 / ZOOM_STEP),
      ArrowLeft: () => around(view.from + span / 4, span),
      ArrowRight: () => around(view.to - span / 4, span),
      Home: showAll,
      "0": showAll,
    };
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : keys[event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  };
  const onClick = ({ target }: MouseEvent): void => {
    const hit = target instanceof Element ? target.closest("[data-hit]")?.getAttribute("data-hit") : undefined;
    if (hit) {
      onChoice({ hit: Number(hit), by: "map" });
    }
  };

  return (
    <section class="panel map" aria-label="Map">
      <div class="row">
        {children}
        <div class="row joined">
          <button aria-label="Zoom out" onClick={() => zoomBy(1 / ZOOM_STEP)}>
            −
          </button>
          <PlaceField record={record} view={view} onView={show} />
          <button aria-label="Zoom in" onClick={() => zoomBy(ZOOM_STEP)}>
            +
          </button>
        </div>
        <button onClick={showAll}>Show all</button>
        <button disabled={chosen === undefined} onClick={() => showChosen()}>
          Zoom to hit
        </button>
        <button class="last" onClick={() => save(pictureFile(picture), results.sourceName, "svg")}>
          Download SVG
        </button>
      </div>
      <div
        class={isWhole ? "frame" : "frame zoomed"}
        ref={frame}
        role="application"
        tabIndex={0}
        aria-label="Zoom and pan"
        aria-describedby="map-help"
        onKeyDown={onKeyDown}
        onClick={onClick}
      >
        {width > 0 && <Picture {...picture} />}
      </div>
      <p class="legend muted">
        <span class="key left">left arm</span>
        <span class="key right">right arm</span>
        <span id="map-help">Scroll, pinch or press + and − to zoom. Drag or press ← and → to pan.</span>
      </p>
    </section>
  );
}

/** Shows the place in view, and goes to one that is typed. */
function PlaceField({
  record,
  view,
  onView,
}: {
  record: RecordInfo;
  view: View;
  onView: (view: View) => void;
}): JSX.Element {
  const [typed, setTyped] = useState<string>();
  const go = (field: HTMLInputElement): void => {
    const [, first, last] = /(?:^|:)(\d+)(?:(?:-|–|\.\.)(\d+))?$/.exec(field.value.replace(/[,\s]/g, "")) ?? [];
    const [from, to] = [Number(first) - 1, Number(last ?? first)];
    const isSound = from < record.end && (to > from || record.isCircle);
    field.setCustomValidity(isSound ? "" : `Type a place within ${rangeInWords(record, record.start, record.end)}.`);
    if (field.reportValidity()) {
      onView({ from, to: to > from ? to : to + record.end });
      setTyped(undefined);
    }
  };
  return (
    <input
      class="place"
      type="text"
      aria-label="Bases in view"
      autocomplete="off"
      value={typed ?? rangeInWords(record, Math.round(view.from), Math.round(view.to))}
      onInput={({ currentTarget }) => {
        currentTarget.setCustomValidity("");
        setTyped(currentTarget.value);
      }}
      onKeyDown={(event) => event.key === "Enter" && go(event.currentTarget)}
      onBlur={() => setTyped(undefined)}
    />
  );
}

/** The bases in view and a little beyond, once the worker has sent them. */
function useLetters(results: Results, record: RecordInfo, view: View | undefined): Letters | undefined {
  const BEYOND = 2;
  const [fetched, setFetched] = useState<Letters & { record: RecordInfo }>();
  const start = view && Math.max(record.isCircle ? -Infinity : record.start, Math.floor(view.from) - BEYOND);
  const end = view && Math.ceil(view.to) + BEYOND;
  useEffect(() => {
    if (start !== undefined && end !== undefined) {
      const turn = start < 0 ? Math.ceil(-start / record.end) * record.end : 0;
      void results.core
        .letters(record.number, start + turn, end + turn)
        .then((text) => setFetched({ record, start, text }));
    }
  }, [record, start, end]);
  return view && fetched?.record === record ? fetched : undefined;
}
