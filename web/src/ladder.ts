/** A hit's two arms facing each other, from its outer ends inwards. */

import type { Detail } from "./protocol.ts";

export type Bond = "pair" | "wobble" | "wildcard" | "mismatch" | "bulge";

export interface Rung {
  /** Empty where the other arm bulges. */
  readonly upper: string;
  readonly lower: string;
  readonly bond: Bond;
  /** The letters of each arm that come before. */
  readonly passed: readonly [number, number];
}

/** One letter of a cigar for each column. A hit without indels tells its mismatches by position. */
function columnsOf({ cigar, left_seq: left = "", right_seq: right = "", ...detail }: Detail): string {
  if (cigar) {
    const most = left.length + right.length;
    let columns = "";
    for (const [, count, kind = ""] of cigar.matchAll(/(\d+)([=XDI])/g)) {
      columns += kind.repeat(Math.min(Number(count), most - columns.length));
    }
    return columns;
  }
  const positions = detail.mismatch_positions ? detail.mismatch_positions.split(",") : [];
  const offsets = new Set(positions.map((position) => Number(position) - Number(detail.left_start)));
  return Array.from({ length: left.length }, (_, offset) => (offsets.has(offset) ? "X" : "=")).join("");
}

function bondOf(column: string, upper: string, lower: string, isDna: boolean): Bond {
  if (column !== "=") {
    return column === "X" ? "mismatch" : "bulge";
  }
  const letters = [upper, lower].sort().join("");
  return !isDna ? "pair" : letters.includes("N") ? "wildcard" : /^G[TU]$/.test(letters) ? "wobble" : "pair";
}

export class Ladder {
  readonly length: number;
  private readonly columns: string;

  constructor(
    private readonly detail: Detail,
    private readonly isDna: boolean,
  ) {
    this.columns = columnsOf(detail);
    this.length = this.columns.length;
  }

  rungs(start: number, end: number): Rung[] {
    const { left_seq: left = "", right_seq: right = "" } = this.detail;
    const rungs: Rung[] = [];
    let [onLeft, onRight] = [0, 0];
    for (let index = 0; index < Math.min(end, this.length); index++) {
      const column = this.columns.charAt(index);
      if (index >= start) {
        const upper = column === "I" ? "" : left.charAt(onLeft);
        const lower = column === "D" ? "" : right.charAt(right.length - 1 - onRight);
        rungs.push({ upper, lower, bond: bondOf(column, upper, lower, this.isDna), passed: [onLeft, onRight] });
      }
      onLeft += Number(column !== "I");
      onRight += Number(column !== "D");
    }
    return rungs;
  }
}
