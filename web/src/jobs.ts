/** The page's words for the library's presets. */

import { tables } from "./embedded.ts";
import { NO_PRESET } from "./settings.ts";

export interface JobWords {
  readonly preset: string;
  readonly title: string;
  readonly description: string;
  /** What one of its hits is called. */
  readonly noun?: string;
  readonly isForOligos?: boolean;
  /** For a job that looks for faults: the field that tells the worst, and 1 if that is the highest value. */
  readonly worst?: { readonly field: string; readonly sign: 1 | -1 };
  /** For a job that is meant for short records: their greatest length, what they are, and the job for longer ones. */
  readonly suits?: { readonly longestRecord: number; readonly what: string; readonly otherwise: string };
}

const OLIGOS = { longestRecord: 1000, what: "primers, probes and other oligos", otherwise: "hairpin" };

/** Longer than any known plastome, virus or read. */
const CHROMOSOME = 3_000_000;

/** In the order of the menu. */
const JOBS: readonly JobWords[] = [
  {
    preset: "hairpin",
    title: "Hairpins",
    description: "Stems of 12 or more base pairs around a short loop. Of those that overlap, the longest is kept.",
    noun: "hairpin",
  },
  {
    preset: "primer",
    title: "Hairpins in primers and probes",
    description:
      "The melting temperature (Tm) of each oligo’s worst hairpin. Paste an order sheet, or one oligo a line.",
    isForOligos: true,
    worst: { field: "tm", sign: 1 },
    suits: OLIGOS,
  },
  {
    preset: "oligo",
    title: "Hairpins in oligos, by free energy",
    description: "The most stable hairpin of each oligo, with its free energy at 37 °C.",
    isForOligos: true,
    worst: { field: "energy", sign: -1 },
    suits: OLIGOS,
  },
  {
    preset: "repeats",
    title: "All inverted repeats",
    description: "All statistically significant inverted repeats, with mismatches, insertions and deletions.",
  },
  {
    preset: "plastid",
    title: "A chloroplast’s large repeat",
    description: "The four parts of a plastome: LSC, IRb, SSC and IRa.",
    suits: { longestRecord: CHROMOSOME, what: "chloroplast genomes", otherwise: "large" },
  },
  {
    preset: "terminal",
    title: "Transposon and virus ends",
    description: "The inverted repeat at the two ends of each record.",
    suits: { longestRecord: CHROMOSOME, what: "single transposons and viruses", otherwise: "repeats" },
  },
  {
    preset: "terminator",
    title: "Bacterial terminators",
    description: "Stable hairpins that are followed by a run of T, on both strands.",
    noun: "likely terminator",
  },
  {
    preset: "cruciform",
    title: "Cruciforms",
    description: "Perfect inverted repeats with almost no loop.",
    noun: "possible cruciform",
  },
  {
    preset: "triplex",
    title: "Triplexes (H-DNA)",
    description: "Mirror repeats of nearly all purines, or nearly all pyrimidines.",
    noun: "possible triplex",
  },
  {
    preset: "large",
    title: "Very large palindromes",
    description: "Arms of 8 kb or more that are nearly identical, as on sex chromosomes.",
    noun: "large palindrome",
  },
  {
    preset: "foldback",
    title: "Long reads that fold back",
    description: "Reads in which one part is the reverse complement of another.",
    worst: { field: "arm", sign: 1 },
    suits: { longestRecord: CHROMOSOME, what: "sequencing reads", otherwise: "repeats" },
  },
];

const OWN_LIMITS: JobWords = {
  preset: NO_PRESET,
  title: "My own limits",
  description: "This starts from mirror repeats, such as GATTAG. For GAATTC and hairpins, tick “Reverse complement”.",
};

/** A preset that is missing above comes last, in the library's words. */
export const jobs: readonly JobWords[] = [
  ...JOBS,
  ...tables.presets
    .filter(({ name }) => !JOBS.some(({ preset }) => preset === name))
    .map(({ name, help }) => ({ preset: name, title: help, description: "" })),
  OWN_LIMITS,
];

export function jobOf(preset: string): JobWords {
  return jobs.find((job) => job.preset === preset) ?? OWN_LIMITS;
}
