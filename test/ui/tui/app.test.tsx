import { setTimeout } from "node:timers/promises";
import { cleanup, render } from "ink-testing-library";
import { act } from "react";
import { afterEach, expect, test, vi } from "vitest";
import { App } from "../../../src/ui/tui/app.js";
import { expectWhole, navigationOf } from "./screen.js";

/** Returns once React has drawn all that follows from `change`. */
async function settled(change) {
  globalThis.IS_REACT_ACT_ENVIRONMENT = true;
  const result = await act(async () => change());
  globalThis.IS_REACT_ACT_ENVIRONMENT = false;
  return result;
}

afterEach(cleanup);

async function inInk(scenario, settings = {}) {
  const navigation = navigationOf(scenario, settings);
  const ink = await settled(() => render(<App navigation={navigation} />));
  const screen = () => ink.lastFrame().replace(/\p{Cc}\[[\d;]*m/gu, "");
  const type = async (...texts) => {
    for (const text of texts) await settled(() => ink.stdin.write(text));
    return screen();
  };
  return { ink, screen, type };
}

test("p plays at the pace that + and - set", async () => {
  const { type, screen } = await inInk("paper-example", { witness: true });
  expect(await type("p", "-")).toContain("0.5×");
  await type("++++++");
  await vi.waitFor(() => expect(screen()).toContain("DAMAGE"), { timeout: 60_000 });
});

test("the terminal's codes reach the UI as keys, in either case and several at once", async () => {
  const { type, screen } = await inInk("pumping-station", { role: "plant" });
  expect(await type("\x1b[B")).toContain("2 of ");
  expect(await type("\x1b[6~")).toContain(" above");
  expect(await type("\x1b[5~")).not.toContain(" above");
  expect(await type("/TIDEX", "\x7f")).toContain("Filter: tide▏");
  await type("\x1b");
  // Ink waits to see whether a lone escape starts a longer sequence.
  await settled(() => setTimeout(50));
  expect(screen()).not.toContain("Filter:");
  expect(await type("\r")).toContain("step 1");
  expect(await type("\x1b[D")).toContain("step 0");
  expect(await type("\t")).toContain("Space step");
});

test("the screen follows a resize", async () => {
  const { ink, screen } = await inInk("water-tower");
  Object.defineProperties(ink.stdout, { columns: { value: 90 }, rows: { value: 30 } });
  await settled(() => ink.stdout.emit("resize"));
  expectWhole(screen(), 90, 30);
});
