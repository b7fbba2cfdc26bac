import type { Command } from "commander";
import { catalogue } from "../catalogue.js";
import { heading, paragraph } from "../layout.js";
import { type JsonFlag, jsonOption, withExamples } from "../options.js";
import { verdictBadge } from "../print/verdict.js";
import { print, printJson } from "../terminal.js";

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
