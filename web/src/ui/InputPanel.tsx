import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { embedded } from "../embedded.ts";
import { EXAMPLES, type Example } from "../examples.ts";
import { type BadPlace, LONGEST_SHOWN, expanded, holdLongPaste, locate, placeholdersIn } from "../paste.ts";
import type { Source } from "../protocol.ts";
import type { Results } from "../results.ts";
import { type Settings, withPreset, withValue } from "../settings.ts";
import { counted, shortened } from "../words.ts";
import { useFileDrop } from "./useFileDrop.ts";
import { useLastPaste } from "./useLastPaste.ts";

const PASTED = "pasted.txt";

interface Props {
  readonly source: Source | undefined;
  readonly settings: Settings;
  /** Those of the present source and settings. */
  readonly results: Results | undefined;
  /** Whenever this changes, the box shows that place. */
  readonly marked: BadPlace | undefined;
  readonly onSource: (source: Source | undefined, isTyped?: boolean) => void;
  readonly onSettings: (settings: Settings) => void;
}

export function InputPanel({ source, settings, results, marked, onSource, onSettings }: Props): JSX.Element {
  const [box, picker] = [useRef<HTMLTextAreaElement>(null), useRef<HTMLInputElement>(null)];
  const [notice, setNotice] = useState("");
  const last = useLastPaste();
  const isPasted = source?.name === PASTED && source.isInBox === true;

  const fillBox = (text: string): void => {
    if (box.current) {
      box.current.value = text;
    }
  };
  const takeBox = (isTyped: boolean): void => {
    const boxText = box.current?.value ?? "";
    const isEmpty = !boxText.trim();
    last.paste = isEmpty ? (isPasted ? undefined : last.paste) : { boxText };
    setNotice("");
    onSource(isEmpty ? undefined : { name: PASTED, data: new Blob(expanded(boxText)), isInBox: true }, isTyped);
  };
  const replaceBox = (text: string): void => {
    fillBox(text);
    takeBox(false);
  };
  const takePasted = (event: ClipboardEvent): void => {
    const [text, field] = [event.clipboardData?.getData("text/plain") ?? "", box.current];
    if (field && text.length > LONGEST_SHOWN) {
      event.preventDefault();
      const lineBreak = /(^|\n)$/.test(field.value.slice(0, field.selectionStart)) ? "" : "\n";
      field.setRangeText(`${lineBreak}${holdLongPaste(text)}\n`, field.selectionStart, field.selectionEnd, "end");
      takeBox(false);
    }
  };
  const takeFiles = ([file, ...others]: File[], [folder]: string[] = []): void => {
    const notices = [
      folder && `“${shortened(folder, 60)}” is a folder. Open it, and drop one of the files in it.`,
      others.length > 0 &&
        `The page takes one file at a time, and has left out ${counted(others.length, "other file")}.`,
    ];
    setNotice(notices.filter(Boolean).join(" "));
    if (file) {
      fillBox("");
      onSource({ name: file.name, data: file });
    }
  };
  const takeExample = async ({ file, preset }: Example): Promise<void> => {
    const data = await embedded(file);
    if (last.paste && isPasted) {
      last.paste = { ...last.paste, settings };
    }
    fillBox(await data.text());
    setNotice("");
    onSource({ name: file, data, isInBox: true });
    onSettings(withPreset(preset));
  };
  const bringBack = (): void => {
    const { boxText = "", settings: earlier } = last.paste ?? {};
    replaceBox(boxText);
    if (earlier) {
      onSettings(earlier);
    }
    box.current?.focus();
  };
  const isDragging = useFileDrop(takeFiles);
  useLayoutEffect(() => (marked && box.current ? select(box.current, marked) : undefined), [marked]);

  const boxText = isPasted ? (last.paste?.boxText ?? "") : "";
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
        onInput={() => takeBox(true)}
        onPaste={takePasted}
      />
      {placeholdersIn(boxText).map((placeholder) => (
        <div class="row item" key={placeholder}>
          <span>{placeholder.slice(1, -1)}</span>
          <button
            class="quiet"
            aria-label={`Remove ${placeholder.slice(1, placeholder.indexOf(":")).toLowerCase()}`}
            onClick={() => replaceBox(boxText.replace(`${placeholder}\n`, "").replace(placeholder, ""))}
          >
            Remove
          </button>
        </div>
      ))}
      <div class="row">
        <button onClick={() => picker.current?.click()}>Choose a file…</button>
        <input
          ref={picker}
          type="file"
          aria-label="File"
          hidden
          onChange={({ currentTarget }) => {
            takeFiles([...(currentTarget.files ?? [])]);
            // The same file can then be chosen again, after it has changed.
            currentTarget.value = "";
          }}
        />
        {source && (
          <>
            <span class="source">{source.name}</span>
            <button class="quiet" onClick={() => replaceBox("")}>
              Clear
            </button>
          </>
        )}
      </div>
      {notice && (
        <p class="notice" role="alert">
          {notice}
        </p>
      )}
      {source && results?.search !== null && <Shape {...{ settings, results, onSettings }} />}
      <div class="row" role="group" aria-label="Examples">
        <span class="muted">Try</span>
        {EXAMPLES.map((example) => (
          <button class="chip" onClick={() => void takeExample(example)}>
            {example.title}
          </button>
        ))}
      </div>
      {last.paste && !isPasted && (
        <button class="quiet" onClick={bringBack}>
          Bring back my paste
        </button>
      )}
      {isDragging && <div class="drop">Drop the file to open it</div>}
    </section>
  );
}

/** Says whether the records were searched as circles or as lines, and lets the user say which they are. */
function Shape({ settings, results, onSettings }: Pick<Props, "settings" | "results" | "onSettings">): JSX.Element {
  const [circles = 0, records = 0] = [results?.circleCount, results?.recordCount];
  const kinds = [counted(circles, "circle"), counted(records - circles, "line")];
  const isMixed = circles > 0 && circles < records;
  const kind = circles > 0 ? "circle" : "line";
  const searched = isMixed ? kinds.join(" and ") : `Searched as ${records > 1 ? `${kind}s` : `a ${kind}`}`;
  const choose = (shape: string): void => {
    const changes = new Map([...settings.changes].filter(([name]) => name !== "circular" && name !== "linear"));
    onSettings(shape ? withValue({ ...settings, changes }, shape, true) : { ...settings, changes });
  };
  return (
    <div class="row shape">
      <label for="shape">Shape</label>
      <select
        id="shape"
        value={["circular", "linear"].find((name) => settings.changes.get(name)) ?? ""}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        <option value="">Automatic</option>
        <option value="circular">Circle</option>
        <option value="linear">Line</option>
      </select>
      <span class="muted">{records > 0 && searched}</span>
    </div>
  );
}

/** Selects a place in the box. No browser scrolls to a selection that a script has made, so this does. */
function select(box: HTMLTextAreaElement, place: BadPlace): void {
  const { row, start, end } = locate(box.value, place);
  const offset = box.value.split("\n", row).reduce((sum, line) => sum + line.length + 1, 0);
  box.focus();
  box.setSelectionRange(offset + start, offset + end);
  const [style, ruler] = [getComputedStyle(box), document.createElement("canvas").getContext("2d")];
  if (ruler) {
    ruler.font = `${style.fontSize} ${style.fontFamily}`;
    const before = box.value.slice(offset, offset + start).replaceAll("\t", "    ");
    const [x, y] = [ruler.measureText(before).width, (row + 1) * parseFloat(style.lineHeight)];
    box.scrollTo(x - box.clientWidth / 2, y - box.clientHeight / 2);
  }
}
