import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";

import { type Choice, RecordMap } from "../map/RecordMap.tsx";
import type { Failure } from "../protocol.ts";
import type { Results } from "../results.ts";
import { type Settings, commandOf } from "../settings.ts";
import { counted, shortened } from "../words.ts";
import { HitDetail } from "./HitDetail.tsx";
import { HitTable } from "./Table.tsx";
import { Hints, Refusal, Warnings } from "./Messages.tsx";
import { columnsOf, leastWidth } from "./columns.ts";
import { save } from "./save.ts";

const FORMATS = ["BED", "TSV", "GFF3"];

/** The chosen hit stands beside the table if that then shows all its columns, with this much around them. */
const TABLE_FRAME = 48;

/** A menu of more records than this would be slow to open. The arrows and the table reach the rest. */
const MENU_RECORDS = 500;

interface Props {
  readonly results: Results;
  readonly settings: Settings;
  readonly onSettings: (settings: Settings) => void;
}

export function ResultsView({ results, settings, onSettings }: Props): JSX.Element {
  const [record, setRecord] = useState(results.recordOf[0] ?? 0);
  // The first hit is drawn at once, but the map stays whole until the user chooses.
  const [choice, setChoice] = useState<Choice | undefined>(results.count > 0 ? { hit: 0, by: "page" } : undefined);
  const choose = (chosen: Choice): void => {
    setChoice(chosen);
    setRecord(results.recordOf[chosen.hit] ?? 0);
  };
  const showRecord = (number: number): void => {
    const hit = results.recordOf.indexOf(number);
    setChoice(hit < 0 ? undefined : { hit, by: "page" });
    setRecord(number);
  };
  const columns = useMemo(() => columnsOf(results), [results]);
  const info = useMemo(() => results.record(record), [results, record]);
  return (
    <>
      <Warnings results={results} />
      {results.count === 0 && <Hints results={results} settings={settings} onSettings={onSettings} />}
      {results.recordCount > 0 && (
        <RecordMap results={results} record={info} choice={choice} onChoice={choose}>
          {results.recordCount > 1 && <RecordMenu results={results} record={record} onRecord={showRecord} />}
        </RecordMap>
      )}
      <div class="hits">
        <section
          class="panel"
          aria-labelledby="hits-heading"
          style={{ flexBasis: `${leastWidth(columns) + TABLE_FRAME}px` }}
        >
          <div class="row spread">
            <h2 id="hits-heading">Hits</h2>
            {results.search && <Downloads results={results} settings={settings} />}
          </div>
          {results.count > 0 && (
            <HitTable
              results={results}
              columns={columns}
              chosen={choice?.hit}
              onChoice={(hit) => choose({ hit, by: "table" })}
            />
          )}
        </section>
        {choice && <HitDetail results={results} columns={columns} hit={choice.hit} />}
      </div>
    </>
  );
}

function Downloads({ results, settings }: Omit<Props, "onSettings">): JSX.Element {
  const [pending, setPending] = useState(0);
  const [refusal, setRefusal] = useState<{ failure: Failure; command: string }>();
  const download = async (format: string): Promise<void> => {
    setPending((count) => count + 1);
    setRefusal(undefined);
    const outcome = await results.core.write(format);
    setPending((count) => count - 1);
    if ("value" in outcome) {
      save(outcome.value, results.sourceName, format);
    } else {
      setRefusal({ ...outcome, command: commandOf(settings, results.sourceName, ["format", format]) });
    }
  };
  return (
    <>
      <div class="row">
        {pending > 0 && <progress aria-label="Writing the file" />}
        {FORMATS.map((format) => (
          <button onClick={() => void download(format.toLowerCase())}>Download {format}</button>
        ))}
      </div>
      {refusal && <Refusal {...refusal} />}
    </>
  );
}

interface MenuProps {
  readonly results: Results;
  readonly record: number;
  readonly onRecord: (record: number) => void;
}

function RecordMenu({ results, record, onRecord }: MenuProps): JSX.Element {
  const first = Math.max(0, Math.min(record - MENU_RECORDS / 2, results.recordCount - MENU_RECORDS));
  const listed = Array.from({ length: Math.min(MENU_RECORDS, results.recordCount) }, (_, index) => first + index);
  const step = (by: number): void => onRecord((record + by + results.recordCount) % results.recordCount);
  return (
    <div class="row joined records">
      <button aria-label="Previous record" onClick={() => step(-1)}>
        ‹
      </button>
      <select aria-label="Record" value={record} onChange={(event) => onRecord(Number(event.currentTarget.value))}>
        {listed.map((number) => {
          const { name, hits } = results.record(number);
          return (
            <option key={number} value={number}>
              {shortened(name, 60)} ({counted(hits, "hit")})
            </option>
          );
        })}
      </select>
      <button aria-label="Next record" onClick={() => step(1)}>
        ›
      </button>
    </div>
  );
}
