/** Which rows of a long table are in sight. */

import { type VirtualItem, Virtualizer, observeElementOffset, observeElementRect } from "@tanstack/virtual-core";
import type { RefObject } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";

export const ROW_HEIGHT = 30;

/** Browsers lay out nothing much taller, so the rows of a longer table pass faster than it scrolls. */
const MOST_PIXELS = 8_000_000;

interface Rows {
  readonly items: readonly VirtualItem[];
  /** Of all rows, as laid out. */
  readonly height: number;
  readonly topOf: (item: VirtualItem) => number;
  /** Scrolls as little as it can, unless the row is to be the first in sight. */
  readonly reveal: (row: number, isFirst?: boolean) => void;
}

/** The scroller has a header of one row, which stays in sight. */
export function useRows(scroller: RefObject<HTMLDivElement | null>, count: number): Rows {
  const [, redraw] = useState({});
  const height = Math.min(MOST_PIXELS, count * ROW_HEIGHT);
  const speed = (): number => {
    const inSight = (scroller.current?.clientHeight ?? 0) - ROW_HEIGHT;
    return height < MOST_PIXELS ? 1 : (count * ROW_HEIGHT - inSight) / (height - inSight);
  };
  const virtualizer = useMemo(
    () =>
      new Virtualizer<HTMLDivElement, HTMLDivElement>({
        count,
        overscan: 6,
        estimateSize: () => ROW_HEIGHT,
        getScrollElement: () => scroller.current,
        observeElementRect,
        observeElementOffset: (instance, tell) =>
          observeElementOffset(instance, (offset, isScrolling) => {
            tell(offset * speed(), isScrolling);
            redraw({});
          }),
        scrollToFn: (offset) => scroller.current?.scrollTo({ top: offset / speed() }),
        onChange: () => redraw({}),
      }),
    [count],
  );
  useLayoutEffect(() => virtualizer._didMount(), [virtualizer]);
  useLayoutEffect(() => virtualizer._willUpdate());

  const reveal = (row: number, isFirst = false): void => {
    const element = scroller.current;
    if (element) {
      const [highest, lowest] = [(row + 2) * ROW_HEIGHT - element.clientHeight, row * ROW_HEIGHT];
      element.scrollTop = Math.min(
        Math.floor(lowest / speed()),
        isFirst ? Infinity : Math.max(Math.ceil(highest / speed()), element.scrollTop),
      );
    }
  };
  const skipped = (virtualizer.scrollOffset ?? 0) * (1 - 1 / speed());
  return { items: virtualizer.getVirtualItems(), height, topOf: ({ start }) => start - skipped, reveal };
}
