import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";

/** Returns the element that takes the keyboard's focus when a search removes or disables the control that had it. */
export function useKeptFocus(): RefObject<HTMLParagraphElement | null> {
  const [keeper, focused] = [useRef<HTMLParagraphElement>(null), useRef<Element | undefined>(undefined)];
  useEffect(() => {
    const note = (): void => void (focused.current = document.activeElement ?? undefined);
    addEventListener("focusin", note);
    return () => removeEventListener("focusin", note);
  }, []);
  useLayoutEffect(() => {
    const last = focused.current;
    const isGone = last && (!last.isConnected || last.closest("[inert]"));
    if (isGone && (document.activeElement === document.body || document.activeElement === last)) {
      keeper.current?.focus({ preventScroll: true });
    }
  });
  return keeper;
}
