/** Draws a stem with its right arm folded back under the left, in as many rows as the width needs. */

import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";

import { type Bond, Ladder, type Rung } from "../ladder.ts";
import type { Detail } from "../protocol.ts";
import type { Arms, RecordInfo } from "../results.ts";
import { baseNumber, counted, grouped } from "../words.ts";
import { useWidth } from "./useWidth.ts";

const STEP = 13;
const ROW = 92;
const HALF_GAP = 16;
const LOOP_ROOM = 100;
const LONGEST_SPELLED_LOOP = 15;

/** A longer stem shows its first rows and its last, and so many more each time that the user asks. */
const FIRST_ROWS = 3;
const MORE_ROWS = 20;
const ELISION = 24;

const MARKS: Readonly<Record<Bond, string>> = { pair: "|", wobble: "•", wildcard: "?", mismatch: "×", bulge: "–" };
const BOND_NAMES = { wobble: "G·T or G·U", wildcard: "wildcard", mismatch: "mismatch", bulge: "gap" } as const;

interface Props {
  readonly record: RecordInfo;
  readonly arms: Arms;
  readonly detail: Detail;
}

export function Stem({ record, arms, detail }: Props): JSX.Element {
  const frame = useRef<HTMLElement>(null);
  const width = useWidth(frame);
  const spacer = detail.spacer_seq ?? "";
  const ladder = useMemo(() => new Ladder(detail, /^[ACGTURYSWKMBDHVN-]*$/.test(detail.left_seq ?? "")), [detail]);

  const [asked, setAsked] = useState({ ladder, rows: FIRST_ROWS });
  const most = asked.ladder === ladder ? asked.rows : FIRST_ROWS;

  // The last row leaves room for the loop.
  const full = Math.max(8, Math.floor(width / STEP));
  const last = Math.max(4, Math.floor((width - LOOP_ROOM) / STEP));
  const count = 1 + Math.ceil(Math.max(0, ladder.length - last) / full);
  const isElided = count > most;
  const even = isElided
    ? full
    : Math.max(Math.ceil(ladder.length / count), Math.ceil((ladder.length - last) / Math.max(1, count - 1)));
  const rows = Array.from({ length: Math.min(count, most) - 1 }, (_, row) =>
    ladder.rungs(row * even, (row + 1) * even),
  );
  rows.push(ladder.rungs(isElided ? ladder.length - last : rows.length * even, ladder.length));
  const hidden = ladder.length - rows.flat().length;

  const number = (passed: number, isUpper: boolean): string => {
    const isForward = isUpper === (detail.strand !== "-");
    return grouped(baseNumber(record, isForward ? arms[0] + passed : arms[3] - 1 - passed));
  };
  const bonds = new Set(rows.flat().map(({ bond }) => bond));
  const label = `The stem: ${counted(ladder.length, "column")} and a loop of ${counted(spacer.length, "base")}`;
  return (
    <figure class="stem" ref={frame}>
      <svg width={width} height={rows.length * ROW + (isElided ? ELISION : 0)} role="img" aria-label={label}>
        {rows.map((rungs, row) => {
          const isLast = row === rows.length - 1;
          return (
            <g transform={`translate(0 ${(row + 0.5) * ROW + (isElided && isLast ? ELISION : 0)})`}>
              {isElided && isLast && (
                <text class="remark" x={width / 2} y={-ROW / 2 - ELISION / 2}>
                  … {counted(hidden, "more column")} …
                </text>
              )}
              {isLast && <Loop x={rungs.length * STEP} letters={spacer} />}
              <Rungs rungs={rungs} number={number} />
            </g>
          );
        })}
      </svg>
      <figcaption class="muted">
        {Object.entries(BOND_NAMES).map(
          ([bond, name]) =>
            bonds.has(bond as Bond) && (
              <span>
                <b class={bond}>{MARKS[bond as Bond]}</b> {name}
              </span>
            ),
        )}
        {isElided && (
          <button class="quiet" onClick={() => setAsked({ ladder, rows: most + MORE_ROWS })}>
            Show more of the stem
          </button>
        )}
      </figcaption>
    </figure>
  );
}

interface RungsProps {
  readonly rungs: readonly Rung[];
  readonly number: (passed: number, isUpper: boolean) => string;
}

function Rungs({ rungs, number }: RungsProps): JSX.Element {
  const [onLeft, onRight] = rungs[0]?.passed ?? [0, 0];
  return (
    <>
      <rect class="left" y={-HALF_GAP - 9} width={rungs.length * STEP} height={18} rx={3} />
      <rect class="right" y={HALF_GAP - 9} width={rungs.length * STEP} height={18} rx={3} />
      <text class="number" y={-HALF_GAP - 18}>
        {number(onLeft, true)}
      </text>
      <text class="number" y={HALF_GAP + 18}>
        {number(onRight, false)}
      </text>
      {rungs.map(({ upper, lower, bond }, index) => (
        <g transform={`translate(${(index + 0.5) * STEP} 0)`} class={bond}>
          <text y={-HALF_GAP}>{upper || MARKS.bulge}</text>
          {bond === "pair" ? <path d="M0 -5V5" /> : bond !== "bulge" && <text>{MARKS[bond]}</text>}
          <text y={HALF_GAP}>{lower || MARKS.bulge}</text>
        </g>
      ))}
    </>
  );
}

/** The letters lie on a circle through the innermost pair. A long loop gives its length instead. */
function Loop({ x, letters }: { readonly x: number; readonly letters: string }): JSX.Element {
  const isSpelled = letters.length <= LONGEST_SPELLED_LOOP;
  const arcOf = (radius: number): number => 2 * radius * (Math.PI - Math.asin(HALF_GAP / radius));
  let radius = HALF_GAP;
  while (arcOf(radius) < (STEP + 1) * Math.min(letters.length, LONGEST_SPELLED_LOOP)) {
    radius += 0.5;
  }
  const opening = Math.asin(HALF_GAP / radius);
  const centre = x + radius * Math.cos(opening);
  const step = (2 * (Math.PI - opening)) / Math.max(1, letters.length);
  return (
    <>
      <path
        class={isSpelled && letters ? "band" : "thread"}
        d={`M${x} ${-HALF_GAP}A${radius} ${radius} 0 1 1 ${x} ${HALF_GAP}`}
      />
      {isSpelled ? (
        Array.from(letters, (letter, index) => {
          const angle = opening + (index + 0.5) * step;
          return (
            <text x={centre - radius * Math.cos(angle)} y={-radius * Math.sin(angle)}>
              {letter}
            </text>
          );
        })
      ) : (
        <>
          <text class="remark" x={centre} y={-7}>
            {grouped(letters.length)}
          </text>
          <text class="remark" x={centre} y={8}>
            bases
          </text>
        </>
      )}
    </>
  );
}
