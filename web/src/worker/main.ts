/** A worker makes one run, and then answers questions about its hits. */

import { expose, transfer } from "comlink";

import { Run, has_hits, initSync } from "../../generated/core.js";
import type { Core, Detail, Failure, Outcome, Summary } from "../protocol.ts";
import { setInput, takeOutput } from "./host.ts";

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
  const bases = new Uint8Array(REHEARSED_BASES).map(() => "ACGT".charCodeAt(4 * Math.random()));
  setInput(new Blob([">a\n", bases]), () => undefined);
  Run.open("", JSON.stringify([["preset", "hairpin"]])).free();
}

const core: Core = {
  prepare(wasm, rehearses) {
    memory = initSync({ module: wasm }).memory;
    if (rehearses) {
      rehearse();
    }
  },
  open(source, flags, onProgress) {
    const buffers: Transferable[] = [];
    const outcome = attempt(() => {
      setInput(source.data, onProgress);
      finished = Run.open(source.name, JSON.stringify(flags));
      const summary = JSON.parse(run().summary()) as Summary;
      const columns = summary.columns.map((_, number) => run().take_column(number));
      const listing = { summary, spans: run().take_spans(), records: run().take_records(), columns };
      buffers.push(...[listing.spans, listing.records, ...columns].map((array) => array.buffer));
      return listing;
    });
    return transfer(outcome, buffers);
  },
  hasHits: (flags) => has_hits(JSON.stringify(flags)),
  detail: (hit) => JSON.parse(run().detail(hit)) as Detail,
  letters: (record, start, end) => run().letters(record, start, end),
  write(format) {
    const [outcome, file] = [attempt(() => run().write(format)), takeOutput()];
    return "failure" in outcome ? outcome : { value: file };
  },
};

expose(core);
