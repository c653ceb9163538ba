/** What `scripts/bundle.ts` puts into the page. */

export interface OptionInfo {
  readonly name: string;
  readonly alias: string | null;
  readonly kind: "switch" | "switchOrWords" | "switchOrCount" | "count" | "choice" | "text" | "texts";
  readonly choices: readonly string[];
  /** What holds if it is not given, in words. */
  readonly fallback: string | null;
  readonly heading: string;
  readonly isCommon: boolean;
  readonly help: readonly string[];
  readonly excludes: readonly string[];
}

export interface Tables {
  readonly version: string;
  readonly limits: { readonly bases: number; readonly bytes: number; readonly hits: number };
  readonly options: readonly OptionInfo[];
  readonly presets: readonly { readonly name: string; readonly help: string; readonly flags: string }[];
  /** The meaning of each. */
  readonly fields: Readonly<Record<string, string>>;
}

declare const TABLES: Tables;

export const tables = TABLES;

/** One of the files that the page carries, each gzipped in an element of its own. */
export async function embedded(name: string): Promise<Blob> {
  const text = atob(document.querySelector(`script[data-file="${name}"]`)?.textContent ?? "");
  const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
}

export function optionNamed(name: string): OptionInfo | undefined {
  const wanted = name.replaceAll("-", "_");
  return tables.options.find((option) => option.name === wanted || option.alias === wanted);
}
