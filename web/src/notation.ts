/** Reads numbers and places as the page itself writes them: `1,000`, `−5`, `20 Mb` and `chr1:5,001–5,046`. */

import { optionNamed } from "./embedded.ts";

const DIGITS = String.raw`(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?`;
const POSITION = String.raw`(${DIGITS})\s*(?:([km])b?p?|bp?|bases?)?`;
const ONE_POSITION = new RegExp(`^${POSITION}$`, "i");
const RANGE = new RegExp(String.raw`^${POSITION}(?:(?:\s*(?:[-–—−]|\.\.|to)\s*|\s+)${POSITION})?$`, "i");
const DECIMAL = new RegExp(String.raw`^([-−–]?)(${DIGITS}(?:e[-−+]?\d+)?)\s*(?:%|°\s?C|mM|kcal/mol)?$`, "i");

/** What follows the place in the heading of a hit. */
export const ACROSS_THE_ORIGIN = " across the origin";

function bases(digits: string, unit = ""): number {
  const exponent = { k: 3, m: 6 }[unit.toLowerCase()] ?? 0;
  return Number(`${digits.replaceAll(",", "")}e${exponent}`);
}

/** The first and the last base of a range, or of one base, counted from 1. */
export function parseRange(text: string): [first: number, last: number] | undefined {
  const [, first, firstUnit, last, lastUnit] = RANGE.exec(text.replace(ACROSS_THE_ORIGIN, "").trim()) ?? [];
  if (first === undefined) {
    return undefined;
  }
  // In `1.5-2 Mb`, the unit is that of both.
  const start = bases(first, firstUnit ?? (first.includes(".") ? lastUnit : undefined));
  const end = last === undefined ? start : bases(last, lastUnit);
  return Number.isInteger(start) && Number.isInteger(end) ? [start, end] : undefined;
}

function plainRegions(text: string): string {
  const regions = text.replaceAll(ACROSS_THE_ORIGIN, "");
  // Spaces part the regions, except around a dash and before a unit.
  return regions.replace(
    /:(\d[\d,.]*(?:\s*[km]b?\b)?\s*[-–—−]\s*\d[\d,.]*(?:\s*[km]b?\b)?)(?=\s|$)/gi,
    (whole, place: string) => {
      const range = parseRange(place);
      return range ? `:${range.join("-")}` : whole;
    },
  );
}

/** An option's value as the command takes it. Text in no known notation is left for the library to judge. */
export function plainValue(name: string, typed: string): string {
  const text = typed.trim() || typed;
  const kind = optionNamed(name)?.kind;
  const [, count, unit] = ONE_POSITION.exec(text) ?? [];
  const [, sign, digits] = DECIMAL.exec(text) ?? [];
  if (name === "region") {
    return plainRegions(text);
  } else if ((kind === "count" || kind === "switchOrCount") && count) {
    return unit ? String(bases(count, unit)) : count.replaceAll(",", "");
  } else if (kind === "text" && digits) {
    return (sign ? "-" : "") + digits.replaceAll(",", "").replace("−", "-");
  }
  return text;
}
