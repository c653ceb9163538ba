/** A worker makes one run, and then answers questions about its hits. */

import { expose, transfer } from "comlink";

import { Run, check, has_hits, has_longer_record, initSync } from "../../generated/core.js";
import type { Core, Detail, Failure, Feature, Outcome, Summary, Written } from "../protocol.ts";
import { setInput, setProgress, takeOutput } from "./host.ts";

/** A module that stops with more than this has most likely been refused more. */
const NEARLY_FULL = 1 << 30;

const REHEARSED_BASES = 1_000_000;

let memory: WebAssembly.Memory | undefined;
let finished: Run | undefined;

function attempt<T>(work: () => T): Outcome<T> {
  try {
    return { value: work() };
  } catch (thrown) {
    if (typeof thrown === "string") {
      return { failure: JSON.parse(thrown) as Failure };
    }
    const isFull = thrown instanceof RangeError || (memory?.buffer.byteLength ?? 0) > NEARLY_FULL;
    return { failure: { kind: isFull ? "memory" : "crash", message: String(thrown) } };
  }
}

function run(): Run {
  if (!finished) {
    throw new Error("no run has finished");
  }
  return finished;
}

/** A browser optimises only code that has run for a while, which would double the time of a first search. */
function rehearse(): void {
  const fasta = new Uint8Array(REHEARSED_BASES).map(() => "ACGT".charCodeAt(4 * Math.random()));
  fasta.set(new TextEncoder().encode(">a\n"));
  setInput(fasta);
  Run.open("", JSON.stringify([["preset", "hairpin"]])).free();
}

const core: Core = {
  prepare(wasm, rehearses) {
    memory = initSync({ module: wasm }).memory;
    if (rehearses) {
      rehearse();
    }
  },
  check: (flags) => attempt(() => check(JSON.stringify(flags))),
  setInput,
  hasLongerRecord: (flags, length) => has_longer_record(JSON.stringify(flags), length),
  open(name, flags, onProgress) {
    const buffers: Transferable[] = [];
    const outcome = attempt(() => {
      setProgress(onProgress);
      finished = Run.open(name, JSON.stringify(flags));
      const summary = JSON.parse(run().summary()) as Summary;
      const hitColumns = summary.hitColumns.map((_, number) => run().take_hit_column(number));
      const recordColumns = summary.recordColumns.map((_, number) => run().take_record_column(number));
      const [spans, bestHits, records] = [run().take_spans(), run().take_best_hits(), run().take_records()];
      buffers.push(...[spans, bestHits, records, ...hitColumns, ...recordColumns].map((array) => array.buffer));
      return { summary, names: run().take_names(), spans, bestHits, recordColumns, records, hitColumns };
    });
    return transfer(outcome, buffers);
  },
  hasHits: (flags) => has_hits(JSON.stringify(flags)),
  detail: (hit) => JSON.parse(run().detail(hit)) as Detail,
  letters: (record, start, end) => run().letters(record, start, end),
  features: (record) => JSON.parse(run().features(record)) as Feature[],
  write(kind) {
    const [outcome, data] = [attempt(() => JSON.parse(run().write(kind)) as Omit<Written, "data">), takeOutput()];
    return "failure" in outcome ? outcome : { value: { ...outcome.value, data } };
  },
};

expose(core);
