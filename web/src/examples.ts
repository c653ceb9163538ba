/** Each file is in `test-data/`, which has its credit. */
export const EXAMPLES = [
  { title: "Plasmid", file: "aav_plasmid.gb", preset: "hairpin" },
  { title: "Plastome", file: "plastome.gb", preset: "plastid" },
  { title: "Primers", file: "primers.tsv", preset: "primer" },
] as const;

export type Example = (typeof EXAMPLES)[number];
