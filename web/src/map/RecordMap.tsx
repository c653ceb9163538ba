import type { JSX, RefObject } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";

import type { Arms, RecordInfo, Results } from "../results.ts";
import { save } from "../ui/save.ts";
import { useWidth } from "../ui/useWidth.ts";
import { armNames, rangeInWords } from "../words.ts";
import type { Letters } from "./Line.tsx";
import { Picture, type Subject, hasRoomForLetters, heightOf, pictureFile, sceneAt } from "./Picture.tsx";
import { type Track, isPart } from "./features.ts";
import { usePalette } from "./palette.ts";
import { type Place, findPlace } from "./place.ts";
import { type View, hitsInView } from "./scene.ts";
import { useZoom } from "./useZoom.ts";

const ZOOM_STEP = 3;

export interface Choice {
  readonly hit: number;
  /** `record` is the first hit of a record that the user has picked. */
  readonly by: "page" | "map" | "table" | "record";
}

interface Props {
  readonly results: Results;
  readonly record: RecordInfo;
  readonly track: Track;
  /** A hit of this record. */
  readonly choice: Choice | undefined;
  readonly onChoice: (choice: Choice | undefined) => void;
  /** The last place that was typed, which may have changed the record. */
  readonly goal: Place | undefined;
  readonly onGoal: (place: Place) => void;
  /** Kept up to date with the stretch in view, while that is not the whole record. */
  readonly zoomedView: RefObject<View | undefined>;
}

export function RecordMap({ results, record, track, choice, onChoice, goal, onGoal, zoomedView }: Props): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const width = useWidth(frame);
  const { view, isWhole, show } = useZoom(frame, record, width);
  zoomedView.current = isWhole ? undefined : view;
  const subject: Subject = { results, record, track, view, isRound: record.isCircle && isWhole };
  const chosen = choice?.hit;
  const scene = useMemo(() => sceneAt(subject, width, chosen), [record, view.from, view.to, width, chosen]);
  const letters = useLetters(subject, hasRoomForLetters(subject, width));
  const [palette, span] = [usePalette(), view.to - view.from];
  const [refusal, setRefusal] = useState("");
  useEffect(() => setRefusal(""), [record, view.from, view.to]);

  const around = (centre: number, length: number): void => show({ from: centre - length / 2, to: centre + length / 2 });
  const showStretch = (start: number, end: number, least = 0): void =>
    around((start + end) / 2, Math.max(least, 1.25 * (end - start)));
  // In the command's output, a record's hits may all come from one small region of it.
  useLayoutEffect(() => {
    const hits = results.search || record.isCircle ? [] : hitsInView(results, record, { from: 0, to: Infinity });
    const [starts, ends] = [results.column("left_start"), results.column("right_end")];
    const first = hits.reduce((least, hit) => Math.min(least, starts[hit] ?? 0), Infinity);
    const last = hits.reduce((most, hit) => Math.max(most, ends[hit] ?? 0), 0);
    if (width > 0 && hits.length > 0 && 2 * (last - first) < record.end - record.start) {
      showStretch(first, last);
    }
  }, [record, width > 0]);
  useLayoutEffect(() => goal && show(goal.view), [goal]);

  const arms = chosen === undefined ? undefined : results.arms(chosen);
  // A hit that is chosen in the table comes into view, as an arc of its own.
  useLayoutEffect(() => {
    const drawn = scene.strands.flatMap(({ arcs }) => arcs).filter(({ hit }) => hit === chosen);
    const isDrawn = drawn.some((arc) => arc.arms[0] >= view.from && arc.arms[3] <= view.to);
    if (arms && choice?.by === "table" && (scene.bins || !(isDrawn || subject.isRound))) {
      showStretch(arms[0], arms[3], scene.bins ? 0 : span);
    }
  }, [choice]);

  const zoomBy = (factor: number): void => {
    const aimed = isWhole && choice?.by === "page" ? undefined : arms;
    const centre = aimed && isWhole ? (aimed[0] + aimed[3]) / 2 : view.from + span / 2;
    const turn = aimed && record.isCircle && centre < aimed[0] ? record.end : 0;
    around(aimed && factor > 1 ? outOfSpacer(aimed, centre + turn, span, span / factor) : centre, span / factor);
  };
  const showAll = (): void => show({ from: record.start, to: record.end });
  const stepBy = (step: 1 | -1): void => {
    const hits = hitsInView(results, record, view);
    const index = chosen === undefined ? -1 : hits.indexOf(chosen);
    const hit = index < 0 ? hits.at(Math.min(0, step)) : (hits[index + step] ?? chosen);
    if (hit !== undefined) {
      onChoice({ hit, by: "map" });
    }
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const keys: Partial<Record<string, () => void>> = {
      "+": () => zoomBy(ZOOM_STEP),
      "=": () => zoomBy(ZOOM_STEP),
      "-": () => zoomBy(1 / ZOOM_STEP),
      ArrowLeft: () => around(view.from + span / 4, span),
      ArrowRight: () => around(view.to - span / 4, span),
      ArrowDown: () => stepBy(1),
      ArrowUp: () => stepBy(-1),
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
  const goTo = (typed: string): boolean => {
    const place = findPlace(typed, results, record);
    setRefusal(typeof place === "string" ? place : "");
    if (typeof place !== "string") {
      onGoal(place);
    }
    return typeof place !== "string";
  };
  const download = async (): Promise<void> =>
    save(await pictureFile(subject, () => fetchLetters(subject)), results.sourceName, "svg");

  const names = armNames(results.has("strand"));
  const showArm = (index: number): void => {
    if (arms && chosen !== undefined) {
      const isLeft = (index === 0) !== results.isMinus(chosen);
      showStretch(isLeft ? arms[0] : arms[2], isLeft ? arms[1] : arms[3]);
    }
  };
  return (
    <section class="panel map" aria-label="Map">
      <div class="row">
        <div class="row joined">
          <button aria-label="Zoom out" onClick={() => zoomBy(1 / ZOOM_STEP)}>
            −
          </button>
          <PlaceField record={record} view={view} isRefused={refusal !== ""} onPlace={goTo} />
          <button aria-label="Zoom in" onClick={() => zoomBy(ZOOM_STEP)}>
            +
          </button>
        </div>
        <button onClick={showAll}>Show all</button>
        <div class="row joined targets">
          <button disabled={!arms} onClick={() => arms && showStretch(arms[0], arms[3])}>
            Zoom to hit
          </button>
          {names.map((name, index) => (
            <button disabled={!arms} aria-label={`Zoom to ${name.toLowerCase()}`} onClick={() => showArm(index)}>
              {name}
            </button>
          ))}
        </div>
        <button class="last" onClick={() => void download()}>
          Download SVG
        </button>
      </div>
      {refusal && (
        <p id="place-refusal" class="flaw" role="alert">
          {refusal}
        </p>
      )}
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
        {width > 0 && (
          <Picture {...subject} {...{ scene, chosen, letters, palette, width }} height={heightOf(subject, width)} />
        )}
      </div>
      <p class="legend muted">
        <span class="key left">{names[0]}</span>
        <span class="key right">{names[1]}</span>
        {track.boxes.some((box) => !isPart(box)) && <span class="key feature">Feature</span>}
        <span id="map-help">
          <span class="for-keys">
            Scroll or press + and − to zoom. Drag or press ← and → to pan. ↑ and ↓ choose a hit.
          </span>
          <span class="for-touch">Pinch to zoom, and swipe sideways to pan.</span>
        </span>
      </p>
    </section>
  );
}

/** The centre for a closer view. If that would lose the arms of a hit and keep only its spacer, it is the nearer arm's. */
function outOfSpacer([start, leftEnd, rightStart, end]: Arms, centre: number, before: number, after: number): number {
  const [toLeft, toRight] = [centre - leftEnd, rightStart - centre];
  const gap = Math.min(toLeft, toRight);
  if (gap < after / 4 || gap > before / 2) {
    return centre;
  }
  return toLeft <= toRight + (end - start) / 10 ? (start + leftEnd) / 2 : (rightStart + end) / 2;
}

interface PlaceProps {
  readonly record: RecordInfo;
  readonly view: View;
  readonly isRefused: boolean;
  /** Returns whether there is such a place. */
  readonly onPlace: (typed: string) => boolean;
}

/** Shows the place in view, and goes to one that is typed. */
function PlaceField({ record, view, isRefused, onPlace }: PlaceProps): JSX.Element {
  const [typed, setTyped] = useState<string>();
  return (
    <input
      class="place"
      type="text"
      aria-label="Bases in view"
      aria-invalid={isRefused}
      aria-describedby={isRefused ? "place-refusal" : undefined}
      autocomplete="off"
      value={typed ?? rangeInWords(record, Math.round(view.from), Math.round(view.to))}
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      onKeyDown={({ key, currentTarget }) => key === "Enter" && onPlace(currentTarget.value) && setTyped(undefined)}
      onBlur={() => setTyped(undefined)}
    />
  );
}

/** The bases in view and a little beyond. */
async function fetchLetters({ results, record, view }: Subject): Promise<Letters> {
  const BEYOND = 2;
  const start = Math.max(record.isCircle ? -Infinity : record.start, Math.floor(view.from) - BEYOND);
  const turn = start < 0 ? Math.ceil(-start / record.end) * record.end : 0;
  return { start, text: await results.core.letters(record.number, start + turn, Math.ceil(view.to) + BEYOND + turn) };
}

function useLetters(subject: Subject, areWanted: boolean): Letters | undefined {
  const { record, view } = subject;
  const [fetched, setFetched] = useState<Letters & { record: RecordInfo }>();
  useEffect(() => {
    if (areWanted) {
      void fetchLetters(subject).then((letters) => setFetched({ record, ...letters }));
    }
  }, [record, areWanted, Math.floor(view.from), Math.ceil(view.to)]);
  return areWanted && fetched?.record === record ? fetched : undefined;
}
