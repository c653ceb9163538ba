/** The part of a record that is in view, as wheels, fingers and buttons move it. */

import { scaleLinear } from "d3-scale";
import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { RefObject } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";

import type { RecordInfo } from "../results.ts";
import { MARGIN } from "./drawing.tsx";
import { Ring } from "./ring.ts";
import type { View } from "./scene.ts";

const MOST_PIXELS_PER_BASE = 24;

export interface Zoom {
  readonly view: View;
  readonly isWhole: boolean;
  /** Comes as near as the record and the closest zoom allow. */
  readonly show: (view: View) => void;
}

export function useZoom(frame: RefObject<HTMLDivElement | null>, record: RecordInfo, width: number): Zoom {
  const whole = { from: record.start, to: Math.max(record.end, record.start + 1) };
  const length = whole.to - whole.from;
  const [zoomed, setZoomed] = useState<{ record: RecordInfo; view: View }>();
  const view = zoomed?.record === record ? zoomed.view : whole;

  const { behaviour, show, aim } = useMemo(() => {
    const scale = scaleLinear([whole.from, whole.to], [MARGIN, Math.max(MARGIN + 1, width - MARGIN)]);
    const extent: [[number, number], [number, number]] = [
      [MARGIN, 0],
      [Math.max(MARGIN + 1, width - MARGIN), 1],
    ];
    const closest = Math.max(record.isCircle ? 2 : 1, (length * MOST_PIXELS_PER_BASE) / Math.max(1, width));
    const behaviour = zoom<HTMLDivElement, unknown>()
      .extent(extent)
      .scaleExtent([1, closest])
      .duration(0)
      .clickDistance(4)
      // With one finger, d3 would keep the page from scrolling. `swipe` pans instead.
      .filter((event: MouseEvent | TouchEvent) => ("touches" in event ? event.touches.length > 1 : !event.button))
      .on("zoom", ({ transform }: D3ZoomEvent<HTMLDivElement, unknown>) => {
        const [from = 0, to = 1] = transform.rescaleX(scale).domain();
        const turns = record.isCircle ? Math.floor((from + to) / 2 / length) * length : 0;
        setZoomed(transform.k > 1 + 1e-9 ? { record, view: { from: from - turns, to: to - turns } } : undefined);
      });
    if (!record.isCircle) {
      behaviour.translateExtent(extent);
    }
    const show = ({ from, to }: View): void => {
      const k = Math.max(1, Math.min(closest, length / (to - from)));
      const wanted = zoomIdentity.translate((MARGIN + extent[1][0]) / 2 - k * scale((from + to) / 2), 0).scale(k);
      if (frame.current) {
        behaviour.transform(select(frame.current), behaviour.constrain()(wanted, extent, behaviour.translateExtent()));
      }
    };
    // A circle unrolls into a line, with the place that the pointer was on still under it.
    const aim = (event: MouseEvent | TouchEvent): void => {
      const [element, pointer] = [frame.current, "touches" in event ? event.touches[0] : event];
      if (element && pointer && record.isCircle && zoomTransform(element).k === 1) {
        const [box, ring] = [element.getBoundingClientRect(), new Ring(width, element.clientHeight)];
        const [x, y] = [pointer.clientX - box.left, pointer.clientY - box.top];
        const position = (length * Math.atan2(x - ring.x, ring.y - y)) / (2 * Math.PI);
        behaviour.transform(select(element), zoomIdentity.translate(x - scale(position), 0));
      }
    };
    return { behaviour, show, aim };
  }, [record, width]);

  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) {
      return;
    }
    const aiming = ["wheel", "dblclick", "touchstart"] as const;
    aiming.forEach((type) => element.addEventListener(type, aim, { capture: true, passive: true }));
    // The browser cancels a finger that moves up or down, and scrolls the page.
    const fingers = new Map<number, number>();
    const swipe = ({ type, pointerId, pointerType, clientX }: PointerEvent): void => {
      const [before, { k }] = [fingers.get(pointerId), zoomTransform(element)];
      if (type === "pointermove" && before !== undefined && fingers.size === 1 && k > 1) {
        behaviour.translateBy(select(element), (clientX - before) / k, 0);
      }
      if (pointerType === "touch" && (type === "pointerdown" || (type === "pointermove" && before !== undefined))) {
        fingers.set(pointerId, clientX);
      } else {
        fingers.delete(pointerId);
      }
    };
    const swiping = ["pointerdown", "pointermove", "pointerup", "pointercancel"] as const;
    swiping.forEach((type) => element.addEventListener(type, swipe));
    select(element).call(behaviour);
    show(view);
    return () => {
      aiming.forEach((type) => element.removeEventListener(type, aim, { capture: true }));
      swiping.forEach((type) => element.removeEventListener(type, swipe));
      select(element).on(".zoom", null);
    };
  }, [behaviour]);

  return { view, isWhole: view === whole, show };
}
