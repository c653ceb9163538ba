/** The page's words for the library's presets, options and messages, and its way of writing numbers. */

import { optionNamed, tables } from "./embedded.ts";
import type { Failure } from "./protocol.ts";
import type { RecordInfo } from "./results.ts";
import { NO_PRESET } from "./settings.ts";

/** In the order of the menu. A preset that is missing here comes last, in the library's words. */
const JOBS: Readonly<Record<string, readonly [title: string, description: string]>> = {
  hairpin: ["Hairpins", "Stems of 12 pairs or more around a short loop, one to a place."],
  oligo: ["Hairpins in primers and probes", "The most stable hairpin of each oligo, with its energy at 37 °C."],
  repeats: ["All inverted repeats", "Every one that chance does not explain, with insertions and deletions."],
  plastid: ["A chloroplast’s large repeat", "The longest inverted repeat of a circular genome."],
  terminal: ["Transposon and virus ends", "The inverted repeat at the two ends of each record."],
  terminator: ["Bacterial terminators", "Stable hairpins before a run of T, on both strands."],
  cruciform: ["Cruciforms", "Perfect inverted repeats with almost no loop."],
  triplex: ["Triplexes (H-DNA)", "Mirror repeats of nearly all purines, or nearly all pyrimidines."],
  large: ["Very large palindromes", "Arms of 8 kb or more that are nearly identical, as on sex chromosomes."],
  foldback: ["Long reads that fold back", "Reads in which one part is the reverse complement of the other."],
};

export interface JobWords {
  readonly preset: string;
  readonly title: string;
  readonly description: string;
}

export const jobs: readonly JobWords[] = [
  ...Object.entries(JOBS).map(([preset, [title, description]]) => ({ preset, title, description })),
  ...tables.presets
    .filter(({ name }) => !(name in JOBS))
    .map(({ name, help }) => ({ preset: name, title: help, description: "" })),
  {
    preset: NO_PRESET,
    title: "My own limits",
    description: "Starts from mirror repeats (GATTAG). For GAATTC and hairpins, tick “Reverse complement”.",
  },
];

/** For the names that do not read well as they are. */
const LABELS: Readonly<Partial<Record<string, string>>> = {
  revcomp: "Reverse complement",
  k: "Mismatches",
  min_len: "Min length",
  max_len: "Max length",
  gap_len: "Gap length",
  evalue: "E-value",
  max_evalue: "Max e-value",
  no_simple: "No microsatellites",
  longest: "Best only",
  tsd: "Target site",
};

/** The label of an option or a field. */
export function labelOf(name: string): string {
  const own = optionNamed(name)?.name ?? name;
  return LABELS[own] ?? own.charAt(0).toUpperCase() + own.slice(1).replaceAll("_", " ");
}

/** Puts labels in place of the flags in an option's help. */
export function helpInWords(help: string): string {
  return help.replace(/--([a-z]+(?:-[a-z]+)*)/g, (flag, name: string) =>
    optionNamed(name) ? `“${labelOf(name)}”` : flag,
  );
}

/** Puts labels in place of the settings that `core/` has marked in a message. */
export function messageInWords(message: string): string {
  const [start = "", ...marked] = message.split("\u0001");
  const spelled = marked.map((part) => {
    const [setting = "", rest = ""] = part.split("\u0003");
    const [name = "", value] = setting.split("\u0002");
    const job = name === "preset" ? jobs.find(({ preset }) => preset === value) : undefined;
    return (job ? `the job “${job.title}”` : `“${labelOf(name)}${value ? `: ${value}` : ""}”`) + rest;
  });
  return start + spelled.join("");
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");
}

export interface FailureWords {
  readonly title: string;
  readonly text: string;
  /** Whether the command can do what the page cannot. */
  readonly suggestsCommand: boolean;
}

export function failureInWords({ kind, message }: Failure): FailureWords {
  const { bases, bytes, hits } = tables.limits;
  const own = (title: string, text: string): FailureWords => ({ title, text, suggestsCommand: false });
  const command = (title: string, text: string): FailureWords => ({ title, text, suggestsCommand: true });
  switch (kind) {
    case "settings":
      return own("These limits do not work", `${messageInWords(message)}.`);
    case "input":
      return own("This input cannot be read", `${messageInWords(message)}.`);
    case "output":
      return own(
        `This is palfind’s ${message} output`,
        "It does not say where both arms lie. Run the command with -f tsv, -f jsonl or -f bedpe, and drop that here.",
      );
    case "compression":
      return command(`This file is compressed with ${message}`, "The page reads gzip and bzip2. The command reads it:");
    case "bytes":
    case "bases":
      return command(
        "This input is too large for the page",
        `It takes up to ${bases / 1e6} million bases, in a file of up to ${bytes / 1e6} MB. The command has no limit:`,
      );
    case "hits":
      return command(
        "There are too many hits for the page",
        `It shows up to ${grouped(hits)}. Raise “Min arm”, search one “Region”, or use the command:`,
      );
    case "download":
      return command("This file is too large for the page", `It would pass ${bytes / 1e6} MB. The command writes it:`);
    case "memory":
      return command("The page ran out of memory", "Choose stricter limits, or use the command:");
    case "crash":
      return command("The search stopped", `This browser could not finish it (${message}). Try the command:`);
  }
}

const GROUPED = new Intl.NumberFormat("en-US");

export function grouped(number: number): string {
  return GROUPED.format(number);
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : noun.endsWith("ch") ? "es" : "s"}`;
}

/** A round number of bases, such as "2.5 kb". */
export function lengthInWords(bases: number): string {
  return bases >= 1e6 ? `${bases / 1e6} Mb` : bases >= 1e3 ? `${bases / 1e3} kb` : counted(bases, "base");
}

/** The number, from 1, of the base at a position from 0, which on a circle may lie a turn away. */
export function baseNumber(record: RecordInfo, position: number): number {
  return 1 + (record.isCircle ? ((position % record.end) + record.end) % record.end : position);
}

export function rangeInWords(record: RecordInfo, start: number, end: number): string {
  return `${grouped(baseNumber(record, start))}–${grouped(baseNumber(record, end - 1))}`;
}

export function shortened(text: string, most: number): string {
  const characters = Array.from(text.slice(0, 2 * most + 2));
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}
