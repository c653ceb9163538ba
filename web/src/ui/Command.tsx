import type { JSX } from "preact";

import { CopyButton } from "./CopyButton.tsx";

export function Command({ text }: { readonly text: string }): JSX.Element {
  return (
    <div class="command">
      <code>{text}</code>
      <CopyButton text={text} what="command" />
    </div>
  );
}
