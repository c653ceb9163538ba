/** The input and the output of the WebAssembly module, which calls these functions and waits for each. */

/** Each read of a file is a round trip to the browser's own process. */
const READ_AHEAD = 1 << 24;
const HELD_OUTPUT = 1 << 23;
const PROGRESS_MS = 50;

let input = { file: new Blob(), size: 0 };
let held: { offset: number; bytes: Uint8Array } = { offset: 0, bytes: new Uint8Array() };
let readUntil = 0;
let progress: { tell: (share: number) => void; toldAt: number } | undefined;
let output = { stored: [] as Blob[], parts: [] as Uint8Array<ArrayBuffer>[], bytes: 0 };

/** Returns whether the input can be read. */
export function setInput(data: Blob | Uint8Array): boolean {
  input = data instanceof Blob ? { file: data, size: data.size } : { file: new Blob(), size: data.length };
  held = { offset: 0, bytes: data instanceof Blob ? new Uint8Array() : data };
  return readInput(0, new Uint8Array(1)) >= 0;
}

export function setProgress(tell: (share: number) => void): void {
  progress = { tell, toldAt: 0 };
}

export function inputSize(): number {
  return input.size;
}

export function readInput(offset: number, buffer: Uint8Array): number {
  if (offset < input.size && (offset < held.offset || offset >= held.offset + held.bytes.length)) {
    try {
      const part = new FileReaderSync().readAsArrayBuffer(input.file.slice(offset, offset + READ_AHEAD));
      held = { offset, bytes: new Uint8Array(part) };
    } catch {
      return -1;
    }
  }
  const bytes = held.bytes.subarray(offset - held.offset, offset - held.offset + buffer.length);
  buffer.set(bytes);
  readUntil = offset + bytes.length;
  return bytes.length === 0 && buffer.length > 0 && offset < input.size ? -1 : bytes.length;
}

export function showProgress(shareOfRead: number): void {
  const share = (shareOfRead * readUntil) / Math.max(1, input.size);
  if (progress && (share >= 1 || performance.now() > progress.toldAt + PROGRESS_MS)) {
    progress.toldAt = performance.now();
    progress.tell(share);
  }
}

export function beginOutput(): void {
  output = { stored: [], parts: [], bytes: 0 };
}

export function writeOutput(bytes: Uint8Array): void {
  output.parts.push(bytes.slice());
  output.bytes += bytes.length;
  // The browser may keep a blob on disk.
  if (output.bytes >= HELD_OUTPUT) {
    output = { stored: [...output.stored, new Blob(output.parts)], parts: [], bytes: 0 };
  }
}

export function takeOutput(): Blob {
  const whole = new Blob([...output.stored, ...output.parts], { type: "application/octet-stream" });
  beginOutput();
  return whole;
}
