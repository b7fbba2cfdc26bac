// The screens in the README and the manual are the real ones, at 80x24.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { start } from "./screen.js";
import { watchdog } from "./watchdog.js";

const textBlocksOf = (page) =>
  [...readFileSync(page, "utf8").matchAll(/^```text\n(.*?)\n```$/gms)].map(([, body]) => body);

test("the README shows the paper's structures, and the end of the pumping station's witness down to the line of keys", () => {
  const structures = start("paper-example", { role: "attacker" }).press("enter", "f", "enter", "fa");
  const lines = start("pumping-station", { witness: true }).press("f".repeat(12)).split("\n");
  const shown = textBlocksOf("README.md").filter((block) => block.startsWith(" FEINT "));
  expect(shown).toEqual([structures, lines.slice(0, -1).join("\n")]);
});

test("the manual shows rows of a program's screen", () => {
  const [program, ...others] = textBlocksOf("docs/play.md");
  expect(start("watchdog", { witness: true }, watchdog()).press("f")).toContain(program);
  expect(others).toEqual([]);
});
