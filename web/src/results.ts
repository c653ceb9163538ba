/** The records and hits of one run. Their numbers are here, and their letters stay with the worker. */

import type { Remote } from "comlink";

import { Names } from "./names.ts";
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
  readonly circleCount: number;
  /** `null` for the command's output. */
  readonly search: SearchSummary | null;
  /** If not, a record spans only its hits. */
  readonly hasLengths: boolean;
  readonly names: Names;
  /** The number of each hit's record. */
  readonly recordOf: Uint32Array;
  /** For each record, the number of its hits. */
  readonly hitCounts: Uint32Array;
  /** For each record, the number of its best hit, or -1. */
  readonly bestHits: Int32Array;

  constructor(
    readonly sourceName: string,
    private readonly listing: Listing,
    readonly core: Remote<Core>,
  ) {
    this.count = listing.records.length;
    this.recordCount = listing.bestHits.length;
    this.circleCount = listing.spans.reduce((sum, value, index) => (index % 3 === 2 ? sum + value : sum), 0);
    this.search = listing.summary.search;
    this.hasLengths = listing.summary.hasLengths;
    this.names = new Names(listing.names, this.recordCount);
    this.recordOf = listing.records;
    this.bestHits = listing.bestHits;
    this.hitCounts = new Uint32Array(this.recordCount);
    for (const record of listing.records) {
      this.hitCounts[record] = (this.hitCounts[record] ?? 0) + 1;
    }
  }

  /** A field of all hits; empty if they lack it. */
  column(field: string): Float64Array {
    return this.listing.hitColumns[this.listing.summary.hitColumns.indexOf(field)] ?? new Float64Array();
  }

  /** A column of the records table, if this run has it. */
  recordColumn(name: string): Float64Array | undefined {
    return this.listing.recordColumns[this.listing.summary.recordColumns.indexOf(name)];
  }

  has(field: string): boolean {
    return this.listing.summary.hitColumns.includes(field);
  }

  /** Whether the records are regions of the input's records. */
  get hasRegions(): boolean {
    const regions = this.search?.parameters.regions;
    return Array.isArray(regions) && regions.length > 0;
  }

  arms(hit: number): Arms {
    const [leftStart = 0, leftEnd = 0, rightStart = 0, rightEnd = 0] = PLACE.map((field) => this.column(field)[hit]);
    return [leftStart, leftEnd, rightStart, rightEnd];
  }

  isMinus(hit: number): boolean {
    return this.column("strand")[hit] === -1;
  }

  /** The hit with the highest value of a field, or with the lowest if `sign` is -1. */
  extremeHit(field: string, sign: 1 | -1): number | undefined {
    const values = this.column(field);
    let [found, highest]: [number | undefined, number] = [undefined, -Infinity];
    for (let hit = 0; hit < values.length; hit++) {
      const value = sign * (values[hit] ?? NaN);
      if (value > highest) {
        [found, highest] = [hit, value];
      }
    }
    return found;
  }

  length(record: number): number {
    return (this.listing.spans[3 * record + 1] ?? 0) - (this.listing.spans[3 * record] ?? 0);
  }

  record(number: number): RecordInfo {
    const [start = 0, end = 0, circle] = this.listing.spans.subarray(3 * number, 3 * number + 3);
    const [name, hits] = [this.names.at(number), this.hitCounts[number] ?? 0];
    return { number, name, start, end, isCircle: circle === 1, hits };
  }

  recordOfHit(hit: number): RecordInfo {
    return this.record(this.recordOf[hit] ?? 0);
  }
}
