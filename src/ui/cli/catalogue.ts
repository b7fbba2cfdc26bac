import { analyzeScenario } from "../../analysis/engine-choice.js";
import { BUNDLED, bundledPath } from "../../scenario/load/bundled.js";
import { readScenario } from "../../scenario/load/load.js";
import type { MenuEntry } from "../tui/menu.js";

export function catalogue(): MenuEntry[] {
  return BUNDLED.map((scenario) => {
    const loaded = readScenario(bundledPath(scenario));
    return { scenario, name: loaded.name, verdict: analyzeScenario(loaded).verdict, description: loaded.description };
  });
}
