/** Each job's answer to the question that its user came with. */

import type { ComponentChildren, JSX } from "preact";

import { jobOf } from "../jobs.ts";
import type { Results } from "../results.ts";
import { counted, decimal, grouped, rangeInWords } from "../words.ts";
import { HIGHEST_GOOD_TM, PLASTOME_PARTS, recordLabel } from "./columns.ts";

interface Props {
  readonly results: Results;
  readonly preset: string;
  readonly onHit: (hit: number) => void;
}

const PART_NAMES = {
  lsc: "large single copy",
  irb: "inverted repeat B",
  ssc: "small single copy",
  ira: "inverted repeat A",
} as const;

/** Such as "3 of 5 reads fold back" or "The read does not fold back". */
function share(count: number, total: number, noun: string, verbs: readonly [string, string, string]): string {
  const [one, several, negated] = verbs;
  if (total === 1) {
    return `The ${noun} ${count === 1 ? one : negated}`;
  }
  const percent = Number(((100 * count) / total).toPrecision(2));
  const part = count === 0 ? "None of the" : `${grouped(count)} of`;
  const inPercent = count > 0 && count < total && (noun === "read" || total >= 20);
  return `${part} ${counted(total, noun)}${inPercent ? ` (${Math.min(99, percent)}%)` : ""} ${count > 1 ? several : one}`;
}

const has = (what: string): [string, string, string] => [
  `has ${what}`,
  `have ${what}`,
  `has no ${what.replace(/^an? /, "")}`,
];

export function Answer(props: Props): JSX.Element {
  const { results, preset } = props;
  const { recordsWithHits = 0, parameters = {} } = results.search ?? {};
  const total = results.recordCount;
  if (preset === "primer" && results.has("tm")) {
    return <PrimerAnswer {...props} />;
  } else if (preset === "oligo" && results.has("energy")) {
    const stable = new Set(results.recordOf.filter((_, hit) => (results.column("energy")[hit] ?? 0) < 0)).size;
    return (
      <Sentences lead={share(stable, total, "oligo", has("a hairpin with a free energy below 0"))}>
        <Extreme
          {...props}
          field="energy"
          sign={-1}
          text={(value) => `The most stable has ${decimal(value, 2)} kcal/mol`}
        />
      </Sentences>
    );
  } else if (preset === "plastid") {
    return <PlastomeAnswer {...props} lead={share(recordsWithHits, total, "genome", has("a large inverted repeat"))} />;
  }
  const longest = (
    <Extreme {...props} field="arm" sign={1} text={(arm) => `The longest arm has ${counted(arm, "base")}`} />
  );
  if (preset === "foldback") {
    const lead = share(recordsWithHits, total, "read", ["folds back", "fold back", "does not fold back"]);
    return <Sentences lead={lead}>{longest}</Sentences>;
  } else if (preset === "terminal") {
    return (
      <Sentences lead={share(recordsWithHits, total, "record", has("a terminal inverted repeat"))}>{longest}</Sentences>
    );
  }
  const noun = jobOf(preset).noun ?? (parameters.revcomp ? "inverted repeat" : "mirror repeat");
  const found = results.count === 0 ? counted(0, noun).replace("0", "No") : counted(results.count, noun);
  const where = total > 1 && results.count > 0 ? `, in ${grouped(recordsWithHits)} of ${counted(total, "record")}` : "";
  const onMinus = results.column("strand").filter((strand) => strand < 0).length;
  return (
    <Sentences lead={`${found} ${results.count === 1 ? "was" : "were"} found${where}`}>
      {results.has("strand") &&
        results.count > 0 &&
        `The plus strand has ${grouped(results.count - onMinus)}, and the minus strand has ${grouped(onMinus)}. `}
      {results.has("terminator_score") ? (
        <Extreme
          {...props}
          field="terminator_score"
          sign={1}
          text={(score) => `The best scores ${decimal(score, 2)}`}
        />
      ) : (
        longest
      )}
    </Sentences>
  );
}

function Sentences({ lead, children }: { readonly lead: string; readonly children?: ComponentChildren }): JSX.Element {
  return (
    <p>
      <strong>{lead}.</strong> {children}
    </p>
  );
}

interface ExtremeProps extends Props {
  readonly field: string;
  readonly sign: 1 | -1;
  readonly text: (value: number) => string;
}

/** A sentence about the hit with the highest or lowest value, with a button that chooses it. */
function Extreme({ results, preset, field, sign, text, onHit }: ExtremeProps): JSX.Element | null {
  const hit = results.extremeHit(field, sign);
  if (hit === undefined) {
    return null;
  }
  const [record, arms] = [results.recordOfHit(hit), results.arms(hit)];
  const range = rangeInWords(record, arms[0], arms[3]);
  const isByName = results.recordCount > 1 && jobOf(preset).isForOligos;
  const place = results.recordCount > 1 ? `${results.names.shown(record.number)}:${range}` : range;
  return (
    <>
      {text(results.column(field)[hit] ?? NaN)}, {isByName ? "in" : "at"}{" "}
      <button class="link" onClick={() => onHit(hit)}>
        <bdi>{isByName ? recordLabel(results, record.number) : place}</bdi>.
      </button>
    </>
  );
}

function PrimerAnswer(props: Props): JSX.Element {
  const { results } = props;
  const { sodium, magnesium, dntp } = results.search?.parameters ?? {};
  const bad = new Set(results.recordOf.filter((_, hit) => (results.column("tm")[hit] ?? 0) > HIGHEST_GOOD_TM)).size;
  return (
    <>
      <Sentences
        lead={share(bad, results.recordCount, "oligo", has(`a hairpin that melts above ${HIGHEST_GOOD_TM} °C`))}
      >
        <Extreme {...props} field="tm" sign={1} text={(tm) => `The highest Tm is ${decimal(tm, 1)} °C`} />
      </Sentences>
      <p class="muted">
        primer3 rejects a primer above {HIGHEST_GOOD_TM} °C. The Tm is for {String(sodium)} mM sodium,{" "}
        {String(magnesium)} mM magnesium and {String(dntp)} mM dNTP, which you can set under “What to find”. Dimers are
        not checked.
      </p>
    </>
  );
}

function PlastomeAnswer({ results, lead }: Props & { readonly lead: string }): JSX.Element {
  const parts = Object.entries(PLASTOME_PARTS).map(([part, title]) => {
    const lengths = (results.recordColumn(part) ?? new Float64Array()).filter((length) => !Number.isNaN(length)).sort();
    const [least, most] = [lengths[0], lengths.at(-1)].map((length) => grouped(length ?? 0));
    const text = least === most ? least : `${least ?? ""} to ${most ?? ""}`;
    return {
      title,
      name: PART_NAMES[part as keyof typeof PART_NAMES],
      text: lengths.length > 0 && `${text ?? ""} bases`,
    };
  });
  return (
    <>
      <Sentences lead={lead} />
      {parts.every(({ text }) => text) && (
        <dl class="parts">
          {parts.map(({ title, name, text }) => (
            <div>
              <dt>
                <b>{title}</b> <span class="muted">{name}</span>
              </dt>
              <dd>{text}</dd>
            </div>
          ))}
        </dl>
      )}
    </>
  );
}
