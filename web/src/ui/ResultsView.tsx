/** Lays out one run's results, and keeps the tables, the map and the stem on the same record and hit. */

import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";

import { jobOf } from "../jobs.ts";
import { type Choice, RecordMap } from "../map/RecordMap.tsx";
import { useTrack } from "../map/features.ts";
import type { Place } from "../map/place.ts";
import { type View, hitsInView } from "../map/scene.ts";
import type { Results } from "../results.ts";
import { NO_PRESET, type Settings } from "../settings.ts";
import { counted, grouped } from "../words.ts";
import { Answer } from "./Answer.tsx";
import { Downloads } from "./Downloads.tsx";
import { HitDetail } from "./HitDetail.tsx";
import { Hints, Warnings } from "./Messages.tsx";
import { Table } from "./Table.tsx";
import { type Column, hitColumnsOf, leastWidth, recordColumnsOf, worstFirst } from "./columns.ts";

/** The chosen hit stands beside a table if that then shows all its columns, with this much around them. */
const TABLE_FRAME = 36;

interface Props {
  readonly results: Results;
  readonly settings: Settings;
  readonly onSettings: (settings: Settings) => void;
}

function all(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let number = 0; number < count; number++) {
    numbers[number] = number;
  }
  return numbers;
}

/** The records whose names have this text in them, and their hits. */
function filtered(results: Results, text: string): { records: Uint32Array; hits: Uint32Array } {
  if (!text) {
    return { records: all(results.recordCount), hits: all(results.count) };
  }
  const [records, isListed] = [results.names.matching(text), new Uint8Array(results.recordCount)];
  records.forEach((record) => (isListed[record] = 1));
  return { records, hits: all(results.count).filter((hit) => isListed[results.recordOf[hit] ?? 0]) };
}

export function ResultsView({ results, settings, onSettings }: Props): JSX.Element {
  const { isForOligos = false, worst } = jobOf(results.search ? settings.preset : NO_PRESET);
  // A hit is drawn at once, but the map stays whole until the user chooses.
  const [{ record, choice, goal }, setShown] = useState<{ record: number; choice?: Choice; goal?: Place }>(() => {
    const hit = (worst && results.extremeHit(worst.field, worst.sign)) ?? (results.count > 0 ? 0 : undefined);
    return hit === undefined ? { record: 0 } : { record: results.recordOf[hit] ?? 0, choice: { hit, by: "page" } };
  });
  const choose = (chosen: Choice | undefined): void =>
    setShown((now) => ({ record: chosen ? (results.recordOf[chosen.hit] ?? 0) : now.record, choice: chosen }));
  const showRecord = (number: number): void => {
    const hit = results.recordOf.indexOf(number);
    setShown({ record: number, choice: hit < 0 ? undefined : { hit, by: "record" } });
  };
  const goTo = (place: Place): void => {
    const [hit] = place.record === record ? [] : hitsInView(results, results.record(place.record), place.view);
    const other: Choice | undefined = hit === undefined ? undefined : { hit, by: "record" };
    setShown({ record: place.record, choice: place.record === record ? choice : other, goal: place });
  };
  useEffect(() => {
    const clear = ({ key, target }: KeyboardEvent): void => {
      if (key === "Escape" && !(target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement)) {
        choose(undefined);
      }
    };
    addEventListener("keydown", clear);
    return () => removeEventListener("keydown", clear);
  }, []);

  const [search, setSearch] = useState("");
  const listed = useMemo(() => filtered(results, search.trim()), [search.trim()]);
  const hitColumns = useMemo(() => hitColumnsOf(results), []);
  const recordColumns = useMemo(() => recordColumnsOf(results), []);
  const info = useMemo(() => results.record(record), [record]);
  const track = useTrack(results, info);
  const zoomedView = useRef<View | undefined>(undefined);
  // Once the map has moved away from the chosen hit, the table's keys start from the hits in view.
  const resumeAt = (): number | undefined => {
    const hits = zoomedView.current ? hitsInView(results, info, zoomedView.current) : [];
    return choice && hits.includes(choice.hit) ? undefined : hits[0];
  };

  const basis = (columns: readonly Column[]): { flexBasis: string } => ({
    flexBasis: `${leastWidth(columns) + TABLE_FRAME}px`,
  });
  const recordsPanel = results.recordCount > 1 && (
    <section class="panel" aria-labelledby="records-heading" style={basis(recordColumns)}>
      <div class="row spread">
        <h2 id="records-heading">Records</h2>
        <label class="find">
          Find a record
          <input
            type="search"
            autocomplete="off"
            spellcheck={false}
            value={search}
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
        </label>
      </div>
      {listed.records.length > 0 && (
        <Table
          kind="record"
          items={listed.records}
          columns={recordColumns}
          firstSorting={worstFirst(recordColumns, worst)}
          chosen={record}
          occasion={choice?.by === "page" ? undefined : (choice ?? record)}
          onChoice={showRecord}
        />
      )}
      <p class="muted" aria-live="polite">
        {search.trim() && `${grouped(listed.records.length)} of ${counted(results.recordCount, "record")} match.`}
      </p>
    </section>
  );
  const hitsPanel = results.count > 0 && (
    <section class="panel" aria-labelledby="hits-heading" style={basis(hitColumns)}>
      <h2 id="hits-heading">
        Hits {search.trim() && <span class="muted">{grouped(listed.hits.length)} in the records that match</span>}
      </h2>
      {listed.hits.length > 0 && (
        <Table
          kind="hit"
          items={listed.hits}
          columns={hitColumns}
          firstSorting={worstFirst(hitColumns, worst)}
          chosen={choice?.hit}
          occasion={choice}
          leads={choice?.by === "record"}
          resumeAt={resumeAt}
          onChoice={(hit) => choose({ hit, by: "table" })}
        />
      )}
    </section>
  );
  // Among oligos a record has one hairpin, so its drawing stands beside the records.
  const isBesideRecords = isForOligos && results.recordCount > 1;
  const detail = results.count > 0 && (
    <HitDetail
      {...{ results, track, choice, record: info, columns: hitColumns }}
      comesIntoView={choice?.by === "table" || (choice?.by === "record" && isBesideRecords)}
    />
  );
  return (
    <>
      {results.search && results.recordCount > 0 && (
        <section class="panel answer" aria-label="Answer">
          <Answer results={results} preset={settings.preset} onHit={(hit) => choose({ hit, by: "table" })} />
          <Downloads results={results} settings={settings} />
        </section>
      )}
      <Warnings results={results} />
      {results.count === 0 && settings.preset !== "primer" && <Hints {...{ results, settings, onSettings }} />}
      {recordsPanel && (
        <div class="pair">
          {recordsPanel}
          {isBesideRecords && detail}
        </div>
      )}
      {results.recordCount > 0 && (
        <RecordMap {...{ results, track, choice, goal, zoomedView }} record={info} onChoice={choose} onGoal={goTo} />
      )}
      {hitsPanel && (
        <div class="pair">
          {hitsPanel}
          {!isBesideRecords && detail}
        </div>
      )}
    </>
  );
}
