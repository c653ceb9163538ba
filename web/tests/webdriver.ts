/** A small WebDriver client. Playwright drives only its own builds of Firefox and WebKit, and not a system's. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

import { expect } from "@playwright/test";

/** The key under which WebDriver returns an element. */
const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";

export interface Browser {
  command(path: string, body?: object): Promise<unknown>;
  /** Runs the body of a function in the page, and waits for any promise that it returns. */
  run(script: string): Promise<unknown>;
  /** Waits for an element, and clicks it or types into it. */
  act(xpath: string, text?: string): Promise<void>;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Starts a driver on a free port of this machine, and stops it afterwards. */
export async function withBrowser(driver: string[], capabilities: object, use: (browser: Browser) => Promise<void>) {
  const [port, [program = "", ...options]] = [await freePort(), driver];
  const child = spawn(program, [...options, `--port=${port}`], { detached: true, stdio: "ignore" });
  await once(child, "spawn");
  const send = async (method: string, path: string, body?: object): Promise<unknown> => {
    const headers = { "content-type": "application/json" };
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      headers,
      body: body && JSON.stringify(body),
    });
    const { value } = (await response.json()) as { value: unknown };
    expect(response.ok, `${path}: ${JSON.stringify(value)}`).toBe(true);
    return value;
  };
  try {
    await expect(() => send("GET", "/status")).toPass({ timeout: 30_000 });
    const started = await send("POST", "/session", { capabilities: { alwaysMatch: capabilities } });
    const session = `/session/${(started as { sessionId: string }).sessionId}`;
    const command = (path: string, body = {}) => send("POST", session + path, body);
    await command("/timeouts", { implicit: 30_000 });
    await use({
      command,
      run: (script) => command("/execute/sync", { script, args: [] }),
      async act(xpath, text) {
        const element = (await command("/element", { using: "xpath", value: xpath })) as Record<string, string>;
        await command(`/element/${element[ELEMENT] ?? ""}/${text === undefined ? "click" : "value"}`, { text });
      },
    });
    await send("DELETE", session);
  } finally {
    process.kill(-(child.pid ?? NaN));
  }
}
