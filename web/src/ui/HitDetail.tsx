import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { tables } from "../embedded.ts";
import type { Detail } from "../protocol.ts";
import type { Results } from "../results.ts";
import { counted, labelOf, rangeInWords, shortened } from "../words.ts";
import { CopyButton } from "./CopyButton.tsx";
import { Stem } from "./Stem.tsx";
import type { Column } from "./columns.ts";

const SHOWN_LETTERS = 240;

interface Props {
  readonly results: Results;
  readonly columns: readonly Column[];
  readonly hit: number;
}

export function HitDetail({ results, columns, hit }: Props): JSX.Element {
  const [shown, setShown] = useState<{ hit: number; detail: Detail }>();
  useEffect(() => void results.core.detail(hit).then((detail) => setShown({ hit, detail })), [results, hit]);
  return (
    <section class="panel detail" aria-label="Chosen hit">
      {shown && <Contents results={results} columns={columns} {...shown} />}
    </section>
  );
}

function Contents({ results, columns, hit, detail }: Props & { readonly detail: Detail }): JSX.Element {
  const [record, arms] = [results.recordOfHit(hit), results.arms(hit)];
  const measures = columns.filter(({ kind }) => kind === "measure");
  const { left_seq: left, spacer_seq: spacer = "", right_seq: right } = detail;
  const sequences: [string, string | undefined][] = [
    ["Left arm", left],
    ["Spacer", spacer],
    ["Right arm", right],
    ["Whole hit", left && right && left + spacer + right],
    ...["structure", "left_flank", "right_flank", "tsd"].map((field): [string, string | undefined] => [
      labelOf(field),
      detail[field],
    ]),
  ];
  const crosses = record.isCircle && arms[3] > record.end;
  return (
    <>
      <h2>
        <bdi>{shortened(record.name, 60)}</bdi>:{rangeInWords(record, arms[0], arms[3])}
        {crosses && <span class="muted"> across the origin</span>}
      </h2>
      <dl class="measures">
        {measures.map(({ title, text }) => (
          <div>
            <dt>{title}</dt>
            <dd>
              {text(hit) || "none"}
              {title === "Energy" && text(hit) && " kcal/mol"}
            </dd>
          </div>
        ))}
      </dl>
      {left && right ? (
        <Stem record={record} arms={arms} detail={detail} />
      ) : (
        <p class="muted">
          The arms are {rangeInWords(record, arms[0], arms[1])} and {rangeInWords(record, arms[2], arms[3])}. This file
          has no sequences; TSV and JSON Lines do.
        </p>
      )}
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
