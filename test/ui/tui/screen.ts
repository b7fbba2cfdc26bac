// The UI as text that tests can type at. It leaves Ink out, which app.test.tsx covers.
import { expect } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { widthOf } from "../../../src/base/width.js";
import { readScenario } from "../../../src/scenario/load/load.js";
import { catalogue } from "../../../src/ui/cli/commands/list.js";
import { Navigation } from "../../../src/ui/tui/navigation.js";
import { screenLines } from "../../../src/ui/tui/screen.js";

const NAMED_KEYS = ["left", "down", "up", "enter", "tab", "escape", "backspace", "page up", "page down"];
const analyses = new Map();

function bundled(name) {
  if (!analyses.has(name)) analyses.set(name, analyzeScenario(readScenario(name)));
  return analyses.get(name);
}

export function navigationOf(scenario, settings = {}, analysis = undefined) {
  return new Navigation({
    scenario,
    catalogue: scenario ? [] : catalogue(),
    settings: { role: "watch", seed: "1", index: 0, maxSteps: 1000, paused: true, ...settings },
    open: (name) => analysis ?? bundled(name),
    replay: (name, { seed, witness }) => `feint play ${name} ${witness ? "--witness" : `--seed ${seed}`}`,
  });
}

export function start(scenario, settings = {}, analysis = undefined) {
  const navigation = navigationOf(scenario, settings, analysis);
  let size = [80, 24];
  const screen = () =>
    screenLines(navigation, ...size)
      .map((line) =>
        line
          .map(({ text }) => text)
          .join("")
          .trimEnd(),
      )
      .join("\n");
  const resize = (columns, rows) => {
    size = [columns, rows];
    return screen();
  };
  /** Each argument is the name of a key, or text to type. */
  const press = (...keys) => {
    for (const key of keys) {
      // Only drawing tells how long a page is.
      if (key.startsWith("page ")) screen();
      for (const typed of NAMED_KEYS.includes(key) ? [key] : key) navigation.press(typed);
    }
    return screen();
  };
  return { navigation, screen, press, resize };
}

export function expectWhole(screen, columns, rows) {
  const lines = screen.split("\n");
  expect(lines).toHaveLength(rows - 1);
  expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(columns);
  expect(new Set(lines.filter((line) => /^[│╭╰]/.test(line)).map(widthOf))).toEqual(new Set([columns]));
  expect(lines.at(-1)).toContain("q quit");
}
