// Devices, hazards and rules as a reader knows them: by the labels that the scenario gives, and the worst hazard first.
import { basename } from "node:path";
import { locationText } from "../../base/errors.js";
import { aboutOf, type Scenario } from "../../scenario/scenario.js";
import { breakable, type Html, html, listed, named } from "./html.js";

/** The most devices or hazards that one sentence names. */
export const MOST_NAMES = 6;

/** A device by its label, with the name that the files and the commands use. */
export function deviceHtml(scenario: Scenario, name: string): Html {
  const { label } = aboutOf(scenario, "devices", name);
  return label ? html`${label} (${named(name)})` : named(name);
}

export function devicesHtml(scenario: Scenario, names: readonly string[], most = MOST_NAMES): Html {
  const items = names.map((name) => deviceHtml(scenario, name));
  return listed(items, most);
}

export function hazardTitle(scenario: Scenario, name: string | null): string {
  const unnamed = scenario.damage === "requirements" ? "a broken requirement" : "an unsafe state";
  return aboutOf(scenario, "hazards", name).label ?? name ?? unnamed;
}

export function severityHtml(scenario: Scenario, name: string | null): Html | undefined {
  const { severity } = aboutOf(scenario, "hazards", name);
  return severity && html` <span class="severity ${severity}">${severity}</span>`;
}

/** A requirement or a line of a program, with where it is written. */
export function citedRule({ text, file, line }: { text: string; file?: string; line?: number }): Html {
  return html`<code>${breakable(text)}</code>${file !== undefined && html` <span class="soft">(${locationText({ file: basename(file), line })})</span>`}`;
}

/** What the report calls whatever controls the plant. */
export const controllerNoun = ({ program }: Scenario): string => (program ? "program" : "supervisor");
