import type { JSX, TargetedEvent } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

import { type OptionInfo, tables } from "../embedded.ts";
import { jobOf, jobs } from "../jobs.ts";
import type { Failure } from "../protocol.ts";
import { type Settings, type Value, givenValues, withChoice, withJob, withPreset } from "../settings.ts";
import { counted, helpInWords, labelOf, messageInWords, optionsIn, sentence, shortened } from "../words.ts";

/** A Tm means little without these, so a job that gives one has them in plain sight. */
const SALTS = ["sodium", "magnesium", "dntp"];

interface Props {
  readonly settings: Settings;
  /** The values that held in the last search. */
  readonly parameters: Readonly<Record<string, unknown>> | undefined;
  /** The parts of the address that mean nothing. */
  readonly unknown: readonly string[];
  readonly failure: Failure | undefined;
  /** `typed` is the name of the field that is being typed in. */
  readonly onSettings: (settings: Settings, typed?: string) => void;
}

export function JobPanel({ settings, parameters, unknown, failure, onSettings }: Props): JSX.Element {
  const given = givenValues(settings);
  // What makes up the job comes first, with the options that most people need.
  const ofJob = givenValues(withPreset(settings.preset));
  const first = tables.options.filter(({ name, isCommon }) => isCommon || ofJob.has(name));
  const salts = tables.options.filter(({ name }) => ofJob.has("tm") && SALTS.includes(name));
  const others = tables.options.filter((option) => !first.includes(option) && !salts.includes(option));
  // Of the options that a refusal names, the one at fault is that which the user changed last.
  const named = failure ? optionsIn(failure) : [];
  const refused = [...settings.changes.keys()].findLast((name) => named.includes(name)) ?? named[0];
  const field = (option: OptionInfo): JSX.Element => (
    <OptionField
      key={option.name}
      option={option}
      value={given.get(option.name) ?? false}
      fallback={parameters ? parameters[option.name] : option.fallback}
      isChanged={settings.changes.has(option.name)}
      refusal={failure && option.name === refused ? sentence(messageInWords(failure.message)) : undefined}
      onValue={(value, isTyped) =>
        onSettings(withChoice(settings, option.name, value), isTyped ? option.name : undefined)
      }
    />
  );
  return (
    <section class="panel">
      <h2>
        <label for="job">What to find</label>
      </h2>
      <select
        id="job"
        aria-describedby="job-help"
        value={settings.preset}
        onChange={(event) => onSettings(withJob(settings, event.currentTarget.value))}
      >
        {jobs.map(({ preset, title }) => (
          <option value={preset}>{title}</option>
        ))}
      </select>
      <p id="job-help" class="muted">
        {jobOf(settings.preset).description}
      </p>
      {salts.length > 0 && <div>{salts.map(field)}</div>}
      {unknown.length > 0 && (
        <p class="notice" role="alert">
          The page does not know {shortened(unknown.join(", "), 200)} in its address, and searches without that.
        </p>
      )}
      <details class="limits">
        <summary>
          Limits {settings.changes.size > 0 && <span class="badge">{counted(settings.changes.size, "change")}</span>}
        </summary>
        {first.map(field)}
        {[...new Set(others.map(({ heading }) => heading))].map((heading) => (
          <details key={heading}>
            <summary>{heading}</summary>
            {others.filter((option) => option.heading === heading).map(field)}
          </details>
        ))}
        <button disabled={settings.changes.size === 0} onClick={() => onSettings(withPreset(settings.preset))}>
          Undo my changes
        </button>
      </details>
    </section>
  );
}

/** For a field that offers less than its flag. */
const HELP: Readonly<Partial<Record<string, string>>> = {
  circular: "Treat all records as circular, and not only those that say they are",
  trim: "Require this many matching pairs at each end of the stem",
  region: "Search only NAME or NAME:START-END, counted from 1. Put a space between regions",
  sodium: "Sodium and potassium together, in mM",
  magnesium: "In mM",
  dntp: "All four together, in mM",
};

interface FieldProps {
  readonly option: OptionInfo;
  readonly value: Value;
  /** What holds while it is empty. */
  readonly fallback: unknown;
  readonly isChanged: boolean;
  readonly refusal: string | undefined;
  readonly onValue: (value: Value, isTyped?: boolean) => void;
}

function OptionField({ option, value, fallback, isChanged, refusal, onValue }: FieldProps): JSX.Element {
  const { name, kind, choices, help } = option;
  const shared = {
    id: `option-${name}`,
    name,
    "aria-describedby": refusal ? `refusal-${name}` : `help-${name}`,
    "aria-invalid": refusal !== undefined,
  };
  const message = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => {
    for (let part = message.current?.closest("details"); part; part = part.parentElement?.closest("details")) {
      part.open = true;
    }
    if (document.activeElement?.id === shared.id) {
      message.current?.scrollIntoView({ block: "nearest" });
    }
  }, [refusal]);
  const text = typeof value === "string" ? value : "";
  const isCount = kind === "count" || kind === "switchOrCount";
  let control: JSX.Element;
  if (kind === "switch" || kind === "switchOrWords") {
    const onChange = (event: TargetedEvent<HTMLInputElement>): void => onValue(event.currentTarget.checked);
    control = <input {...shared} type="checkbox" checked={value !== false} onChange={onChange} />;
  } else if (kind === "choice") {
    control = (
      <select {...shared} value={text} onChange={(event) => onValue(event.currentTarget.value)}>
        <option value="">{option.fallback ? `default (${option.fallback})` : "none"}</option>
        {choices.map((choice) => (
          <option>{choice}</option>
        ))}
      </select>
    );
  } else {
    control = (
      <input
        {...shared}
        type="text"
        class={kind === "texts" ? "wide" : undefined}
        inputMode={isCount ? "numeric" : "text"}
        autocomplete="off"
        spellcheck={false}
        value={text}
        placeholder={typeof fallback === "string" || typeof fallback === "number" ? String(fallback) : ""}
        onInput={(event) => onValue(event.currentTarget.value, true)}
      />
    );
  }
  return (
    <div class={isChanged ? "option changed" : "option"}>
      <label for={shared.id}>{labelOf(name)}</label>
      {control}
      <p id={`help-${name}`} title={helpInWords(help.slice(1).join("\n\n")) || undefined}>
        {HELP[name] ?? helpInWords(help[0] ?? "")}
      </p>
      {refusal && (
        <p id={`refusal-${name}`} class="flaw" ref={message}>
          {refusal}
        </p>
      )}
    </div>
  );
}
