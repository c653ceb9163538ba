import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import { embedded, tables } from "../embedded.ts";
import { type BadPlace, badPlaceIn } from "../paste.ts";
import type { Source } from "../protocol.ts";
import { type Settings, addressOf, commandOf, parseAddress } from "../settings.ts";
import { Command } from "./Command.tsx";
import { InputPanel } from "./InputPanel.tsx";
import { JobPanel } from "./JobPanel.tsx";
import { Misfit, Progress, Refusal, Totals, Welcome } from "./Messages.tsx";
import { ResultsView } from "./ResultsView.tsx";
import { useKeptFocus } from "./useKeptFocus.ts";
import { type Request, useSearch } from "./useSearch.ts";

/** How long typing must pause before a search starts. */
const TYPING_MS = 300;

export function App(): JSX.Element {
  const [opened] = useState(() => parseAddress(location.hash));
  const [unknown, setUnknown] = useState(opened.unknown);
  const [request, setRequest] = useState<Request>({ source: undefined, settings: opened.settings, delay: 0 });
  const [marked, setMarked] = useState<BadPlace>();
  const state = useSearch(request);
  const { source, settings, isCancelled } = request;
  const status = useKeptFocus();
  const typedLast = useRef<string | undefined>(undefined);

  useEffect(() => {
    const follow = (): void => {
      const parsed = parseAddress(location.hash);
      typedLast.current = undefined;
      setUnknown(parsed.unknown);
      setRequest((before) => ({ ...before, settings: parsed.settings, delay: 0 }));
    };
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);

  const chooseSettings = (chosen: Settings, typed?: string): void => {
    // Back undoes one change, and all that was typed into one field is one change.
    const isNew = addressOf(chosen) !== addressOf(settings) && (typed === undefined || typed !== typedLast.current);
    history[isNew ? "pushState" : "replaceState"](null, "", addressOf(chosen));
    typedLast.current = typed;
    setUnknown([]);
    setRequest((before) => ({ ...before, settings: chosen, delay: typed ? TYPING_MS : 0 }));
  };
  const chooseSource = (chosen: Source | undefined, isTyped = false): void =>
    setRequest((before) => ({ ...before, source: chosen, delay: isTyped ? TYPING_MS : 0, isCancelled: false }));

  const current = state.isRunning ? undefined : state.shown?.results;
  const badPlace = source?.isInBox && state.failure?.kind === "input" ? badPlaceIn(state.failure.message) : undefined;
  const isOutput = state.shown?.results.search === null;
  const command = commandOf(settings, source?.name ?? "sequences.fa");
  return (
    <>
      <header>
        <h1>palfind</h1>
        <p>Finds hairpins and inverted repeats in your browser. Your sequence never leaves this computer.</p>
      </header>
      <main>
        <div class="controls">
          <InputPanel
            {...{ source, settings, marked }}
            results={current}
            onSource={chooseSource}
            onSettings={chooseSettings}
          />
          <JobPanel
            settings={settings}
            parameters={current?.search?.parameters}
            unknown={unknown}
            failure={state.failure}
            onSettings={chooseSettings}
          />
        </div>
        <section class="results" aria-label="Results">
          <div class={source ? "status" : undefined}>
            <p role="status" ref={status} tabIndex={-1}>
              {state.isRunning ? "Searching…" : state.shown && <Totals results={state.shown.results} />}
              {isCancelled && "Cancelled."}
            </p>
            {state.isRunning && <Progress share={state.share} />}
            {(state.isRunning === true || isCancelled) && (
              <button key="run" onClick={() => setRequest({ ...request, delay: 0, isCancelled: !isCancelled })}>
                {isCancelled ? "Search again" : "Cancel"}
              </button>
            )}
          </div>
          {state.isMisfit && <Misfit settings={settings} onSettings={chooseSettings} />}
          {state.failure && (
            <Refusal failure={state.failure} command={command}>
              {badPlace && <button onClick={() => setMarked({ ...badPlace })}>Show the place</button>}
            </Refusal>
          )}
          {!source && <Welcome />}
          {state.shown && (
            <div class="shown" inert={state.isRunning}>
              <ResultsView key={state.shown.serial} {...state.shown} onSettings={chooseSettings} />
            </div>
          )}
        </section>
        {!isOutput && (
          <section class="panel" aria-labelledby="command-heading">
            <h2 id="command-heading">The same search as a command</h2>
            <Command parts={command} />
          </section>
        )}
      </main>
      <Footer />
    </>
  );
}

function Footer(): JSX.Element {
  const [licences, setLicences] = useState("");
  const load = (): void => void embedded("licences.txt").then(async (file) => setLicences(await file.text()));
  return (
    <footer>
      <details onToggle={load}>
        <summary>palfind {tables.version}: credits and licences</summary>
        <p>
          The plastome is that of <i>Arabidopsis thaliana</i> (Sato and others 1999; NCBI RefSeq NC_000932.1). The
          plasmid is no real construct: it has two terminal repeats of AAV2 around pieces of <i>E. coli</i>.
        </p>
        <pre tabIndex={0}>{licences}</pre>
      </details>
    </footer>
  );
}
