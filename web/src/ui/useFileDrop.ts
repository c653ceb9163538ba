import { useEffect, useRef, useState } from "preact/hooks";

/** Takes the files that are dropped anywhere on the page, and tells whether one is over it. */
export function useFileDrop(take: (files: File[], folders: string[]) => void): boolean {
  const [isDragging, setDragging] = useState(false);
  const latest = useRef(take);
  latest.current = take;
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) {
        return;
      }
      event.preventDefault();
      setDragging(event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null));
      if (event.type === "drop") {
        const entries = Array.from(event.dataTransfer.items, (item) => item.webkitGetAsEntry());
        const folders = entries.flatMap((entry) => (entry?.isDirectory ? [entry.name] : []));
        latest.current(
          [...event.dataTransfer.files].filter(({ name }) => !folders.includes(name)),
          folders,
        );
      }
    };
    const types = ["dragover", "dragleave", "drop"] as const;
    types.forEach((type) => addEventListener(type, handle));
    return () => types.forEach((type) => removeEventListener(type, handle));
  }, []);
  return isDragging;
}
