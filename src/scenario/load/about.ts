// The `about` key: labels, descriptions and severities of hazards and devices.
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { About, Scenario, Severity } from "../scenario.js";
import type { Context } from "./context.js";

type Written = { label?: string | null; description?: string | null; severity?: Severity };

const onOneLine = (text: string | null | undefined): string | undefined =>
  text?.replace(/\s+/g, " ").trim() || undefined;

/** Reads the `about` key. `devices` has every name that a sweep can report as a device. */
export function resolveAbout(devices: readonly string[], { source, tree }: Context): Scenario["about"] {
  function resolve(group: "hazards" | "devices", names: readonly string[]): About[] {
    return Object.entries<Written>(source.about?.[group] ?? {}).map(([name, { label, description, severity }]) => {
      if (names.includes(name)) {
        const said = Object.entries({ label: onOneLine(label), description: onOneLine(description), severity });
        return { name, ...Object.fromEntries(said.filter(([, value]) => value !== undefined)) };
      }
      const cause = `the scenario has no ${group.slice(0, -1)} ${quote(name)}${suggestion(name, names)}`;
      throw new InputError(cause, tree.location(["about", group, name]));
    });
  }
  return { hazards: resolve("hazards", Object.keys(source.hazards ?? {})), devices: resolve("devices", devices) };
}
