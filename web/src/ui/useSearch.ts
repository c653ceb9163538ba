/** Keeps one search running for the latest request. */

import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

import { Job, prepareWorker } from "../engine.ts";
import type { Failure, Source } from "../protocol.ts";
import type { Results } from "../results.ts";
import { type Settings, flagsOf } from "../settings.ts";

export interface Request {
  readonly source: Source | undefined;
  readonly settings: Settings;
  /** Milliseconds in which a later request may take its place. */
  readonly delay: number;
}

export interface SearchState {
  readonly isRunning?: boolean;
  /** Of the input, what has been searched. */
  readonly share?: number;
  /** While a search runs these are the hits of the one before, so that the page does not jump at each key. */
  readonly shown?: { readonly results: Results; readonly settings: Settings; readonly serial: number };
  readonly failure?: Failure;
  readonly isCancelled?: boolean;
}

export function useSearch(request: Request): { state: SearchState; cancel: () => void } {
  const [state, setState] = useState<SearchState>({});
  const jobs = useRef<{ running?: Job; shown?: Job; serial: number }>({ serial: 0 }).current;

  const finish = (next: SearchState): void => {
    jobs.shown?.end();
    if (!next.shown) {
      jobs.running?.end();
    }
    [jobs.shown, jobs.running] = [jobs.running, undefined];
    setState(next);
  };

  useLayoutEffect(() => {
    const { source, settings, delay } = request;
    if (!source) {
      finish({});
      return;
    }
    const job = (jobs.running = new Job());
    setState(({ shown }) => ({ isRunning: true, shown }));
    const onProgress = (share: number): void =>
      setState((now) => (jobs.running === job ? { ...now, share: Math.max(share, now.share ?? 0) } : now));
    const run = async (): Promise<void> => {
      const outcome = await job.run(source, flagsOf(settings), onProgress);
      if (jobs.running === job) {
        finish("failure" in outcome ? outcome : { shown: { results: outcome.value, settings, serial: ++jobs.serial } });
      }
    };
    const timer = setTimeout(() => void run(), delay);
    return () => {
      clearTimeout(timer);
      jobs.running?.end();
      jobs.running = undefined;
    };
  }, [request]);

  // A worker that holds hits also holds the optimised code, and a new one would slow the first moves of their map.
  const isIdle = !state.isRunning && !state.shown;
  useEffect(() => (isIdle ? prepareWorker() : undefined), [isIdle]);

  return { state, cancel: () => finish({ isCancelled: true }) };
}
