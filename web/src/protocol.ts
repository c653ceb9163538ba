/** What passes between the page and its worker. `core/` writes the JSON. */

/** An option and its value as typed, or `true` for a switch. */
export type Flag = readonly [name: string, value: string | true];

export interface Source {
  readonly name: string;
  readonly data: Blob;
}

/** What there is too much of. */
type Excess = "bytes" | "bases" | "hits" | "download";

export interface Failure {
  readonly kind: "settings" | "input" | "output" | "compression" | "memory" | "crash" | Excess;
  /** For `output` and `compression`, the name of the form. */
  readonly message: string;
}

export interface SearchSummary {
  readonly records: number;
  readonly bases: number;
  /** The mean and the deviation of the shuffles' hits. */
  readonly chance: readonly [number, number] | null;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  /** The value of each option, with its default filled in. */
  readonly parameters: Readonly<Record<string, unknown>>;
}

export interface Summary {
  readonly columns: readonly string[];
  readonly names: readonly string[];
  /** `null` for the command's output. */
  readonly search: SearchSummary | null;
}

export interface Listing {
  readonly summary: Summary;
  /** For each record its start, its end, and 1 if it is a circle. */
  readonly spans: Float64Array;
  /** For each hit, the number of its record. */
  readonly records: Uint32Array;
  readonly columns: readonly Float64Array[];
}

export type Outcome<T> = { readonly value: T } | { readonly failure: Failure };

/** Each field of a hit, as text. */
export type Detail = Readonly<Partial<Record<string, string>>>;

export interface Core {
  prepare(wasm: Uint8Array, rehearses: boolean): void;
  open(source: Source, flags: readonly Flag[], onProgress: (share: number) => void): Outcome<Listing>;
  hasHits(flags: readonly Flag[]): boolean;
  detail(hit: number): Detail;
  letters(record: number, start: number, end: number): string;
  write(format: string): Outcome<Blob>;
}
