/** The hits of one run. Their numbers are here, and their letters stay with the worker. */

import type { Remote } from "comlink";

import type { Core, Listing, SearchSummary } from "./protocol.ts";

export interface RecordInfo {
  readonly number: number;
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly isCircle: boolean;
  readonly hits: number;
}

/** Where a hit's arms start and end, from 0. On a circle they may pass the record's end. */
export type Arms = readonly [leftStart: number, leftEnd: number, rightStart: number, rightEnd: number];

const PLACE = ["left_start", "left_end", "right_start", "right_end"];

export class Results {
  readonly count: number;
  readonly recordCount: number;
  /** `null` for the command's output. */
  readonly search: SearchSummary | null;
  /** The number of each hit's record. */
  readonly recordOf: Uint32Array;
  private readonly hitsOf: Uint32Array;

  constructor(
    readonly sourceName: string,
    private readonly listing: Listing,
    readonly core: Remote<Core>,
  ) {
    this.count = listing.records.length;
    this.recordCount = listing.summary.names.length;
    this.search = listing.summary.search;
    this.recordOf = listing.records;
    this.hitsOf = new Uint32Array(this.recordCount);
    for (const record of listing.records) {
      this.hitsOf[record] = (this.hitsOf[record] ?? 0) + 1;
    }
  }

  /** Empty for a field that these hits lack. */
  column(field: string): Float64Array {
    return this.listing.columns[this.listing.summary.columns.indexOf(field)] ?? new Float64Array();
  }

  has(field: string): boolean {
    return this.listing.summary.columns.includes(field);
  }

  arms(hit: number): Arms {
    const [leftStart = 0, leftEnd = 0, rightStart = 0, rightEnd = 0] = PLACE.map((field) => this.column(field)[hit]);
    return [leftStart, leftEnd, rightStart, rightEnd];
  }

  record(number: number): RecordInfo {
    const [start = 0, end = 0, circle] = this.listing.spans.subarray(3 * number, 3 * number + 3);
    const name = this.listing.summary.names[number] ?? "";
    return { number, name, start, end, isCircle: circle === 1, hits: this.hitsOf[number] ?? 0 };
  }

  recordOfHit(hit: number): RecordInfo {
    return this.record(this.recordOf[hit] ?? 0);
  }
}
