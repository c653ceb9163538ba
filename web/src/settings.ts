/** The search that the user has chosen: as a form shows it, as flags, as a command and as an address. */

import { optionNamed, tables } from "./embedded.ts";
import { plainValue } from "./notation.ts";
import type { Flag } from "./protocol.ts";

/** A text as typed, or a switch. `false` also takes back a value that the preset gives. */
export type Value = string | boolean;

export interface Settings {
  readonly preset: string;
  readonly changes: ReadonlyMap<string, Value>;
}

export const DEFAULT_PRESET = "hairpin";
export const NO_PRESET = "none";

/** The options that describe the input rather than the job. */
const INPUT_FACTS = ["circular", "linear", "per_line", "alphabet", "wildcard", "region"];

/** The options that only a search without indels takes, and those that only one with indels takes. */
const UNGAPPED_ONLY = ["k", "wobble", "algorithm"];
const GAPPED_ONLY = ["min_identity", "max_seed_copies"];

/** Another job, with what the user has said about the input. */
export function withJob(settings: Settings, preset: string): Settings {
  const facts = [...settings.changes].filter(([name, value]) => INPUT_FACTS.includes(name) && value !== false);
  return { preset, changes: new Map(facts) };
}

/** The options that no longer apply once “Indels” is ticked or unticked. */
function unsuitedTo(hasIndels: boolean, values: ReadonlyMap<string, Value>): string[] {
  return hasIndels ? [...UNGAPPED_ONLY, ...(Number(values.get("trim")) > 1 ? ["trim"] : [])] : GAPPED_ONLY;
}

/** Like `withValue`, but it also takes back the user's earlier changes that would conflict. */
export function withChoice(settings: Settings, name: string, value: Value): Settings {
  const changes = new Map(settings.changes);
  (name === "indels" ? unsuitedTo(value !== false, changes) : []).forEach((other) => changes.delete(other));
  return withValue({ ...settings, changes }, name, value);
}

export function withPreset(preset: string): Settings {
  return { preset, changes: new Map() };
}

function presetValues(preset: string): Map<string, string | true> {
  const flags = tables.presets.find(({ name }) => name === preset)?.flags ?? "";
  const values = new Map<string, string | true>();
  for (const flag of flags.split("--").slice(1)) {
    const [name = "", text] = flag.trim().split(/[ =]/);
    const option = optionNamed(name);
    values.set(option?.name ?? name, text ?? (option?.kind === "switchOrCount" ? "1" : true));
  }
  return values;
}

/** Every option that is given, by the preset or by the user. */
export function givenValues({ preset, changes }: Settings): Map<string, string | true> {
  const values = presetValues(preset);
  if (changes.has("indels")) {
    unsuitedTo(changes.get("indels") !== false, values).forEach((name) => values.delete(name));
  }
  for (const [name, value] of changes) {
    if (value === false) {
      values.delete(name);
    } else {
      optionNamed(name)?.excludes.forEach((other) => values.delete(other));
      values.set(name, value);
    }
  }
  return values;
}

export function withValue(settings: Settings, name: string, value: Value): Settings {
  const changes = new Map(settings.changes);
  const given = value === "" ? false : value;
  if (given !== false) {
    optionNamed(name)?.excludes.forEach((other) => changes.delete(other));
  }
  changes.delete(name);
  // A fact is noted even if the job implies it, since it must outlast the job.
  const isFact = given !== false && INPUT_FACTS.includes(name);
  if (isFact || given !== (presetValues(settings.preset).get(name) ?? false)) {
    changes.set(name, given);
  }
  return { ...settings, changes };
}

/** No flag takes back one of a preset's, so such a search is spelled out. */
export function flagsOf(settings: Settings): Flag[] {
  const own = [...settings.changes].filter((change): change is [string, string | true] => change[1] !== false);
  const keepsPreset = settings.preset !== NO_PRESET && own.length === settings.changes.size;
  const flags: Flag[] = keepsPreset ? [["preset", settings.preset], ...own] : [...givenValues(settings)];
  return flags.flatMap(([name, value]): Flag[] => {
    if (value === true) {
      return [[name, value]];
    }
    const plain = plainValue(name, value);
    return (optionNamed(name)?.kind === "texts" ? plain.split(/\s+/) : [plain]).map((text) => [name, text]);
  });
}

function quoted(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The same search for a POSIX shell, in parts that are each a flag with its value. */
export function commandOf(settings: Settings, file: string, ...more: Flag[]): string[] {
  const words = [...flagsOf(settings), ...more].map(([name, value]) => {
    const flag = `--${name.replaceAll("_", "-")}`;
    if (value === true) {
      return flag;
    }
    const isJoined = value.startsWith("-") || optionNamed(name)?.kind.startsWith("switchOr");
    return `${flag}${isJoined ? "=" : " "}${quoted(value)}`;
  });
  return ["palfind", ...words, ...(file.startsWith("-") ? ["--"] : []), quoted(file)];
}

export function addressOf({ preset, changes }: Settings): string {
  const parts = new URLSearchParams({ preset });
  for (const [name, value] of changes) {
    parts.set(name, typeof value === "string" ? value : value ? "on" : "off");
  }
  return `#${parts.toString()}`;
}

/** Also returns the parts of the address that mean nothing here. */
export function parseAddress(hash: string): { settings: Settings; unknown: string[] } {
  const parts = new URLSearchParams(hash.replace(/^#/, ""));
  const preset = parts.get("preset") ?? DEFAULT_PRESET;
  const isKnown = preset === NO_PRESET || tables.presets.some(({ name }) => name === preset);
  const unknown = isKnown ? [] : [`preset=${preset}`];
  let settings = withPreset(isKnown ? preset : DEFAULT_PRESET);
  parts.delete("preset");
  for (const [name, text] of parts) {
    const option = optionNamed(name);
    const words = option?.kind === "switch" ? { on: ["", "on", "true", "1"], off: ["off", "false", "0"] } : undefined;
    const isOn = (words?.on ?? (option?.kind.startsWith("switchOr") ? ["", "on", "true"] : [])).includes(text);
    const isOff = (words?.off ?? ["off", "false"]).includes(text);
    if (!option || (words && !isOn && !isOff)) {
      unknown.push(text ? `${name}=${text}` : name);
    } else {
      const on = option.kind === "switchOrCount" ? "1" : true;
      settings = withValue(settings, option.name, isOn ? on : !isOff && text);
    }
  }
  return { settings, unknown };
}
