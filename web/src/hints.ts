/** Which limits to loosen when a search finds nothing. */

import { jobOf } from "./jobs.ts";
import type { Results } from "./results.ts";
import { type Settings, type Value, flagsOf, withJob, withValue } from "./settings.ts";
import { grouped, labelOf } from "./words.ts";

/** Up to this many bases, each hint is tried before it is given. */
const MOST_TRIED_BASES = 500_000;
const MOST_HINTS = 3;
const LONGEST_OLIGO = 100;

export interface Hint {
  readonly text: string;
  readonly settings: Settings;
}

/** For each limit that is in force, ever looser values. The likeliest causes come first. */
function candidates(settings: Settings, parameters: Readonly<Record<string, unknown>>): Hint[][] {
  const hint = (name: string, value: Value, text: string): Hint => ({
    text,
    settings: withValue(settings, name, value),
  });
  const steps = (name: string, loosen: (value: number) => number[]): Hint[] => {
    const value = parameters[name];
    const looser = typeof value === "number" ? [...new Set(loosen(value))].filter((next) => next !== value) : [];
    const verb = (next: number): string => (next < Number(value) ? "Lower" : "Raise");
    return looser.map((next) => hint(name, String(next), `${verb(next)} “${labelOf(name)}” to ${grouped(next)}`));
  };
  const off = (name: string, verb: string): Hint[] =>
    parameters[name] === undefined || parameters[name] === null || parameters[name] === false
      ? []
      : [hint(name, false, `${verb} “${labelOf(name)}”`)];
  const shorter = (least: number) => (value: number) =>
    [0.75, 0.5, 0.25, 0.05].map((share) => Math.min(value, Math.max(least, Math.floor(value * share))));
  return [
    steps("min_arm", shorter(parameters.indels ? 20 : 4)),
    steps("min_len", shorter(6)),
    steps("max_spacer", (spacer) => [10, 100].map((factor) => Math.max(spacer, Math.min(1e6, (spacer || 1) * factor)))),
    steps("k", (k) => [k + 1, k + 2]),
    steps("min_identity", (identity) => [10, 20].map((less) => Math.max(Math.min(identity, 60), identity - less))),
    steps("ends", (reach) => [10 * (reach || 1)]),
    steps("max_evalue", (evalue) => [Math.max(1, 100 * evalue)]),
    steps("min_terminator_score", (score) => [score - 5, score - 10]),
    steps("min_tm", () => [0]),
    steps("min_purity", (purity) => [Math.max(0, purity - 20)]),
    steps("min_spacer", () => [0]),
    ...["max_energy", "max_len", "max_wildcards"].map((name) => off(name, "Clear")),
    ...["no_simple", "no_tandem", "skip_masked"].map((name) => off(name, "Untick")),
    parameters.revcomp || parameters.alphabet !== "dna" ? [] : [hint("revcomp", true, `Tick “${labelOf("revcomp")}”`)],
  ];
}

export interface Advice {
  readonly hints: readonly Hint[];
  /** If so, each hint is known to give a hit, and no hints means that none helps. */
  readonly areTried: boolean;
}

export async function hintsFor(results: Results, settings: Settings): Promise<Advice> {
  if (!results.search || results.search.bases === 0) {
    return { hints: [], areTried: false };
  }
  const { bases, records, parameters, warnings } = results.search;
  const all = candidates(settings, parameters);
  const mayBeOligos = bases <= LONGEST_OLIGO * records || warnings.some((warning) => warning.includes("per_line"));
  if (mayBeOligos && !jobOf(settings.preset).isForOligos) {
    all.unshift([{ text: `Find “${jobOf("primer").title}”`, settings: withJob(settings, "primer") }]);
  }
  if (bases > MOST_TRIED_BASES) {
    return { hints: all.flatMap((steps) => steps.slice(0, 1)).slice(0, MOST_HINTS), areTried: false };
  }
  const hints: Hint[] = [];
  for (const steps of all) {
    for (const step of hints.length < MOST_HINTS ? steps : []) {
      if (await results.core.hasHits(flagsOf(step.settings))) {
        hints.push(step);
        break;
      }
    }
  }
  return { hints, areTried: true };
}
