/** Keeps one search running for the latest request. */

import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { Job, checkSettings } from "../engine.ts";
import { jobOf } from "../jobs.ts";
import type { Failure, Source } from "../protocol.ts";
import type { Results } from "../results.ts";
import { type Settings, flagsOf } from "../settings.ts";

export interface Request {
  readonly source: Source | undefined;
  readonly settings: Settings;
  /** Milliseconds in which a later request may take its place. */
  readonly delay: number;
  /** Once the user has cancelled, new settings start no search. */
  readonly isCancelled?: boolean;
}

export interface SearchState {
  readonly isRunning?: boolean;
  /** Of the input, what has been searched. */
  readonly share?: number;
  /** While a search runs these are the hits of the one before, so that the page does not jump at each key. */
  readonly shown?: { readonly results: Results; readonly settings: Settings; readonly serial: number };
  readonly failure?: Failure;
  /** Whether the input has a record that is too long for the job to make sense. */
  readonly isMisfit?: boolean;
}

export function useSearch(request: Request): SearchState {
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

  const search = async (job: Job, source: Source, settings: Settings): Promise<void> => {
    const update = (change: (now: SearchState) => SearchState): void =>
      setState((now) => (jobs.running === job ? { ...now, ...change(now) } : now));
    let isMisfit = false;
    const outcome = await job.run(source, flagsOf(settings), {
      onProgress: (share) => update((now) => ({ share: Math.max(share, now.share ?? 0) })),
      longestRecord: jobOf(settings.preset).suits?.longestRecord,
      onMisfit: () => {
        isMisfit = true;
        update(() => ({ isMisfit }));
      },
    });
    if (jobs.running !== job) {
      return;
    } else if ("failure" in outcome) {
      finish({ ...outcome, isMisfit });
    } else {
      finish({ shown: { results: outcome.value, settings, serial: ++jobs.serial }, isMisfit });
    }
  };

  useLayoutEffect(() => {
    const { source, settings, delay, isCancelled } = request;
    let timer: ReturnType<typeof setTimeout> | undefined;
    if (source && !isCancelled) {
      const job = (jobs.running = new Job());
      setState(({ shown }) => ({ isRunning: true, shown }));
      timer = setTimeout(() => void search(job, source, settings), delay);
    } else {
      finish({});
      const check = async (): Promise<void> => {
        const failure = await checkSettings(flagsOf(settings));
        if (timer !== undefined) {
          setState({ failure });
        }
      };
      timer = setTimeout(() => void check(), delay);
    }
    return () => {
      clearTimeout(timer);
      timer = undefined;
      jobs.running?.end();
      jobs.running = undefined;
    };
  }, [request]);

  return state;
}
