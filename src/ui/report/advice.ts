// What to do: each measure with the verdict before and after it, and what it takes to protect a device.

import { counted, grouped } from "../../base/text.js";
import { assetParts } from "../../defence/devices.js";
import type { Verdict } from "../../engine/verdicts.js";
import type { Scenario } from "../../scenario/scenario.js";
import type { Standing } from "../../wording/passes.js";
import { adviceOf, groundsInWords } from "../../wording/protections.js";
import type { Findings } from "./findings.js";
import { commandLineHtml, type Html, headedTable, html, listed, proseHtml } from "./html.js";
import { badge } from "./matrix.js";
import type { Measure } from "./measures.js";
import { citedRule, deviceHtml } from "./names.js";
import { type Command, leftOut } from "./optional.js";

const MOST_ASSETS = 12;
const MOST_RULES = 30;

type Role = "sensor" | "actuator";

const MEANINGS: Readonly<Record<Role, [title: string, goal: string, means: string]>> = {
  sensor: [
    "To protect a sensor",
    "is to make sure that the controller gets every one of its readings, and no other.",
    "That can be a wire that nobody can reach, or messages that are signed and numbered, so that a missing one stops the plant. Encryption alone is not enough, since a reading can still be dropped.",
  ],
  actuator: [
    "To protect an actuator",
    "is to make sure that it obeys the controller and nobody else, and that the controller knows what it did.",
    "That can be a wire that nobody can reach, or commands and confirmations that are signed and numbered. Its local controls must be locked too.",
  ],
};

/** Whether an asset reports, is commanded, or both. */
function rolesOf({ devices, events, program }: Scenario, asset: string): Role[] {
  const [kind, name] = assetParts(asset);
  if (kind !== "device") return [kind as Role];
  const isCommand = (event: number): boolean =>
    program?.signals.some((signal) => signal.event === event && signal.direction === "output") ??
    events.controllable[event] === 1;
  const own = devices.find((device) => device.name === name)?.events.filter((event) => events.observable[event]) ?? [];
  return (["sensor", "actuator"] as const).filter((role) =>
    own.some((event) => isCommand(event) === (role === "actuator")),
  );
}

/** Some assets by their roles, as in "sensor a and actuator b". */
export function assetsHtml(scenario: Scenario, assets: readonly string[], most: number): Html {
  const { events } = scenario;
  const items = assets.map((asset) => {
    const [kind, name] = assetParts(asset);
    const roles = rolesOf(scenario, asset);
    const isConfirmation = kind === "sensor" && events.controllable[events.names.indexOf(name)] === 1;
    return html`${isConfirmation ? "the confirmation of" : roles.length === 1 ? roles[0] : "device"} ${deviceHtml(scenario, name)}`;
  });
  return listed(items, most);
}

/** A verdict that a measure changes, or leaves as it is. */
export function change(before: Verdict | null, after: Verdict | null, { inDoubt }: Standing): Html {
  return before === after
    ? html`still ${badge(after, { inDoubt })}`
    : html`<span class="whole">${badge(before)} → ${badge(after, { inDoubt })}</span>`;
}

const COLUMNS = [
  ["This attacker", "verdict"],
  ["One that takes any one device", "anyDevice"],
] as const;

function comparison(
  { analysis: { scenario }, sweep, inDoubt }: Findings,
  [now, ...measures]: readonly Measure[],
): Html {
  const columns = COLUMNS.slice(0, sweep && now.anyDevice !== "robust" ? 2 : 1);
  const row = (measure: Measure): Html => {
    const { length } = measure.assets;
    return html`<tr><th scope="row">${length > MOST_ASSETS + 1 && `All ${grouped(length)}: `}${assetsHtml(scenario, measure.assets, MOST_ASSETS)}</th>${columns.map(([label, key]) => html`<td data-label="${label}"><span>${change(now[key], measure[key], { inDoubt })}</span></td>`)}</tr>`;
  };
  const headings = ["Protect", ...columns.map(([label]) => label)];
  return headedTable("The verdict before and after each protection", "measures stacked", headings, measures.map(row));
}

export function advice(findings: Findings, command: Command): Html | false {
  const { analysis, protections, measures = [] } = findings;
  const { scenario } = analysis;
  const missing = !protections && leftOut("the protections", command("harden"));
  if (measures.length < 2) return missing;
  const notes = protections ? adviceOf({ ...protections, assumption: undefined }, scenario).notes : [];
  const meanings = Object.values(MEANINGS).map(
    ([title, goal, means]) => html`<p><strong>${title}</strong> ${goal} <span class="soft">${means}</span></p>`,
  );
  const otherWay = scenario.program
    ? html`The other way is to change the program, so that it does not trust one signal alone, and to judge it again.`
    : html`The other way is to change the supervisor: <kbd>${commandLineHtml(command("harden", "--out", "hardened.yaml"))}</kbd> writes one that this attacker cannot defeat, if there is one, and says what it gives up.`;
  return html`<p>${measures.length > 2 ? "Each row is a choice of its own, with the verdict" : "The verdict"} before and after.</p>
${comparison(findings, measures)}${missing}${meanings}
${analysis.verdict !== "robust" && html`<p>${otherWay}</p>`}${notes.map((text) => html`<p class="soft">${proseHtml(text)}</p>`)}`;
}

/** What a pass rests on, and how someone else can confirm it. */
export function reasons({ analysis, grounds }: Findings, command: Command): Html | false {
  if (analysis.verdict !== "robust") return false;
  if (!grounds) return leftOut("what the pass rests on", command("verify", "--why"));
  const [{ sentences }, rules] = [groundsInWords(grounds, analysis.scenario), grounds.protectedBy];
  const rest = rules.length - MOST_RULES;
  const proof = html`${sentences.map((text) => html`<p>${proseHtml(text)}</p>`)}
${rules.length > 0 && html`<ul>${rules.slice(0, MOST_RULES).map((rule) => html`<li>${citedRule(rule)}</li>`)}${rest > 0 && html`<li>and ${counted(rest, "more rule")}</li>`}</ul>`}`;
  return html`${rest > 0 ? html`<details><summary>${counted(rules.length, "rule")}</summary>${proof}</details>` : proof}
<p class="soft">An independent model checker can confirm the pass, on the circuit that <kbd>${commandLineHtml(command("export", "--format", "aiger", "--out", "loop.aig"))}</kbd> writes.</p>`;
}
