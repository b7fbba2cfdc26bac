// Which single device is enough? A verdict for each device and hazard, all on one closed loop.

import type { PassClaim } from "../analysis/second-opinion.js";
import { assumptionOf } from "../analysis/warnings/assumptions.js";
import { deadlockWarnings } from "../analysis/warnings/attack.js";
import { unstatedWarnings } from "../analysis/warnings/unstated.js";
import { analysisWarnings, notesOf } from "../analysis/warnings/warnings.js";
import { cached } from "../base/cached.js";
import { LimitError } from "../base/errors.js";
import { type Doubts, doubtsOf } from "../base/warning.js";
import { type Analysis, type ClosedLoop, isSupervised } from "../engine/analysis.js";
import { isAsBadAs, VERDICTS, type Verdict } from "../engine/verdicts.js";
import { FALSE } from "../model/expression.js";
import { reviewed } from "../scenario/load/accept.js";
import { compromising, isAboutAttacker } from "../scenario/load/attacker.js";
import { anyOf } from "../scenario/load/hazards.js";
import { supervisionOf } from "../scenario/outline.js";
import {
  type Attacker,
  aboutOf,
  type Controller,
  type Device,
  namesOf,
  type Scenario,
  SEVERITIES,
  type Severity,
} from "../scenario/scenario.js";
import { looseEvents, sweptDevices } from "./devices.js";
import { checkMaxBudget } from "./effort.js";
import { everyPair, unclearedPairs } from "./pairs.js";
import { type BrokenRequirement, namedRequirements } from "./requirements.js";
import type { Questions, Trial } from "./trial.js";
import { runTrials, type TrialOptions } from "./trial-runner.js";

export interface DeviceSweepOptions extends TrialOptions {
  /** Whether to add the pairs that are worse than either device alone. */
  readonly pairs?: boolean;
  /** A function that is told of each limit that left some row with no verdict. */
  readonly onLimit?: (message: string) => void;
  /** The largest budget to try. With it, each row that is not robust has its `leastBudget`. */
  readonly maxBudget?: number;
  /** A function that is told of each row as soon as it is known. They come in no fixed order, but the robust ones last. */
  readonly onRow?: (row: SweepRow) => void;
}

export interface SweepRow {
  readonly devices: readonly string[];
  /** The hazard's name; `null` if the scenario names none. */
  readonly hazard: string | null;
  /** The verdict; `null` if this attacker was refused or passed a limit. `error` then gives the cause. */
  readonly verdict: Verdict | null;
  readonly error?: string;
  /** Whether no worse verdict is possible. */
  readonly exact: boolean;
  /** Beside `robust`: whether the sweep has a warning that is not accepted. */
  readonly inDoubt?: boolean;
  /** Whether its devices are all settings with no address, which perhaps nothing can write. It is left out if not. */
  readonly unaddressed?: boolean;
  /** The hazard's severity, if the scenario gives one. */
  readonly severity?: Severity;
  /** The least budget that gives this verdict, if that was asked; `null` if it is more than `maxBudget`. */
  readonly leastBudget?: number | null;
  /** The requirements that this attacker can break, where those are the damage. Those about other components are first. */
  readonly breaks?: readonly BrokenRequirement[];
  /** Whether `breaks` has them all. On a large plant, the search for them has an allowance. */
  readonly breaksComplete?: boolean;
}

export interface Sweep extends Doubts {
  /** The rows, worst first: by severity, verdict and budget. Those with no verdict follow, and then the robust ones. */
  readonly results: readonly SweepRow[];
  /** The names of the hazards, the most severe first. */
  readonly hazards: readonly (string | null)[];
  /** The labels, descriptions and severities that the scenario gives, if any. */
  readonly about?: Scenario["about"];
  /** The observable events that are in no device, and so were each taken as one. */
  readonly looseEvents: readonly string[];
  /** The kind of supervisor that was judged. */
  readonly supervisorKind: Controller["kind"];
  /** What a robust row rests on, if there is one. */
  readonly assumption?: string;
  readonly notes: readonly string[];
}

/** The rank of a verdict. Lower is worse. */
export const rankOf = (verdict: Verdict | null): number =>
  verdict === null ? VERDICTS.length - 1.5 : VERDICTS.indexOf(verdict);

/** The rank of a severity. A hazard with none comes last. */
const severityRank = (severity?: Severity): number => (severity ? SEVERITIES.indexOf(severity) : SEVERITIES.length);

export const hazardRank = (scenario: Scenario, name: string | null): number =>
  severityRank(aboutOf(scenario, "hazards", name).severity);

function worstFirst(a: SweepRow, b: SweepRow): number {
  const group = ({ verdict }: SweepRow): number => Math.max(rankOf("late-alarm"), rankOf(verdict));
  const cost = ({ leastBudget }: SweepRow): number => leastBudget ?? Number.MAX_SAFE_INTEGER;
  return (
    group(a) - group(b) ||
    severityRank(a.severity) - severityRank(b.severity) ||
    rankOf(a.verdict) - rankOf(b.verdict) ||
    cost(a) - cost(b)
  );
}

/** The attacker that has compromised these devices alone, within the bounds of the scenario's own. */
export function attackerOfDevices({ events, attacker }: Scenario, team: readonly Device[]): Attacker {
  const compromised = team.flatMap((device) => device.events);
  const { insert, erase, enable, disable, replace, ...rest } = attacker;
  return { ...rest, ...compromising(events, compromised) };
}

const unaddressedEvents = cached(
  ({ program }: Scenario) =>
    new Set(
      program?.signals.flatMap((signal) => (signal.direction === "setting" && !signal.address ? signal.event : [])),
    ),
);

const isUnaddressed = (scenario: Scenario, team: readonly Device[]): boolean =>
  team.every(({ events }) => events.length > 0 && events.every((event) => unaddressedEvents(scenario).has(event)));

/** What the robust rows claim: for each device, the hazards that it cannot bring about. */
function claimsOf(scenario: Scenario, devices: readonly Device[], trials: readonly Trial[]): PassClaim[] {
  return trials.flatMap((trial, at) => {
    const spared = scenario.hazards.filter((_, hazard) => trial.outcomes[hazard].verdict === "robust");
    return spared.length > 0 ? { attacker: attackerOfDevices(scenario, [devices[at]]), unsafe: anyOf(spared) } : [];
  });
}

function rowsOf(loop: ClosedLoop, team: readonly Device[], trial: Trial): SweepRow[] {
  const devices = team.map(({ name }) => name);
  return loop.scenario.hazards.map(({ name: hazard }, at) => {
    const { severity } = aboutOf(loop.scenario, "hazards", hazard);
    const traits = { ...(severity && { severity }), ...(isUnaddressed(loop.scenario, team) && { unaddressed: true }) };
    const [outcome, { budgets, broken }] = [trial.outcomes[at], trial];
    if (outcome.verdict === null)
      return { devices, hazard, verdict: null, error: outcome.error, exact: false, ...traits };
    return {
      devices,
      hazard,
      ...outcome,
      ...traits,
      ...(budgets && outcome.verdict !== "robust" && { leastBudget: budgets[at] }),
      ...(broken && { breaks: namedRequirements(loop, broken.positions, devices), breaksComplete: broken.isComplete }),
    };
  });
}

/** Whether a pair's row is worse than the worse of its devices alone, or is not known to be no worse. */
function mayBeWorse({ verdict, exact }: SweepRow, bar: Verdict): boolean {
  return rankOf(verdict) < rankOf(bar) || (!exact && !isAsBadAs(bar, "stealthy"));
}

/** The loop with no attacker, for its warnings and notes. A program's hazard that passes a limit is left to the rows. */
function withoutAttack(loop: ClosedLoop): Analysis {
  const nobody = attackerOfDevices(loop.scenario, []);
  try {
    return loop.attack(nobody);
  } catch (error) {
    if (error instanceof LimitError && loop.scenario.program) return loop.attack(nobody, FALSE);
    throw error;
  }
}

export async function sweepDevices(loop: ClosedLoop, options: DeviceSweepOptions = {}): Promise<Sweep> {
  const { scenario } = loop;
  const maxBudget = options.maxBudget === undefined ? undefined : checkMaxBudget(scenario, options.maxBudget);
  const { workers, signal, onProgress } = options;
  const unattacked = withoutAttack(loop);
  const tryEach = (
    teams: readonly (readonly Device[])[],
    questions?: Questions,
    onTrial?: (at: number, trial: Trial) => void,
  ): Promise<Trial[]> =>
    runTrials(
      loop,
      teams.map((team) => attackerOfDevices(scenario, team)),
      { workers, signal, onProgress, ...questions },
      onTrial,
    );

  /** Analyses each set of devices, and keeps the rows that `isNews` accepts. */
  async function sweepTeams(
    teams: readonly (readonly Device[])[],
    isNews: (at: number, row: SweepRow, hazard: number) => boolean,
  ): Promise<{ trials: Trial[]; rows: SweepRow[] }> {
    const rows: SweepRow[][] = teams.map(() => []);
    const trials = await tryEach(teams, { maxBudget, listsRequirements: true }, (at, trial) => {
      rows[at] = rowsOf(loop, teams[at], trial).filter((row, hazard) => isNews(at, row, hazard));
      for (const row of rows[at]) if (row.verdict !== "robust") options.onRow?.(row);
    });
    return { trials, rows: rows.flat() };
  }

  const devices = sweptDevices(scenario);
  const alone = await sweepTeams(
    devices.map((device) => [device]),
    () => true,
  );
  const choosePairs = loop.enumerates || scenario.program ? everyPair : unclearedPairs;
  const pairs = options.pairs ? await choosePairs(devices, alone.trials, tryEach) : [];
  const paired = await sweepTeams(
    pairs.map((pair) => pair.devices),
    (at, row, hazard) => mayBeWorse(row, pairs[at].bars[hazard]),
  );
  const trials = [...alone.trials, ...paired.trials];
  const limits = trials.flatMap(({ outcomes }) =>
    outcomes.flatMap((one) => (one.verdict === null && one.isLimit ? one.error : [])),
  );
  for (const message of new Set(limits)) options.onLimit?.(message);
  const rows = [...alone.rows, ...paired.rows].sort(worstFirst);

  const passing = rows.filter(({ verdict }) => verdict === "robust").length;
  const doubts = doubtsOf([
    ...scenario.warnings.filter((warning) => !isAboutAttacker(warning)),
    ...analysisWarnings(unattacked, false),
    ...reviewed(scenario.accept, [
      ...(passing > 0 && isSupervised(unattacked) ? deadlockWarnings(unattacked, passing === rows.length) : []),
      ...unstatedWarnings(loop, claimsOf(scenario, devices, alone.trials), "late-alarm"),
    ]),
    ...trials.flatMap((trial) => trial.warnings),
  ]);
  const results = rows.map((row) => (row.verdict === "robust" ? { ...row, inDoubt: doubts.inDoubt } : row));
  for (const row of results) if (row.verdict === "robust") options.onRow?.(row);
  const { about } = scenario;
  return {
    results,
    hazards: scenario.hazards.map(({ name }) => name).sort((a, b) => hazardRank(scenario, a) - hazardRank(scenario, b)),
    ...(about.hazards.length + about.devices.length > 0 && { about }),
    looseEvents: namesOf(scenario.events, looseEvents(scenario)),
    supervisorKind: supervisionOf(scenario).supervisorKind,
    ...(passing > 0 && { assumption: assumptionOf(scenario) }),
    ...doubts,
    notes: notesOf(unattacked, passing > 0, attackerOfDevices(scenario, devices)),
  };
}
