import { analyze } from "../attack/engine.js";
import { BUNDLED, bundledPath } from "../scenario/bundled.js";
import { loadScenario } from "../scenario/load.js";
import type { MenuEntry } from "../tui/menu.js";

export function catalogue(): MenuEntry[] {
  return BUNDLED.map((scenario) => {
    const loaded = loadScenario(bundledPath(scenario));
    return { scenario, name: loaded.name, verdict: analyze(loaded).verdict, description: loaded.description };
  });
}
