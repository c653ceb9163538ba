import type { JSX } from "preact";
import { useState } from "preact/hooks";

import type { Failure, FileKind, Flag } from "../protocol.ts";
import type { Results } from "../results.ts";
import { type Settings, commandOf } from "../settings.ts";
import { messageInWords } from "../words.ts";
import { Refusal } from "./Messages.tsx";
import { save } from "./save.ts";

interface Offer {
  readonly kind: FileKind;
  readonly title: string;
  /** What the command needs to write the same file. */
  readonly flag: Flag;
  readonly help: string;
}

const format = (kind: FileKind, title: string, help: string): Offer => ({ kind, title, flag: ["format", kind], help });

/** The file that the job is meant to end in comes first. */
function offersFor(results: Results, preset: string): Offer[] {
  const isDna = results.search?.parameters.alphabet === "dna";
  const takesWholeRecords = isDna && !results.hasRegions;
  const offers: (Offer | false)[] = [
    takesWholeRecords &&
      preset === "foldback" && {
        kind: "unfold",
        title: "unfolded reads",
        flag: ["unfold", "unfolded.fastq"],
        help: "Every read, with its folds cut off",
      },
    takesWholeRecords &&
      preset === "plastid" && {
        kind: "orient",
        title: "oriented plastomes",
        flag: ["orient", "oriented.fasta"],
        help: "Each genome as FASTA that reads LSC, IRb, SSC, IRa, in the direction of the first",
      },
    format("records", "records table", "A TSV with one row for each record"),
    isDna &&
      format("genbank", "GenBank", "The sequence with a feature for each hit, for SnapGene, Benchling or Geneious"),
    format("bed", "BED", "The place of each hit, for a genome browser or bedtools"),
    format("tsv", "TSV", "Every field of each hit, with its sequences"),
    format("gff3", "GFF3", "Each hit as an annotation"),
  ];
  return offers.filter((offer) => offer !== false);
}

export function Downloads({
  results,
  settings,
}: {
  readonly results: Results;
  readonly settings: Settings;
}): JSX.Element {
  const [pending, setPending] = useState(0);
  const [refusal, setRefusal] = useState<{ failure: Failure; command: readonly string[] }>();
  const [warnings, setWarnings] = useState<readonly string[]>([]);
  const download = async ({ kind, flag }: Offer): Promise<void> => {
    setPending((count) => count + 1);
    setRefusal(undefined);
    const outcome = await results.core.write(kind);
    setPending((count) => count - 1);
    setWarnings("value" in outcome ? outcome.value.warnings : []);
    if ("value" in outcome) {
      const { data, ending } = outcome.value;
      save(data, results.sourceName, kind === "unfold" || kind === "orient" ? `${kind}ed.${ending}` : ending);
    } else {
      setRefusal({ ...outcome, command: commandOf(settings, results.sourceName, flag) });
    }
  };
  return (
    <>
      <div class="row downloads">
        {offersFor(results, settings.preset).map((offer) => (
          <button
            class={offer.flag[0] === "format" ? undefined : "primary"}
            title={offer.help}
            onClick={() => void download(offer)}
          >
            Download {offer.title}
          </button>
        ))}
        {pending > 0 && <progress aria-label="Writing the file" />}
      </div>
      {warnings.map((text) => (
        <p class="notice" role="alert">
          <strong>Warning:</strong> {messageInWords(text)}.
        </p>
      ))}
      {refusal && <Refusal {...refusal} />}
    </>
  );
}
