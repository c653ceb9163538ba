/** Starts and stops the workers. Each search has its own, so that ending it cancels the search and frees its memory. */

import { type Remote, proxy, transfer, wrap } from "comlink";

import { embedded, tables } from "./embedded.ts";
import type { Core, Failure, Flag, Outcome, Source } from "./protocol.ts";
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

/** Gets the next search's worker ready, and has it check the settings. */
export async function checkSettings(flags: readonly Flag[]): Promise<Failure | undefined> {
  try {
    const outcome = await (await (spare ??= start(true))).core.check(flags);
    return "failure" in outcome ? outcome.failure : undefined;
  } catch {
    // The search that takes the worker reports its failure.
    return undefined;
  }
}

/** In a page that was opened from disk, WebKit lets no worker read a file. The page then reads all of it. */
async function giveInput(core: Remote<Core>, { name, data }: Source): Promise<Failure | undefined> {
  if (await core.setInput(data)) {
    return undefined;
  } else if (data.size > tables.limits.bytes) {
    return { kind: "bytes", message: "" };
  }
  try {
    const bytes = new Uint8Array(await data.arrayBuffer());
    await core.setInput(transfer(bytes, [bytes.buffer]));
    return undefined;
  } catch {
    return { kind: "input", message: `${name}: the browser cannot read it; if it has changed, choose it again` };
  }
}

export interface Watcher {
  readonly onProgress: (share: number) => void;
  /** The length of the longest record that the job suits, if it has such a limit. */
  readonly longestRecord: number | undefined;
  /** Called before the search, if the input has a longer record than that. */
  readonly onMisfit: () => void;
}

export class Job {
  private started: Promise<Started> | undefined;

  /** May never settle once the job has been ended. */
  async run(source: Source, flags: readonly Flag[], watcher: Watcher): Promise<Outcome<Results>> {
    [this.started, spare] = [spare ?? start(false), undefined];
    const search = async (core: Remote<Core>): Promise<Outcome<Results>> => {
      const failure = await giveInput(core, source);
      if (failure) {
        return { failure };
      }
      if (watcher.longestRecord && (await core.hasLongerRecord(flags, watcher.longestRecord))) {
        watcher.onMisfit();
      }
      const outcome = await core.open(source.name, flags, proxy(watcher.onProgress));
      return "failure" in outcome ? outcome : { value: new Results(source.name, outcome.value, core) };
    };
    try {
      const { core, broken } = await this.started;
      return await Promise.race([search(core), broken]);
    } catch (error) {
      return { failure: { kind: "crash", message: String(error) } };
    }
  }

  end(): void {
    this.started?.then(({ worker }) => worker.terminate()).catch(() => undefined);
  }
}
