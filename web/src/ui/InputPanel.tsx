import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import { embedded } from "../embedded.ts";
import { EXAMPLES, type Example } from "../examples.ts";
import type { Source } from "../protocol.ts";
import { type Settings, withPreset } from "../settings.ts";
import { counted } from "../words.ts";

const PASTED = "pasted.txt";

/** A text box takes seconds to lay out more than this. */
const LONGEST_SHOWN = 200_000;

interface Props {
  readonly source: Source | undefined;
  readonly onSource: (source: Source | undefined, isTyped?: boolean) => void;
  readonly onSettings: (settings: Settings) => void;
}

export function InputPanel({ source, onSource, onSettings }: Props): JSX.Element {
  const [box, picker] = [useRef<HTMLTextAreaElement>(null), useRef<HTMLInputElement>(null)];
  const [otherFiles, setOtherFiles] = useState(0);

  const choose = (chosen: Source | undefined, text = "", others = 0): void => {
    if (box.current) {
      box.current.value = text;
    }
    setOtherFiles(others);
    onSource(chosen);
  };
  const takeFiles = (files: FileList | null | undefined): void => {
    const file = files?.[0];
    if (file) {
      choose({ name: file.name, data: file }, "", files.length - 1);
    }
  };
  const takeExample = async ({ file, preset }: Example): Promise<void> => {
    const data = await embedded(file);
    choose({ name: file, data }, await data.text());
    onSettings(withPreset(preset));
  };
  const takeTyped = (text: string): void => {
    setOtherFiles(0);
    onSource(text.trim() ? { name: PASTED, data: new Blob([text]) } : undefined, true);
  };
  const takePasted = (event: ClipboardEvent): void => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (text.length > LONGEST_SHOWN) {
      event.preventDefault();
      choose({ name: PASTED, data: new Blob([text]) });
    }
  };
  const isDragging = useFileDrop(takeFiles);

  return (
    <section class="panel">
      <h2>
        <label for="sequence">Sequence</label>
      </h2>
      <textarea
        id="sequence"
        ref={box}
        rows={5}
        wrap="off"
        spellcheck={false}
        autocomplete="off"
        autocapitalize="off"
        placeholder={"Paste a sequence or a table\nof oligos, or drop a file"}
        onInput={(event) => takeTyped(event.currentTarget.value)}
        onPaste={takePasted}
      />
      <div class="row">
        <button onClick={() => picker.current?.click()}>Choose a file…</button>
        <input
          ref={picker}
          type="file"
          aria-label="File"
          hidden
          onChange={({ currentTarget }) => {
            takeFiles(currentTarget.files);
            // The same file can then be chosen again, after it has changed.
            currentTarget.value = "";
          }}
        />
        {source && (
          <>
            <span class="source">{source.name}</span>
            <button class="quiet" onClick={() => choose(undefined)}>
              Clear
            </button>
          </>
        )}
      </div>
      {otherFiles > 0 && (
        <p class="notice" role="alert">
          The page takes one file at a time, and has left out {counted(otherFiles, "other file")}.
        </p>
      )}
      <div class="row" role="group" aria-label="Examples">
        <span class="muted">Try</span>
        {EXAMPLES.map((example) => (
          <button class="chip" onClick={() => void takeExample(example)}>
            {example.title}
          </button>
        ))}
      </div>
      {isDragging && <div class="drop">Drop the file to open it</div>}
    </section>
  );
}

/** Takes files that are dropped anywhere on the page, and tells whether one is over it. */
function useFileDrop(take: (files: FileList | undefined) => void): boolean {
  const [isDragging, setDragging] = useState(false);
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      if (event.dataTransfer?.types.includes("Files")) {
        event.preventDefault();
        setDragging(event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null));
        take(event.type === "drop" ? event.dataTransfer.files : undefined);
      }
    };
    const types = ["dragover", "dragleave", "drop"] as const;
    types.forEach((type) => addEventListener(type, handle));
    return () => types.forEach((type) => removeEventListener(type, handle));
  }, []);
  return isDragging;
}
