/** A table that sorts, and that draws only the rows in sight. It serves for records and for hits. */

import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";

import { type Column, type Sorting, leastWidth, sorted } from "./columns.ts";
import { ROW_HEIGHT, useRows } from "./useRows.ts";
import { useWidth } from "./useWidth.ts";

const PAGE_ROWS = 10;

const STEPS: Readonly<Partial<Record<string, number>>> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: PAGE_ROWS,
  PageUp: -PAGE_ROWS,
  End: Infinity,
  Home: -Infinity,
  Enter: 0,
};

interface Props {
  readonly kind: "record" | "hit";
  /** The numbers of the records or hits to list, in the order of the run. */
  readonly items: Uint32Array;
  readonly columns: readonly Column[];
  readonly firstSorting?: Sorting;
  readonly chosen: number | undefined;
  /** Whenever this changes, the chosen row comes into sight. */
  readonly occasion: unknown;
  /** Whether it then goes to the top, so that the rows after it show too. */
  readonly leads?: boolean;
  /** The item to which the arrow keys go next, if that is not the chosen one's neighbour. */
  readonly resumeAt?: () => number | undefined;
  readonly onChoice: (item: number) => void;
}

export function Table(props: Props): JSX.Element {
  const { kind, items, columns, chosen, onChoice } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const [sorting, setSorting] = useState(props.firstSorting);
  const order = useMemo(() => sorted(items, sorting), [items, sorting]);
  const chosenRow = useMemo(() => (chosen === undefined ? -1 : order.indexOf(chosen)), [order, chosen]);
  const rows = useRows(scroller, order.length);
  useLayoutEffect(() => rows.reveal(0), [order]);
  useLayoutEffect(() => (chosenRow < 0 ? undefined : rows.reveal(chosenRow, props.leads)), [props.occasion]);
  const isInSight = rows.items.some(({ index }) => index === chosenRow);

  const onKeyDown = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (step !== undefined && event.target === event.currentTarget) {
      event.preventDefault();
      const resumed = Math.abs(step) <= 1 ? order.indexOf(props.resumeAt?.() ?? -1) : -1;
      // After sorting, the chosen row may be far away, and the keys start from the top.
      const isLost = !isInSight && scroller.current?.scrollTop === 0 && Number.isFinite(step);
      const row = resumed >= 0 ? resumed : isLost ? 0 : Math.max(0, Math.min(order.length - 1, chosenRow + step));
      onChoice(order[row] ?? 0);
    }
  };
  const sortBy = (column: Column): void =>
    setSorting({ column, isDescending: sorting?.column === column && !sorting.isDescending });

  const gridTemplateColumns = columns.map(({ width }) => `minmax(${width}px, ${width}fr)`).join(" ");
  const minWidth = `${leastWidth(columns)}px`;
  const width = useWidth(scroller);
  return (
    <>
      <div
        class={`table of-${kind}s`}
        ref={scroller}
        role="grid"
        tabIndex={0}
        aria-label={kind === "hit" ? "Hits" : "Records"}
        aria-rowcount={order.length + 1}
        aria-activedescendant={isInSight ? `${kind}-${chosen ?? 0}` : undefined}
        onKeyDown={onKeyDown}
      >
        <div role="row" class="head" aria-rowindex={1} style={{ gridTemplateColumns, minWidth }}>
          {columns.map((column) => {
            const direction = sorting?.isDescending ? "descending" : "ascending";
            return (
              <div
                role="columnheader"
                class={column.kind}
                aria-sort={sorting?.column === column ? direction : undefined}
              >
                <button onClick={() => sortBy(column)}>{column.title}</button>
              </div>
            );
          })}
        </div>
        <div role="rowgroup" style={{ height: `${rows.height}px`, minWidth }}>
          {rows.items.map((row) => {
            const item = order[row.index] ?? 0;
            return (
              <div
                key={item}
                id={`${kind}-${item}`}
                role="row"
                aria-rowindex={row.index + 2}
                aria-selected={item === chosen}
                style={{ gridTemplateColumns, height: `${ROW_HEIGHT}px`, top: `${rows.topOf(row)}px` }}
                onClick={() => onChoice(item)}
              >
                {columns.map((column) => (
                  <div
                    role="gridcell"
                    class={column.isAlarming?.(item) ? `${column.kind} alarming` : column.kind}
                    title={column.fullText?.(item)}
                  >
                    {column.text(item)}
                  </div>
                ))}
              </div>
            );
          })}
        </div>
      </div>
      {width > 0 && width + 8 < leastWidth(columns) && <p class="muted more">Scroll sideways for more columns →</p>}
    </>
  );
}
