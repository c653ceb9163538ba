/** What passes between the page and its worker. `core/` writes the JSON. */

/** An option and its value, or `true` for a switch. */
export type Flag = readonly [name: string, value: string | true];

export interface Source {
  readonly name: string;
  readonly data: Blob;
  /** Whether it is the text in the page's box. */
  readonly isInBox?: boolean;
}

/** What there is too much of. */
type Excess = "bytes" | "bases" | "hits" | "download";

export interface Failure {
  readonly kind: "settings" | "region" | "input" | "output" | "compression" | "trace" | "memory" | "crash" | Excess;
  /** For `output` and `compression`, the name of the format. */
  readonly message: string;
}

export interface SearchSummary {
  readonly records: number;
  readonly recordsWithHits: number;
  readonly bases: number;
  /** The mean and the deviation of the shuffles' hits. */
  readonly chance: readonly [number, number] | null;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  /** The value of each option, with its default filled in. */
  readonly parameters: Readonly<Record<string, unknown>>;
}

export interface Summary {
  readonly hitColumns: readonly string[];
  readonly recordColumns: readonly string[];
  /** If not, a record spans only its hits. */
  readonly hasLengths: boolean;
  /** `null` for the command's output. */
  readonly search: SearchSummary | null;
}

/** `core/src/listing.rs` describes each part. */
export interface Listing {
  readonly summary: Summary;
  readonly names: string;
  readonly spans: Float64Array;
  readonly bestHits: Int32Array;
  readonly recordColumns: readonly Float64Array[];
  readonly records: Uint32Array;
  readonly hitColumns: readonly Float64Array[];
}

export type Outcome<T> = { readonly value: T } | { readonly failure: Failure };

/** Each field of a hit, as text. */
export type Detail = Readonly<Partial<Record<string, string>>>;

export interface Feature {
  /** GenBank's key, or `part` for a part of a plastome. */
  readonly key: string;
  readonly label: string;
  /** 1 or -1, and 0 if it has no direction. */
  readonly strand: number;
  readonly ranges: readonly (readonly [start: number, end: number])[];
}

export type FileKind = "bed" | "tsv" | "gff3" | "records" | "genbank" | "orient" | "unfold";

export interface Written {
  readonly data: Blob;
  readonly ending: string;
  readonly warnings: readonly string[];
}

export interface Core {
  prepare(wasm: Uint8Array, rehearses: boolean): void;
  check(flags: readonly Flag[]): Outcome<void>;
  /** Returns whether the worker can read it. */
  setInput(data: Blob | Uint8Array): boolean;
  hasLongerRecord(flags: readonly Flag[], length: number): boolean;
  open(name: string, flags: readonly Flag[], onProgress: (share: number) => void): Outcome<Listing>;
  hasHits(flags: readonly Flag[]): boolean;
  detail(hit: number): Detail;
  letters(record: number, start: number, end: number): string;
  features(record: number): Feature[];
  write(kind: FileKind): Outcome<Written>;
}
