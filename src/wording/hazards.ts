// How near a state of the plant is to each hazard, and what the damage is called.
import { normalize } from "node:path";
import { type Arrival, breachesOf } from "../analysis/damage.js";
import type { SourceLocation } from "../base/errors.js";
import { grouped, joined, printable, quote } from "../base/text.js";
import type { Analysis } from "../engine/analysis.js";
import { compile } from "../model/compile.js";
import { type Expression, variablesOf } from "../model/expression.js";
import { aboutOf } from "../scenario/scenario.js";
import { hasComponents } from "./board.js";

export interface HazardStatus {
  /** The hazard's name; `null` for what `unsafe` lists. */
  readonly name: string | null;
  /** What to call it: its label if it has one, and otherwise its name. */
  readonly title: string | null;
  readonly text: string;
  readonly holds: boolean;
  /** Whether it needs all of its terms, or any one. */
  readonly joint: "and" | "or";
  readonly terms: readonly { readonly text: string; readonly holds: boolean }[];
}

/** A term in parentheses, if it is made of others. */
function enclosed(term: string): string {
  let depth = 0;
  const outermost = [...term].filter((character) => {
    depth += Number(character === "(") - Number(character === ")");
    return depth === 0;
  });
  return / (and|or|<?=>) /.test(outermost.join("")) ? `(${term})` : term;
}

/** Each hazard, with which of its terms hold. There are none where damage is a broken requirement. */
export function hazardsAt({ scenario, arena }: Analysis, plantState: number): HazardStatus[] {
  if (scenario.damage === "requirements") return [];
  const values = arena.plant.values(plantState);
  const isTrue = (condition: Expression): boolean => compile(condition)(values) === 1;
  return scenario.hazards.map(({ name, text, holds, terms, conditions }) => ({
    name,
    title: aboutOf(scenario, "hazards", name).label ?? name,
    text,
    holds: isTrue(holds),
    joint: conditions.length > 1 || holds.op === "or" ? "or" : "and",
    terms: terms.map((term) => ({
      text: terms.length > 1 ? enclosed(term.text) : term.text,
      holds: isTrue(term.holds),
    })),
  }));
}

/** The variables that the damage reads: those of the hazards that hold, or of the requirements that are broken. */
export function readByDamage(analysis: Analysis, arrival: Arrival): Set<number> {
  const { damage, hazards } = analysis.scenario;
  if (damage === "requirements") return new Set(breachesOf(analysis, arrival).flatMap(({ reads }) => reads));
  const reached = hazardsAt(analysis, arrival.plantState);
  return new Set(variablesOf(...hazards.filter((_, at) => reached[at].holds).map(({ holds }) => holds)));
}

export const shortLocation = ({ file, line }: SourceLocation): string =>
  printable(normalize(file) + (line === undefined ? "" : `:${line}`));

/** The damage that the plant has just come to, as a clause: `the hazard "both gates open" is reached`. */
export function damageInWords(analysis: Analysis, arrival: Arrival): string {
  if (analysis.scenario.damage === "requirements") {
    const [first, ...rest] = breachesOf(analysis, arrival);
    if (!first) return "a requirement is broken";
    const where = first.location ? ` (${shortLocation(first.location)})` : "";
    const others = rest.length > 0 ? `, with ${grouped(rest.length)} more` : "";
    return `the requirement "${printable(first.text)}"${where} is broken${others}`;
  }
  const reached = hazardsAt(analysis, arrival.plantState).filter(({ holds }) => holds);
  const names = reached.flatMap(({ title }) => (title === null ? [] : [quote(title)]));
  if (names.length === 0) return "the plant is unsafe";
  return names.length === 1 ? `the hazard ${names[0]} is reached` : `the hazards ${joined(names)} are reached`;
}

/** The listed condition that makes a state unsafe, as it was written. */
export function conditionMet({ scenario, arena }: Analysis, plantState: number): string | undefined {
  if (scenario.damage === "requirements") return undefined;
  const values = arena.plant.values(plantState);
  return scenario.hazards.flatMap(({ conditions }) => conditions).find(({ holds }) => compile(holds)(values) === 1)
    ?.text;
}

/** A sentence that describes the damage. There is none for a single automaton, whose unsafe state has been named already. */
export function damageSentence(analysis: Analysis, arrival: Arrival): string | undefined {
  const { scenario } = analysis;
  const isPlain = scenario.damage === "hazards" && scenario.hazards.every(({ name }) => name === null);
  if (isPlain && !hasComponents(scenario)) return undefined;
  const [words, condition] = [damageInWords(analysis, arrival), conditionMet(analysis, arrival.plantState)];
  return `${words[0].toUpperCase()}${words.slice(1)}${condition === undefined ? "" : `: ${condition}`}.`;
}
