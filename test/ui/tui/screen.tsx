// The UI on a terminal that tests can type at.
import { setTimeout } from "node:timers/promises";
import { cleanup, render } from "ink-testing-library";
import { act } from "react";
import { afterEach, expect } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { widthOf } from "../../../src/base/width.js";
import { readScenario } from "../../../src/scenario/load/load.js";
import { catalogue } from "../../../src/ui/cli/catalogue.js";
import { App } from "../../../src/ui/tui/app.js";
import { Navigation } from "../../../src/ui/tui/navigation.js";

const KEYS = {
  left: "\x1b[D",
  down: "\x1b[B",
  enter: "\r",
  tab: "\t",
  escape: "\x1b",
  backspace: "\x7f",
  pageUp: "\x1b[5~",
  pageDown: "\x1b[6~",
};

/** Returns once React has drawn all that follows from `change`. */
async function settled(change) {
  globalThis.IS_REACT_ACT_ENVIRONMENT = true;
  const result = await act(async () => change());
  globalThis.IS_REACT_ACT_ENVIRONMENT = false;
  return result;
}

afterEach(cleanup);

export async function start(scenario, settings = {}, analysis = undefined) {
  const navigation = new Navigation({
    scenario,
    catalogue: scenario ? [] : catalogue(),
    settings: { role: "watch", seed: "1", index: 0, maxSteps: 1000, paused: true, ...settings },
    open: (name) => analysis ?? analyzeScenario(readScenario(name)),
    replay: (name, { seed }) => `feint play ${name} --seed ${seed}`,
  });
  const ink = await settled(() => render(<App navigation={navigation} />));
  const screen = () => ink.lastFrame().replace(/\p{Cc}\[[\d;]*m/gu, "");
  const resize = async (columns, rows) => {
    Object.defineProperties(ink.stdout, {
      columns: { value: columns, configurable: true },
      rows: { value: rows, configurable: true },
    });
    await settled(() => ink.stdout.emit("resize"));
  };
  const press = async (...keys) => {
    for (const key of keys) {
      await settled(() => ink.stdin.write(KEYS[key] ?? key));
      // Ink waits to see whether a lone escape starts a longer sequence.
      if (key === "escape") await settled(() => setTimeout(50));
    }
    return screen();
  };
  await resize(80, 24);
  return { navigation, screen, press, resize };
}

export function expectWhole(screen, columns, rows) {
  const lines = screen.split("\n");
  expect(lines).toHaveLength(rows - 1);
  expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(columns);
  expect(new Set(lines.filter((line) => /^[│╭╰]/.test(line)).map(widthOf))).toEqual(new Set([columns]));
  expect(lines.at(-1)).toContain("q quit");
}
