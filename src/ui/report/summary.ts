// The first screen: what can happen, through which device, and what to do about it, in plain words.

import { basename } from "node:path";
import { arrivalOf, breachesOf } from "../../analysis/damage.js";
import { witnessRun } from "../../analysis/witness-run.js";
import { present } from "../../base/arrays.js";
import { counted, grouped } from "../../base/text.js";
import { attackedEvents, sweptDevices } from "../../defence/devices.js";
import type { Analysis } from "../../engine/analysis.js";
import { believingOf } from "../../engine/beliefs.js";
import type { Verdict } from "../../engine/verdicts.js";
import { compromising } from "../../scenario/load/attacker.js";
import { aboutOf, hasAlarm, POWERS, type Scenario } from "../../scenario/scenario.js";
import { raceInWords, verdictInWords } from "../../wording/analysis.js";
import { hasComponents } from "../../wording/board.js";
import { conditionMet, shortLocation } from "../../wording/hazards.js";
import { INEXACT_MEANING } from "../../wording/passes.js";
import { noHazardsInWords } from "../../wording/sweep.js";
import { assetsHtml, change } from "./advice.js";
import type { Findings } from "./findings.js";
import { breakable, type Content, type Html, html, listed, named, note, proseHtml } from "./html.js";
import { badge } from "./matrix.js";
import { controllerNoun, deviceHtml, devicesHtml, hazardTitle, MOST_NAMES, severityHtml } from "./names.js";

const MOST_CHOICES = 3;

const paragraphs = (...parts: Content[]): Html => html`${parts.map((part) => part && html`<p>${part}</p>`)}`;

/** The devices over which the attacker has some power, and whether it has all the powers that they give. */
function heldDevices(scenario: Scenario): { devices: string[]; isInFull: boolean } {
  const { attacker, events } = scenario;
  const attacked = attackedEvents(attacker);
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

/** Describes the damage by the witness's last state, for a scenario with no named hazards. The text follows "The plant can". */
function damageDone(analysis: Analysis): Html {
  const { scenario, arena } = analysis;
  const arrival = arrivalOf(analysis, witnessRun(analysis));
  const harm = (text: string): Html => html`<strong class="damage">${breakable(text)}</strong>`;
  if (scenario.damage === "requirements") {
    const [breach] = breachesOf(analysis, arrival);
    const where =
      breach?.location &&
      html` <span class="soft">(${breakable(shortLocation({ ...breach.location, file: basename(breach.location.file) }))})</span>`;
    return html`break a requirement${breach && html`, such as ${harm(breach.text)}`}${where}`;
  }
  const condition = hasComponents(scenario) ? conditionMet(analysis, arrival.plantState) : undefined;
  return html`come to an unsafe state: ${harm(condition ?? arena.plant.name(arrival.plantState))}`;
}

function damage({ analysis, hazards, sweep, attack, inDoubt }: Findings): Html {
  const { scenario } = analysis;
  if (hazards[0].name === null) {
    const done = attack ? damageDone(attack.analysis) : "come to damage";
    if (analysis.verdict !== "robust") return paragraphs(html`The plant can ${done}.`);
    return paragraphs(["Nothing, by this attacker.", attack && html` Under another, the plant can ${done}.`]);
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
          html`<strong${isHarm && html` class="damage"`}>${hazardTitle(scenario, name)}</strong>${severityHtml(scenario, name)}${!isAlike && verdict !== "robust" && html` ${badge(verdict)}`}`,
      ),
      MOST_NAMES,
    );
  const [worst] = [...reached, ...byOthers];
  const { description } = worst ? aboutOf(scenario, "hazards", worst.name) : {};
  const about = (some: typeof hazards): Content =>
    some[0] === worst && description && html` ${some.length > 1 && "As to the first: "}${proseHtml(description)}`;
  // A hazard may be out of reach only because of a mistake in the model, which a warning may point to.
  const isDoubtful = reached.length > 0 && inDoubt;
  return paragraphs(
    reached.length > 0 &&
      html`${analysis.verdict === "unsafe" ? "The plant can come to" : "This attacker can bring about"}: ${list(reached, true)}.${about(reached)}`,
    reached.length === 0 && "Nothing, by this attacker.",
    byOthers.length > 0 && html`Only with other powers: ${list(byOthers, true)}.${about(byOthers)}`,
    spared.length > 0 &&
      html`Out of this attacker's reach: ${list(spared, false)}${isDoubtful && html` (but see the <a href="#limits">warnings</a>)`}.`,
  );
}

function devices(findings: Findings): Html {
  const { analysis, sweep } = findings;
  const { scenario } = analysis;
  const names = (list: readonly string[]): Html => devicesHtml(scenario, list);
  const { enough, unjudged } = swept(findings);
  if (analysis.verdict === "unsafe") {
    const failing = (sweep?.matrix.failing ?? []).map((name) => html`<strong>${hazardTitle(scenario, name)}</strong>`);
    if (enough.length === 0) return paragraphs("None is needed. The fault is in the design.");
    return paragraphs(
      html`None is needed for ${listed(failing, MOST_NAMES)}: that fault is in the design.`,
      html`For other damage, any one of these is enough: ${names(enough)}.`,
    );
  }
  const own = heldDevices(scenario);
  const { budget } = scenario.attacker;
  const total = sweptDevices(scenario).length;
  const share = enough.length === total && total > 1 ? "Each" : grouped(enough.length);
  const verb = enough.length === total || enough.length === 1 ? "is" : "are each";
  return paragraphs(
    own.devices.length === 0
      ? "The scenario gives the attacker no device."
      : html`This attacker is assumed to have ${own.isInFull ? "taken over" : "some power over"} ${own.devices.length > MOST_NAMES ? counted(own.devices.length, "device") : names(own.devices)}${budget !== undefined && `, and interferes at most ${counted(budget, "time")}`}.`,
    !sweep && "The other devices were not tried.",
    enough.length > 0 &&
      html`${share} of the ${counted(total, "device")} ${verb} enough alone${!own.isInFull && ", if taken over fully"}: ${names(enough)}.`,
    sweep &&
      enough.length + unjudged.length === 0 &&
      `Each of the ${counted(total, "device")} was tried alone, and none is enough.`,
    unjudged.length > 0 && html`No verdict was reached for ${names(unjudged)}.`,
  );
}

function noticeInWords(scenario: Scenario, verdict: Exclude<Verdict, "robust">): string {
  const controller = controllerNoun(scenario);
  if (!hasAlarm(scenario))
    return scenario.program
      ? "No. The scenario names no alarm in the program."
      : "No. This controller checks none of its readings, so it has no alarm.";
  return {
    unsafe: scenario.program
      ? "Not by any sign of an attack: this is how the program works."
      : "No alarm sounds: to the supervisor, this is normal operation.",
    stealthy: `No. Every reading looks normal to the ${controller}, before the damage and after it.`,
    covert: "Too late. The alarm may sound, but not before the plant may be damaged.",
    risky: "Perhaps. To do the damage, the attacker must risk an alarm first.",
    "late-alarm": "Yes, but too late. The alarm sounds, and the damage can follow all the same.",
  }[verdict];
}

function notice({ attack, sweep }: Findings): Html | false {
  if (!attack || attack.analysis.verdict === "robust") return false;
  const { scenario, verdict } = attack.analysis;
  const hidden = (sweep?.matrix.rows ?? [])
    .filter(({ cells }) => cells.some((cell) => cell?.verdict === "stealthy"))
    .map(({ devices }) => devices[0]);
  return paragraphs(
    [
      attack.device !== undefined && html`In an attack through ${deviceHtml(scenario, attack.device)}? `,
      noticeInWords(scenario, verdict),
    ],
    hasAlarm(scenario) &&
      verdict !== "stealthy" &&
      hidden.length > 0 &&
      html`With full power over ${hidden.length > 1 && "any one of "}${devicesHtml(scenario, hidden)}, an attacker can do damage that nobody notices.`,
  );
}

function ownProtections({ analysis: { scenario, verdict }, protections, inDoubt }: Findings): Html {
  if (verdict === "robust") return paragraphs("Against this attacker, nothing.");
  if (!protections) return paragraphs("The search for what stops this attacker is too large for a report.");
  const items = protections.protections.map(
    (assets) => html`<strong>protect ${assetsHtml(scenario, assets, MOST_NAMES)}</strong>`,
  );
  if (items.length === 1)
    return paragraphs(html`To stop this attacker, ${items[0]}: ${change(verdict, "robust", { inDoubt })}`);
  const more = items.length > MOST_CHOICES && html` (<a href="#protections">more below</a>)`;
  return html`<p>To stop this attacker, do any one of these${more}: ${change(verdict, "robust", { inDoubt })}</p>
<ul>${items.slice(0, MOST_CHOICES).map((item) => html`<li>${item}</li>`)}</ul>`;
}

function protection(findings: Findings): Html {
  const { analysis, protections, measures, sweep } = findings;
  const { scenario } = analysis;
  const { enough, unjudged } = swept(findings);
  const all = [...enough, ...unjudged];
  if (analysis.verdict === "unsafe") {
    const race = raceInWords(analysis);
    return paragraphs(
      html`No protection ${enough.length > 0 ? "is enough" : "helps"}: <strong>the ${controllerNoun(scenario)} must be changed</strong>.`,
      race && proseHtml(race),
      enough.length > 0 && html`Against the other damage, <strong>protect ${devicesHtml(scenario, all)}</strong>.`,
    );
  }
  const isOnly = analysis.verdict !== "robust" && protections?.protections.length === 1;
  const which =
    all.length > 2 && unjudged.length === 0
      ? `all ${grouped(all.length)} that are enough alone`
      : devicesHtml(scenario, all);
  const caveat = sweep && noHazardsInWords(sweep);
  return html`${ownProtections(findings)}${paragraphs(
    all.length > 0 &&
      (isOnly && measures?.[1]?.anyDevice === "robust"
        ? "That also stops one that may take any one device."
        : html`To stop one that may take any one device, <strong>protect ${which}</strong>.`),
    caveat && proseHtml(caveat),
  )}`;
}

function groundsInBrief({ grounds, analysis: { scenario } }: Findings): Html | false {
  if (!grounds || grounds.restsOn.length + grounds.protectedBy.length === 0) return false;
  const { restsOn, protectedBy } = grounds;
  const rules = scenario.program
    ? `${counted(protectedBy.length, "line")} of the program`
    : counted(protectedBy.length, "rule");
  const components =
    restsOn.length > MOST_CHOICES ? counted(restsOn.length, "component") : listed(restsOn.map(named), MOST_CHOICES);
  const parts = present([restsOn.length > 0 && components, protectedBy.length > 0 && rules]);
  return paragraphs(html`On ${parts[0]}${parts[1] && html`, and on ${parts[1]}`}: <a href="#grounds">see below</a>.`);
}

/** What the controller is taken to do, which any pass and any advice depend on. */
function conductInWords(scenario: Scenario): string {
  if (scenario.program) return "The PLC runs this very program, and reacts faster than the plant moves.";
  if (scenario.monitor === "model")
    return "The controller checks each reading against the plant's model, and on a mismatch raises the alarm and stops all commands.";
  return `With no monitor, the controller ${believingOf(scenario) ? "believes what it reads" : "drops a reading that it does not expect"}.`;
}

function assumptions({ analysis: { scenario, verdict }, unmonitored = "robust" }: Findings): Html {
  const modelled =
    !scenario.program && scenario.supervisor.kind === "synthesized"
      ? "The plant behaves as modelled, under a supervisor that Feint synthesized for it."
      : `The plant ${scenario.program ? "behaves" : "and its supervisor behave"} as modelled.`;
  if (verdict === "unsafe") return paragraphs(modelled);
  const owed = hasAlarm(scenario) ? "have no such check. Without it" : "believe it instead. For those";
  return paragraphs([
    `${modelled} ${conductInWords(scenario)} `,
    unmonitored !== "robust" &&
      html`<strong>Most controllers ${owed}, the verdict above would be ${unmonitored}.</strong> `,
    html`<a href="#limits">Further limits</a>.`,
  ]);
}

/** The verdict as one sentence, with the worst hazard that has it, and the devices if they are few. */
function headline({ analysis: { scenario, verdict }, attack, hazards }: Findings): Content {
  const { devices } = heldDevices(scenario);
  if (verdict === "robust") {
    if (devices.length > 0) return `${verdictInWords(scenario, verdict)}${attack ? " One with other powers can." : ""}`;
    return `The scenario names no attacker, and with none the plant is safe.${attack ? " One device is enough to damage it." : ""}`;
  }
  const name = hazards.find((hazard) => hazard.verdict === verdict)?.name ?? null;
  const harm = name === null ? "damage" : `“${hazardTitle(scenario, name)}”`;
  if (verdict === "unsafe") return `The plant can come to ${harm} with no attack at all.`;
  const titles = devices.map((one) => html`${aboutOf(scenario, "devices", one).label ?? named(one)}`);
  const how = {
    stealthy: hasAlarm(scenario) ? "and never raise the alarm" : "and there is no alarm to raise",
    covert: "before any alarm",
    risky: "at the risk of an alarm first",
    "late-alarm": "since the alarm comes too late",
  }[verdict];
  return html`${devices.length > 2 ? "An" : html`Through ${listed(titles, 2)}, an`} attacker can ${name === null ? "do" : "bring about"} ${harm}, ${how}.`;
}

export function summary(findings: Findings): Html {
  const { analysis, attack, warnings, accepted, inDoubt, unmonitored = "robust" } = findings;
  const answers: [string, Html | false][] = [
    ["What can happen?", damage(findings)],
    ["Through which devices?", devices(findings)],
    ["Would anyone notice?", notice(findings)],
    ["What should be done?", protection(findings)],
    ["What does the pass rest on?", groundsInBrief(findings)],
    ["What does that assume?", assumptions(findings)],
  ];
  const isPass = analysis.verdict === "robust";
  const isQualified = isPass && (attack !== undefined || inDoubt || unmonitored !== "robust");
  return html`<section id="verdict" aria-label="Summary">
<p class="headline ${isQualified ? "qualified" : analysis.verdict}">${badge(analysis.verdict, { inDoubt, exact: analysis.isExact })} <span>${headline(findings)}</span></p>
${!analysis.isExact && note(INEXACT_MEANING)}${isPass && inDoubt && note(html`<a href="#limits">${counted(warnings.length - accepted.length, "warning")}</a>: the scenario may hold a slip or an unstated assumption, and the pass may be owed to that.`)}
<dl class="answers">${answers.map(([question, answer]) => answer && html`<div><dt>${question}</dt><dd>${answer}</dd></div>`)}</dl></section>`;
}
