import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

import { embedded, tables } from "../embedded.ts";
import type { Source } from "../protocol.ts";
import { type Settings, addressOf, commandOf, parseAddress } from "../settings.ts";
import { Command } from "./Command.tsx";
import { InputPanel } from "./InputPanel.tsx";
import { JobPanel } from "./JobPanel.tsx";
import { Progress, Refusal, Totals, Welcome } from "./Messages.tsx";
import { ResultsView } from "./ResultsView.tsx";
import { type Request, useSearch } from "./useSearch.ts";

/** How long typing must pause before a search starts. */
const TYPING_MS = 300;

export function App(): JSX.Element {
  const [opened] = useState(() => parseAddress(location.hash));
  const [unknown, setUnknown] = useState(opened.unknown);
  const [request, setRequest] = useState<Request>({ source: undefined, settings: opened.settings, delay: 0 });
  const { state, cancel } = useSearch(request);
  const { source, settings } = request;

  useEffect(() => {
    const follow = (): void => {
      const parsed = parseAddress(location.hash);
      setUnknown(parsed.unknown);
      setRequest((before) => ({ ...before, settings: parsed.settings, delay: 0 }));
    };
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);

  const chooseSettings = (chosen: Settings, isTyped = false): void => {
    history.replaceState(null, "", addressOf(chosen));
    setUnknown([]);
    setRequest((before) => ({ ...before, settings: chosen, delay: isTyped ? TYPING_MS : 0 }));
  };
  const chooseSource = (chosen: Source | undefined, isTyped = false): void =>
    setRequest((before) => ({ ...before, source: chosen, delay: isTyped ? TYPING_MS : 0 }));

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
          <InputPanel source={source} onSource={chooseSource} onSettings={chooseSettings} />
          <JobPanel
            settings={settings}
            parameters={state.isRunning ? undefined : state.shown?.results.search?.parameters}
            unknown={unknown}
            onSettings={chooseSettings}
          />
        </div>
        <section class="results" aria-label="Results">
          <div class={source ? "status" : undefined}>
            <p role="status">
              {state.isRunning ? "Searching…" : state.shown && <Totals results={state.shown.results} />}
              {state.isCancelled && "Cancelled."}
            </p>
            {state.isRunning && <Progress share={state.share} onCancel={cancel} />}
            {state.isCancelled && <button onClick={() => setRequest({ ...request, delay: 0 })}>Search again</button>}
          </div>
          {state.failure && <Refusal failure={state.failure} command={command} />}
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
            <Command text={command} />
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
