/** Each file is in `test-data/`, which has its credit. */
export const EXAMPLES = [
  { title: "Plasmid", file: "aav_plasmid.gb", preset: "hairpin" },
  { title: "Plastome", file: "plastome.gb", preset: "plastid" },
  { title: "Primers", file: "primers.tsv", preset: "oligo" },
] as const;

export type Example = (typeof EXAMPLES)[number];
