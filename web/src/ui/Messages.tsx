/** What the page says before, during and in place of a result. */

import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { tables } from "../embedded.ts";
import { type Advice, hintsFor } from "../hints.ts";
import { jobOf } from "../jobs.ts";
import type { Failure } from "../protocol.ts";
import type { Results } from "../results.ts";
import { type Settings, withJob } from "../settings.ts";
import { counted, failureInWords, grouped, lengthInWords, messageInWords, sentence } from "../words.ts";
import { Command } from "./Command.tsx";

export function Welcome(): JSX.Element {
  const { bases, bytes, hits } = tables.limits;
  return (
    <div class="panel welcome">
      <svg viewBox="0 0 320 124" role="img" aria-label="An arc joins the two arms of an inverted repeat">
        <path class="arc" d="M40 88A120 80 0 0 1 280 88H210A50 33 0 0 0 110 88Z" />
        <path class="axis" d="M0 95H320" />
        <path class="left" d="M40 89H103L110 95L103 101H40Z" />
        <path class="right" d="M280 89H217L210 95L217 101H280Z" />
        <text x="75" y="120">
          GATCCAG
        </text>
        <text x="245" y="120">
          CTGGATC
        </text>
      </svg>
      <h2>Paste a sequence, drop a file or try an example</h2>
      <p>
        The search starts at once. The page reads FASTA, FASTQ, GenBank, EMBL, SnapGene, 2bit, BAM, and tables of oligos
        as text or Excel files. Files may be gzipped. To explore a run of the command, drop its TSV, JSON Lines or
        BEDPE.
      </p>
      <p class="muted">
        It takes up to {bases / 1e6} million bases in a file of up to {bytes / 1e6} MB, and shows up to {grouped(hits)}{" "}
        hits.
      </p>
    </div>
  );
}

export function Progress({ share }: { readonly share: number | undefined }): JSX.Element {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setSeconds((before) => before + 1), 1000);
    return () => clearInterval(timer);
  }, []);
  // What is left after the input's end cannot be told in advance.
  const isKnown = share !== undefined && share < 1;
  return (
    <>
      {isKnown ? <progress key="known" aria-label="Progress" value={share} /> : <progress aria-label="Progress" />}
      <span class="muted seconds">{seconds > 0 && `${seconds} s`}</span>
    </>
  );
}

export function Totals({ results }: { readonly results: Results }): JSX.Element {
  const { search, count, recordCount } = results;
  const hits = <strong>{count === 0 ? "No hits" : counted(count, "hit")}</strong>;
  if (!search) {
    return (
      <>
        {hits} in {counted(recordCount, "record")}, from a run of the command
      </>
    );
  }
  const [mean, deviation] = search.chance?.map((number) => number.toFixed(1)) ?? [];
  return (
    <>
      {hits} in {counted(search.records, "record")} of {counted(search.bases, "base")}
      {search.records > 1 && " in all"}
      {mean && `; shuffled copies have ${mean} ± ${deviation ?? 0}`}
    </>
  );
}

interface RefusalProps {
  readonly failure: Failure;
  readonly command: readonly string[];
  readonly children?: ComponentChildren;
}

export function Refusal({ failure, command, children }: RefusalProps): JSX.Element {
  const { title, text, suggestsCommand } = failureInWords(failure);
  return (
    <div class="panel refusal" role="alert">
      <h2>{title}</h2>
      <p>{text.split("`").map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part))}</p>
      {suggestsCommand && <Command parts={command} />}
      {children}
    </div>
  );
}

export function Warnings({ results }: { readonly results: Results }): JSX.Element | null {
  const { search, count, hasLengths } = results;
  const lengths = hasLengths ? "" : " It has no record lengths, so a map shows only the stretch that has hits.";
  const ofOutput = `This file is output of the command, so the job and the limits do not apply.${lengths}`;
  const notes = search?.notes.map(messageInWords) ?? (count > 0 ? [ofOutput] : []);
  const warnings = search?.warnings.map(messageInWords) ?? [];
  return warnings.length + notes.length === 0 ? null : (
    <ul class="warnings" aria-label="Warnings and notes">
      {warnings.map((text) => (
        <li class="notice">
          <strong>Warning:</strong> {text}.
        </li>
      ))}
      {notes.map((text) => (
        <li class="note">{sentence(text)}</li>
      ))}
    </ul>
  );
}

interface HintsProps {
  readonly results: Results;
  readonly settings: Settings;
  readonly onSettings: (settings: Settings) => void;
}

export function Hints({ results, settings, onSettings }: HintsProps): JSX.Element | null {
  const [advice, setAdvice] = useState<Advice>();
  useEffect(() => void hintsFor(results, settings).then(setAdvice), [results]);
  if (advice?.areTried && advice.hints.length === 0) {
    return <p class="note">The page has tried loosening each limit, and none of that helps.</p>;
  }
  return !advice?.hints.length ? null : (
    <section class="panel" aria-labelledby="hints-heading">
      <h2 id="hints-heading">Loosen a limit</h2>
      <p class="muted">
        {advice.areTried ? "Each of these gives hits here." : "These are the likeliest to help."} Under looser limits,
        more of the hits arise by chance.
      </p>
      <div class="row">
        {advice.hints.map((hint) => (
          <button onClick={() => onSettings(hint.settings)}>{hint.text}</button>
        ))}
      </div>
    </section>
  );
}

/** Says that the job is meant for shorter records than the input has. */
export function Misfit({ settings, onSettings }: Omit<HintsProps, "results">): JSX.Element | null {
  const { suits } = jobOf(settings.preset);
  return !suits ? null : (
    <div class="notice row spread">
      <p>
        This job is meant for {suits.what}, and the input has a record of over {lengthInWords(suits.longestRecord)}.
      </p>
      <button onClick={() => onSettings(withJob(settings, suits.otherwise))}>
        Find “{jobOf(suits.otherwise).title}”
      </button>
    </div>
  );
}
