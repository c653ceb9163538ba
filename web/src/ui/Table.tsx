import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";

import type { Results } from "../results.ts";
import { type Column, type Sorting, leastWidth, sortedHits } from "./columns.ts";
import { ROW_HEIGHT, useRows } from "./useRows.ts";

const PAGE_ROWS = 10;

interface Props {
  readonly results: Results;
  readonly columns: readonly Column[];
  readonly chosen: number | undefined;
  readonly onChoice: (hit: number) => void;
}

export function HitTable({ results, columns, chosen, onChoice }: Props): JSX.Element {
  const scroller = useRef<HTMLDivElement>(null);
  const [sorting, setSorting] = useState<Sorting>();
  const hits = useMemo(() => sortedHits(results.count, sorting), [results, sorting]);
  const chosenRow = useMemo(() => (chosen === undefined ? -1 : hits.indexOf(chosen)), [hits, chosen]);
  const rows = useRows(scroller, results.count);
  useLayoutEffect(() => rows.reveal(Math.max(0, chosenRow)), [chosen]);
  useLayoutEffect(() => rows.reveal(0), [sorting]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const steps: Partial<Record<string, number>> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: PAGE_ROWS,
      PageUp: -PAGE_ROWS,
      End: Infinity,
      Home: -Infinity,
      Enter: 0,
    };
    const step = steps[event.key];
    if (step !== undefined && event.target === event.currentTarget) {
      event.preventDefault();
      // After sorting, the chosen row may be far away, and the keys start from the top.
      const isLost = !isInSight && scroller.current?.scrollTop === 0 && Number.isFinite(step);
      const row = isLost ? 0 : Math.max(0, Math.min(results.count - 1, chosenRow + step));
      rows.reveal(row);
      onChoice(hits[row] ?? 0);
    }
  };
  const sortBy = (column: Column): void =>
    setSorting({ column, isDescending: sorting?.column === column && !sorting.isDescending });

  const isInSight = rows.items.some(({ index }) => index === chosenRow);
  const gridTemplateColumns = columns.map(({ width }) => `minmax(${width}px, ${width}fr)`).join(" ");
  const minWidth = `${leastWidth(columns)}px`;
  return (
    <div
      class="table"
      ref={scroller}
      role="grid"
      tabIndex={0}
      aria-label="Hits"
      aria-rowcount={results.count + 1}
      aria-activedescendant={isInSight ? `hit-${chosen ?? 0}` : undefined}
      onKeyDown={onKeyDown}
    >
      <div role="row" class="head" aria-rowindex={1} style={{ gridTemplateColumns, minWidth }}>
        {columns.map((column) => {
          const direction = sorting?.isDescending ? "descending" : "ascending";
          return (
            <div role="columnheader" class={column.kind} aria-sort={sorting?.column === column ? direction : undefined}>
              <button onClick={() => sortBy(column)}>{column.title}</button>
            </div>
          );
        })}
      </div>
      <div role="rowgroup" style={{ height: `${rows.height}px`, minWidth }}>
        {rows.items.map((item) => {
          const hit = hits[item.index] ?? 0;
          return (
            <div
              key={hit}
              id={`hit-${hit}`}
              role="row"
              aria-rowindex={item.index + 2}
              aria-selected={hit === chosen}
              style={{ gridTemplateColumns, height: `${ROW_HEIGHT}px`, top: `${rows.topOf(item)}px` }}
              onClick={() => onChoice(hit)}
            >
              {columns.map((column) => (
                <div role="gridcell" class={column.kind}>
                  {column.text(hit)}
                </div>
              ))}
            </div>
          );
        })}
      </div>
    </div>
  );
}
