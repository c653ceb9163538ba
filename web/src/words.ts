/** The page's words for the library's options and messages, and its way of writing numbers. */

import { optionNamed, tables } from "./embedded.ts";
import { jobs } from "./jobs.ts";
import type { Failure } from "./protocol.ts";
import type { RecordInfo } from "./results.ts";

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
  tm: "Tm",
  min_tm: "Min Tm",
  dntp: "dNTP",
  no_tandem: "No tandem repeats",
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

/** The options that a failure is about, in the order in which it names them. */
export function optionsIn({ kind, message }: Failure): string[] {
  const names = message.split("\u0001").map((part) => optionNamed(part.split("\u0002")[0] ?? "")?.name ?? []);
  return kind === "region" ? ["region"] : kind === "settings" ? names.slice(1).flat() : [];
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
    case "region":
      return own("These limits do not work", `${messageInWords(message)}.`);
    case "input":
      return own("This input cannot be read", `${messageInWords(message)}.`);
    case "output":
      return own(
        `This is palfind’s output: ${message}`,
        message.startsWith("TSV")
          ? "Only the first shard has the header. Join the outputs of all shards in order, and drop that file here."
          : "The page cannot show it. Drop the sequence that was searched, or the output of the command with " +
              "`-f tsv`, `-f jsonl` or `-f bedpe`.",
      );
    case "trace":
      return own(
        "This is a Sanger trace",
        "The page reads bases, and no traces. Open it in a trace viewer, copy its bases and paste them here. " +
          "Your sequencing provider may also have sent them as a .seq or FASTA file.",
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
      return command(
        "This file is too large for the page",
        `It would be over ${bytes / 1e6} MB. The command writes it:`,
      );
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

/** With a true minus sign. */
export function decimal(number: number, places: number): string {
  return number.toFixed(places).replace("-", "−");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : /(ch|x)$/.test(noun) ? "es" : "s"}`;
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

/** Where hits have a strand, an arm is named along it, since the 5′ arm of a hit on the minus strand lies to the right. */
export function armNames(hasStrands: boolean): readonly [string, string] {
  return hasStrands ? ["5′ arm", "3′ arm"] : ["Left arm", "Right arm"];
}
