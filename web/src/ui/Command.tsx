import type { JSX } from "preact";

import { CopyButton } from "./CopyButton.tsx";

/** A line breaks only between the parts. */
export function Command({ parts }: { readonly parts: readonly string[] }): JSX.Element {
  return (
    <div class="command">
      <code>{parts.flatMap((part, index) => [index > 0 && " ", <span>{part}</span>])}</code>
      <CopyButton text={parts.join(" ")} what="command" />
    </div>
  );
}
