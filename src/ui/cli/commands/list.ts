import { analyzeScenario } from "../../../analysis/engine-choice.js";
import { BUNDLED, bundledPath } from "../../../scenario/load/bundled.js";
import { readScenario } from "../../../scenario/load/load.js";
import type { MenuEntry } from "../../tui/menu.js";
import { heading, paragraph } from "../layout.js";
import { FeintCommand, type JsonFlag } from "../options.js";
import { verdictBadge } from "../print/verdict.js";
import { print, printJson } from "../terminal.js";

function entryOf(scenario: string, loaded = readScenario(bundledPath(scenario))): Required<MenuEntry> {
  return { scenario, name: loaded.name, verdict: analyzeScenario(loaded).verdict, description: loaded.description };
}

/** The bundled scenarios for the menu. A program's verdict can take seconds, so it waits until the program is opened. */
export function catalogue(): MenuEntry[] {
  return BUNDLED.map((scenario) => {
    const loaded = readScenario(bundledPath(scenario));
    return loaded.program
      ? { scenario, name: loaded.name, description: loaded.description }
      : entryOf(scenario, loaded);
  });
}

export const listCommand = new FeintCommand("list")
  .description("show the bundled scenarios")
  .jsonOption()
  .examples("feint list")
  .action(({ json }: JsonFlag) => {
    if (json) return printJson(BUNDLED.map((scenario) => entryOf(scenario)));
    for (const scenario of BUNDLED) {
      const { name, verdict, description } = entryOf(scenario);
      print(`${heading(scenario)} (${verdictBadge(verdict)})`, ...paragraph(`${name}. ${description}`, "  "), "");
    }
    print(`Play one: feint play ${BUNDLED[0]}`);
  });
