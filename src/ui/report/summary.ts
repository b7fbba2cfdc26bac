// The first screen: five questions that someone who must decide what to protect would ask.

import { assumptionOf } from "../../analysis/warnings/assumptions.js";
import { witnessRun } from "../../analysis/witness-run.js";
import { counted, grouped } from "../../base/text.js";
import { sweptDevices } from "../../defence/devices.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Verdict } from "../../engine/verdicts.js";
import { compromising } from "../../scenario/load/attacker.js";
import { POWERS, type Scenario } from "../../scenario/scenario.js";
import { raceInWords, VERDICT_MEANINGS } from "../wording/analysis.js";
import { hasComponents } from "../wording/board.js";
import { arrivalOf, breachesOf, conditionMet, shortPlace } from "../wording/hazards.js";
import { adviceOf } from "../wording/protections.js";
import type { Findings } from "./findings.js";
import { breakable, type Content, type Html, html, listed, named, note, proseHtml } from "./html.js";
import { badge } from "./matrix.js";

const MOST_NAMES = 6;
export const MOST_ADVICE = 4;

const NOTICE: Readonly<Record<Exclude<Verdict, "robust">, string>> = {
  unsafe: "No alarm sounds: to the supervisor, this is normal operation.",
  stealthy: "No. Every reading looks normal to the supervisor, before the damage and after it.",
  covert: "Too late. The alarm may sound, but not before the plant may be damaged.",
  risky: "Perhaps. To do the damage, the attacker must risk an alarm first.",
  "late-alarm": "Yes, but too late. The alarm sounds, and the damage can follow all the same.",
};

const paragraphs = (...parts: Content[]): Html => html`${parts.map((part) => part && html`<p>${part}</p>`)}`;
const names = (list: readonly string[]): Html => listed(list.map(named), MOST_NAMES);

/** The devices over which the attacker has some power, and whether it has all the powers that they give. */
function held(scenario: Scenario): { devices: string[]; isInFull: boolean } {
  const { attacker, events } = scenario;
  const attacked = new Set(POWERS.flatMap((power) => attacker[power]));
  const devices = sweptDevices(scenario).filter((device) => device.events.some((event) => attacked.has(event)));
  const full = compromising(
    events,
    devices.flatMap((device) => device.events),
  );
  return {
    devices: devices.map(({ name }) => name),
    isInFull: POWERS.every((power) => attacker[power].length >= full[power].length),
  };
}

/** The devices with which the sweep found damage, and those that it could not judge. */
function swept({ sweep }: Findings): Record<"enough" | "unjudged", string[]> {
  const rows = sweep?.matrix.rows ?? [];
  const isEnough = ({ cells }: (typeof rows)[number]): boolean =>
    cells.some((cell) => cell?.verdict && cell.verdict !== "robust");
  return {
    enough: rows.filter(isEnough).map(({ devices }) => devices[0]),
    unjudged: rows.filter((row) => !isEnough(row)).map(({ devices }) => devices[0]),
  };
}

/** Where no hazard has a name, the damage is told by what the witness comes to. It follows "can". */
function damageDone(analysis: Analysis): Html {
  const { scenario, arena } = analysis;
  const arrival = arrivalOf(analysis, witnessRun(analysis));
  const harm = (text: string): Html => html`<strong class="damage">${breakable(text)}</strong>`;
  if (scenario.damage === "requirements") {
    const [breach] = breachesOf(analysis, arrival);
    const place = breach?.place && html` <span class="soft">(${breakable(shortPlace(breach.place))})</span>`;
    return html`break a requirement${breach && html`, such as ${harm(breach.text)}`}${place}`;
  }
  const condition = hasComponents(scenario) ? conditionMet(analysis, arrival.plantState) : undefined;
  return html`come to an unsafe state: ${harm(condition ?? arena.plant.name(arrival.plantState))}`;
}

function damage({ analysis, hazards, sweep, attack }: Findings): Html {
  if (hazards[0].name === null) {
    if (analysis.verdict !== "robust") return paragraphs(html`The plant can ${damageDone(analysis)}.`);
    return paragraphs([
      "Nothing, by this attacker.",
      attack && html` Under another, the plant can ${damageDone(attack.analysis)}.`,
    ]);
  }
  const isSwept = (name: string | null): boolean =>
    sweep?.results.some(({ hazard, verdict }) => hazard === name && verdict !== null && verdict !== "robust") ?? false;
  const reached = hazards.filter(({ verdict }) => verdict !== "robust");
  const byOthers = hazards.filter(({ verdict, name }) => verdict === "robust" && isSwept(name));
  const spared = hazards.filter((hazard) => !reached.includes(hazard) && !byOthers.includes(hazard));
  const isAlike = reached.every(({ verdict }) => verdict === analysis.verdict);
  const list = (some: typeof hazards, isHarm: boolean): Html =>
    listed(
      some.map(
        ({ name, verdict }) =>
          html`<strong${isHarm && html` class="damage"`}>${name ?? ""}</strong>${!isAlike && verdict !== "robust" && html` ${badge(verdict)}`}`,
      ),
      MOST_NAMES,
    );
  return paragraphs(
    reached.length > 0 &&
      html`${analysis.verdict === "unsafe" ? "The plant can come to" : "This attacker can bring about"}: ${list(reached, true)}.`,
    byOthers.length > 0 && html`Only with other powers: ${list(byOthers, true)}.`,
    spared.length > 0 && html`Out of this attacker's reach: ${list(spared, false)}.`,
  );
}

function devices(findings: Findings): Html {
  const { analysis, sweep } = findings;
  const { enough, unjudged } = swept(findings);
  if (analysis.verdict === "unsafe") {
    const failing = (sweep?.matrix.failing ?? []).map((name) => html`<strong>${name ?? ""}</strong>`);
    if (enough.length === 0) return paragraphs("None is needed. The fault is in the design.");
    return paragraphs(
      html`None is needed for ${listed(failing, MOST_NAMES)}: that fault is in the design.`,
      html`For other damage, any one of these is enough: ${names(enough)}.`,
    );
  }
  const own = held(analysis.scenario);
  const total = sweptDevices(analysis.scenario).length;
  const share = enough.length === total && total > 1 ? "Each" : grouped(enough.length);
  const verb = enough.length === total || enough.length === 1 ? "is" : "are each";
  return paragraphs(
    own.devices.length === 0
      ? "The scenario gives the attacker no device."
      : html`This attacker has ${own.isInFull ? "taken over" : "some power over"} ${own.devices.length > MOST_NAMES ? counted(own.devices.length, "device") : names(own.devices)}.`,
    !sweep && "The other devices were not tried.",
    enough.length > 0 &&
      html`${share} of the ${counted(total, "device")} ${verb} enough alone${!own.isInFull && ", if taken over fully"}: ${names(enough)}.`,
    sweep &&
      enough.length + unjudged.length === 0 &&
      `Each of the ${counted(total, "device")} was tried alone, and none is enough.`,
    unjudged.length > 0 && html`No verdict was reached for ${names(unjudged)}.`,
  );
}

function notice({ attack, sweep }: Findings): Html {
  if (!attack || attack.analysis.verdict === "robust")
    return paragraphs("No damage was found, so there is none to notice.");
  const { scenario, verdict } = attack.analysis;
  const hidden = (sweep?.matrix.rows ?? []).filter(({ cells }) => cells.some((cell) => cell?.verdict === "stealthy"));
  const worse =
    scenario.monitor !== "none" &&
    verdict !== "stealthy" &&
    hidden.length > 0 &&
    html`With full power over ${hidden.length > 1 && "any one of "}${names(hidden.map(({ devices }) => devices[0]))}, an attacker can do damage that nobody notices.`;
  return paragraphs(
    [
      attack.device !== undefined && html`In an attack through ${named(attack.device)}? `,
      scenario.monitor === "none"
        ? "No. This controller checks none of its readings, so it has no alarm."
        : NOTICE[verdict],
    ],
    worse,
  );
}

function ownProtections({ analysis, protections }: Findings): Html {
  if (analysis.verdict === "robust") return paragraphs("Against this attacker, nothing.");
  if (!protections) return paragraphs("The search for what stops this attacker is too large for a report.");
  const { items } = adviceOf(protections, analysis.scenario);
  if (items.length === 1) return paragraphs(html`To stop this attacker, <strong>${proseHtml(items[0])}</strong>.`);
  const more = items.length > MOST_ADVICE && html` (<a href="#protections">more below</a>)`;
  return html`<p>To stop this attacker, do any one of these${more}:</p>
<ul>${items.slice(0, MOST_ADVICE).map((item) => html`<li><strong>${proseHtml(item)}</strong></li>`)}</ul>`;
}

function protection(findings: Findings): Html {
  const { analysis, protections } = findings;
  const { enough, unjudged } = swept(findings);
  const all = [...enough, ...unjudged];
  if (analysis.verdict === "unsafe") {
    const race = raceInWords(analysis);
    return paragraphs(
      html`No protection ${enough.length > 0 ? "is enough" : "helps"}: <strong>the supervisor must be changed</strong>.`,
      race && proseHtml(race),
      enough.length > 0 && html`Against the other damage, <strong>protect ${names(all)}</strong>.`,
    );
  }
  const own = protections?.protections.length === 1 ? protections.protections[0] : [];
  if (all.length > 0 && all.length === own.length && all.every((name) => own.includes(`device:${name}`)))
    return html`${ownProtections(findings)}${paragraphs("That also stops one that may take any one device.")}`;
  const which =
    all.length > 2 && unjudged.length === 0 ? `all ${grouped(all.length)} that are enough alone` : names(all);
  return html`${ownProtections(findings)}${paragraphs(all.length > 0 && html`To stop one that may take any one device, <strong>protect ${which}</strong>.`)}`;
}

function assumptions({ analysis, unmonitored, notes }: Findings): Html {
  const { scenario, verdict } = analysis;
  const isOwed = unmonitored !== undefined && unmonitored !== "robust";
  const modelled =
    scenario.supervisor.kind === "synthesized"
      ? "The plant behaves as modelled, under a supervisor that Feint synthesized for it."
      : "The plant and its supervisor behave as modelled.";
  if (verdict === "unsafe") return paragraphs(modelled);
  return paragraphs(`${modelled} Nobody can tamper with a protected device.`, [
    verdict !== "robust" && "Protection makes the verdict robust. ",
    proseHtml(assumptionOf(scenario)),
    isOwed &&
      html` <strong>Most controllers have no such check. Without it, the verdict above would be ${unmonitored}.</strong>`,
    notes.length > 0 && html` <a href="#limits">Further limits</a>.`,
  ]);
}

function headline({ analysis: { scenario, verdict }, attack }: Findings): string {
  if (verdict !== "robust") return VERDICT_MEANINGS[verdict];
  if (held(scenario).devices.length > 0)
    return `${VERDICT_MEANINGS.robust}${attack ? " One with other powers can." : ""}`;
  return `The scenario names no attacker, and with none the plant is safe.${attack ? " One device is enough to damage it." : ""}`;
}

export function summary(findings: Findings): Html {
  const { analysis, attack, warnings, unmonitored = "robust" } = findings;
  const answers: [string, Html][] = [
    ["What can be damaged?", damage(findings)],
    ["Through which devices?", devices(findings)],
    ["Would anyone notice?", notice(findings)],
    ["What should be protected?", protection(findings)],
    ["What does that assume?", assumptions(findings)],
  ];
  const isQualified =
    analysis.verdict === "robust" && (attack !== undefined || warnings.length > 0 || unmonitored !== "robust");
  return html`<section id="verdict" aria-label="Summary">
<p class="headline ${isQualified ? "qualified" : analysis.verdict}">${badge(analysis.verdict)} <span>${headline(findings)}</span></p>
${warnings.length > 0 && note(html`<a href="#limits">${counted(warnings.length, "warning")}</a>: the scenario may hold a slip, which could change all of this.`)}
<dl class="answers">${answers.map(([question, answer]) => html`<div><dt>${question}</dt><dd>${answer}</dd></div>`)}</dl></section>`;
}
