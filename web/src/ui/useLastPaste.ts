/** Keeps the user's last paste, so that it can be had back after an example, a file or a visit to another page. */

import { useEffect, useRef } from "preact/hooks";

import { LONGEST_SHOWN, expanded, holdLongPaste } from "../paste.ts";
import type { Settings } from "../settings.ts";

/** The browser keeps this for the one tab, until that is closed. */
const STORED = "palfind-paste";

export interface Paste {
  readonly boxText: string;
  /** The settings that it had, if an example has replaced them. */
  readonly settings?: Settings;
}

function stored(): Paste | undefined {
  try {
    const text = sessionStorage.getItem(STORED);
    return text ? { boxText: text.length > LONGEST_SHOWN ? `${holdLongPaste(text)}\n` : text } : undefined;
  } catch {
    return undefined;
  }
}

export function useLastPaste(): { paste: Paste | undefined } {
  const kept = useRef<{ paste: Paste | undefined } | undefined>(undefined);
  const last = (kept.current ??= { paste: stored() });
  useEffect(() => {
    const store = (): void => {
      try {
        sessionStorage.removeItem(STORED);
        if (last.paste) {
          sessionStorage.setItem(STORED, expanded(last.paste.boxText).join(""));
        }
      } catch {
        // The browser may forbid storage, and allows only a few megabytes.
      }
    };
    addEventListener("pagehide", store);
    return () => removeEventListener("pagehide", store);
  }, []);
  return last;
}
