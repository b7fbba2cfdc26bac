import type { Command } from "commander";
import { analyzeScenario } from "../../../analysis/engine-choice.js";
import { BUNDLED, bundledPath } from "../../../scenario/load/bundled.js";
import { readScenario } from "../../../scenario/load/load.js";
import type { MenuEntry } from "../../tui/menu.js";
import { heading, paragraph } from "../layout.js";
import { type JsonFlag, jsonOption, withExamples } from "../options.js";
import { verdictBadge } from "../print/verdict.js";
import { print, printJson } from "../terminal.js";

/** The bundled scenarios, each with its verdict. */
export function catalogue(): MenuEntry[] {
  return BUNDLED.map((scenario) => {
    const loaded = readScenario(bundledPath(scenario));
    return { scenario, name: loaded.name, verdict: analyzeScenario(loaded).verdict, description: loaded.description };
  });
}

export function addList(program: Command): void {
  const command = program
    .command("list")
    .description("show the bundled scenarios")
    .addOption(jsonOption())
    .action(({ json }: JsonFlag) => {
      const entries = catalogue();
      if (json) return printJson(entries);
      for (const { scenario, name, verdict, description } of entries) {
        print(`${heading(scenario)} (${verdictBadge(verdict)})`, ...paragraph(`${name}. ${description}`, "  "), "");
      }
      print(`Play one: feint play ${entries[0].scenario}`);
    });
  withExamples(command, "feint list");
}
