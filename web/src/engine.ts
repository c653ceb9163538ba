/** Starts and stops the workers. Each search has its own, so that ending it cancels the search and frees its memory. */

import { type Remote, proxy, wrap } from "comlink";

import { embedded } from "./embedded.ts";
import type { Core, Flag, Outcome, Source } from "./protocol.ts";
import { Results } from "./results.ts";

const parts = Promise.all([
  embedded("worker.js").then((code) => URL.createObjectURL(new Blob([code], { type: "text/javascript" }))),
  embedded("core.wasm").then(async (wasm) => new Uint8Array(await wasm.arrayBuffer())),
]);

interface Started {
  readonly worker: Worker;
  readonly core: Remote<Core>;
  /** Rejects if the worker fails. */
  readonly broken: Promise<never>;
}

async function start(rehearses: boolean): Promise<Started> {
  const [url, wasm] = await parts;
  const worker = new Worker(url);
  const broken = new Promise<never>((_, reject) => {
    worker.addEventListener("error", (event) => reject(new Error(event.message)));
  });
  const core = wrap<Core>(worker);
  await Promise.race([core.prepare(wasm, rehearses), broken]);
  return { worker, core, broken };
}

/** The next search's worker, which gets ready while the user chooses. */
let spare: Promise<Started> | undefined;

export function prepareWorker(): void {
  // The search that takes it reports any failure.
  (spare ??= start(true)).catch(() => undefined);
}

export class Job {
  private started: Promise<Started> | undefined;

  /** May never settle once the job has been ended. */
  async run(source: Source, flags: readonly Flag[], onProgress: (share: number) => void): Promise<Outcome<Results>> {
    [this.started, spare] = [spare ?? start(false), undefined];
    try {
      const { core, broken } = await this.started;
      const outcome = await Promise.race([core.open(source, flags, proxy(onProgress)), broken]);
      return "failure" in outcome ? outcome : { value: new Results(source.name, outcome.value, core) };
    } catch (error) {
      return { failure: { kind: "crash", message: String(error) } };
    }
  }

  end(): void {
    this.started?.then(({ worker }) => worker.terminate()).catch(() => undefined);
  }
}
