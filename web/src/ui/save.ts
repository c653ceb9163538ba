/** A browser needs the address until it has begun to save. */
const KEPT_MS = 60_000;

/** Saves a file that is named after the input: `genome.fa.gz` gives `genome.palfind.bed`. */
export function save(data: Blob, sourceName: string, ending: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(data);
  link.download = `${sourceName.replace(/(\.palfind)?\.\w+(\.(b?gz|bz2))?$/i, "")}.palfind.${ending}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_MS);
}
