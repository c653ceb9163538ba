import type { JSX, RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import { tables } from "../embedded.ts";
import type { Choice } from "../map/RecordMap.tsx";
import { type Track, featuresAt } from "../map/features.ts";
import { ACROSS_THE_ORIGIN } from "../notation.ts";
import type { Detail, Feature } from "../protocol.ts";
import type { RecordInfo, Results } from "../results.ts";
import { armNames, counted, labelOf, rangeInWords, shortened } from "../words.ts";
import { CopyButton } from "./CopyButton.tsx";
import { Stem } from "./Stem.tsx";
import type { Column } from "./columns.ts";

const SHOWN_LETTERS = 240;
const SHOWN_FEATURES = 4;

interface Props {
  readonly results: Results;
  readonly columns: readonly Column[];
  readonly record: RecordInfo;
  readonly track: Track;
  readonly choice: Choice | undefined;
  /** Whether the page scrolls to the stem, if that is out of sight. */
  readonly comesIntoView: boolean;
}

export function HitDetail(props: Props): JSX.Element {
  const { results, record, choice, comesIntoView } = props;
  const [shown, setShown] = useState<{ hit: number; detail: Detail }>();
  const top = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (choice) {
      void results.core.detail(choice.hit).then((detail) => setShown({ hit: choice.hit, detail }));
    }
  }, [choice]);
  useEffect(() => (comesIntoView ? top.current?.scrollIntoView({ block: "nearest" }) : undefined), [shown]);
  return (
    <section class="panel detail" aria-label="Chosen hit">
      {choice ? (
        shown && <Contents {...props} {...shown} top={top} />
      ) : (
        <p class="muted">
          {record.hits === 0 ? `${results.names.shown(record.number)} has no hit.` : "Choose a hit to see its stem."}
        </p>
      )}
    </section>
  );
}

function listOf(features: readonly Feature[]): string {
  const names = features.map(({ label, key }) => (label === key ? key : `${shortened(label, 40)} (${key})`));
  return names.length > SHOWN_FEATURES ? counted(names.length, "feature") : names.join(", ");
}

interface ContentsProps extends Props {
  readonly hit: number;
  readonly detail: Detail;
  /** The part from the heading to the stem. */
  readonly top: RefObject<HTMLDivElement | null>;
}

function Contents({ results, columns, track, hit, detail, top }: ContentsProps): JSX.Element {
  const [record, arms] = [results.recordOfHit(hit), results.arms(hit)];
  const measures = columns.filter(({ kind }) => kind === "measure");
  const { left_seq: left, spacer_seq: spacer = "", right_seq: right } = detail;
  const [leftName, rightName] = armNames(results.has("strand"));
  const [holding, overlapping] = featuresAt(track, record, arms[0], arms[3]);
  const sequences: [string, string | undefined][] = [
    [leftName, left],
    ["Spacer", spacer],
    [rightName, right],
    ["Whole hit", left && right && left + spacer + right],
    ...["structure", "left_flank", "right_flank", "tsd"].map((field): [string, string | undefined] => [
      labelOf(field),
      detail[field],
    ]),
  ];
  const crosses = record.isCircle && arms[3] > record.end;
  return (
    <>
      <div class="top" ref={top}>
        <h2>
          <bdi>{shortened(record.name, SHOWN_LETTERS)}</bdi>:{rangeInWords(record, arms[0], arms[3])}
          {crosses && <span class="muted">{ACROSS_THE_ORIGIN}</span>}
        </h2>
        <dl class="measures">
          {measures.map(({ title, text, unit }) => (
            <div>
              <dt>{title}</dt>
              <dd>
                {text(hit) || "none"}
                {text(hit) && unit}
              </dd>
            </div>
          ))}
        </dl>
        {holding.length + overlapping.length > 0 && (
          <p class="within">
            {holding.length > 0 && `It lies in ${listOf(holding)}. `}
            {overlapping.length > 0 && `It overlaps ${listOf(overlapping)}.`}
          </p>
        )}
        {results.isMinus(hit) && (
          <p class="muted">
            This hit is on the minus strand. Its sequences are the reverse complement of the record’s.
          </p>
        )}
        {left && right ? (
          <Stem record={record} arms={arms} detail={detail} />
        ) : (
          <p class="muted">
            The arms are {rangeInWords(record, arms[0], arms[1])} and {rangeInWords(record, arms[2], arms[3])}. This
            file has no sequences; TSV and JSON Lines do.
          </p>
        )}
      </div>
      <dl class="sequences">
        {sequences.map(
          ([title, letters]) =>
            letters && (
              <div key={title}>
                <dt>{title}</dt>
                <dd>
                  <code title={counted(letters.length, "letter")}>{shortened(letters, SHOWN_LETTERS)}</code>
                  <CopyButton text={letters} what={title.toLowerCase()} />
                </dd>
              </div>
            ),
        )}
      </dl>
      <details>
        <summary>All fields, with positions from 0 as in the files</summary>
        <dl class="fields">
          {Object.entries(detail).map(([field, text = ""]) => (
            <div key={field}>
              <dt title={tables.fields[field]}>{field}</dt>
              <dd>{shortened(text, SHOWN_LETTERS)}</dd>
            </div>
          ))}
        </dl>
      </details>
    </>
  );
}
