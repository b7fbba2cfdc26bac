// Which single device is enough? A verdict for each device and hazard, all on one closed loop.

import { assumptionOf } from "../analysis/warnings/assumptions.js";
import { deadlockWarnings } from "../analysis/warnings/attack.js";
import { plantFindings } from "../analysis/warnings/plant.js";
import { notesOf } from "../analysis/warnings/warnings.js";
import { warningTexts } from "../base/warning.js";
import type { ClosedLoop } from "../engine/analysis.js";
import { VERDICTS, type Verdict } from "../engine/verdicts.js";
import { compromising, isAboutAttacker } from "../scenario/load/attacker.js";
import type { Controller, Device } from "../scenario/scenario.js";
import { looseEvents, sweptDevices } from "./devices.js";
import { everyPair, unclearedPairs } from "./pairs.js";
import type { Trial } from "./trial.js";
import { runTrials, type TrialOptions } from "./trial-runner.js";

export interface DeviceSweepOptions extends TrialOptions {
  /** Adds the pairs that are worse than either device alone. */
  readonly pairs?: boolean;
  /** Told of each device, or pair, that has no verdict since it passed a limit. */
  readonly onLimit?: (message: string) => void;
}

export interface SweepRow {
  readonly devices: readonly string[];
  /** `null` if the scenario names none. */
  readonly hazard: string | null;
  /** `null` if this attacker was refused or passed a limit. `error` then gives the cause. */
  readonly verdict: Verdict | null;
  readonly error?: string;
}

export interface Sweep {
  /** Worst first. Rows with no verdict come before the robust ones. */
  readonly results: readonly SweepRow[];
  readonly hazards: readonly (string | null)[];
  /** The observable events that are in no device, and so were each taken as one. */
  readonly looseEvents: readonly string[];
  /** Which supervisor was judged. */
  readonly supervisorKind: Controller["kind"];
  /** If a row is robust: what that rests on. */
  readonly assumption?: string;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

/** Lower is worse. */
export const rankOf = (verdict: Verdict | null): number =>
  verdict === null ? VERDICTS.length - 1.5 : VERDICTS.indexOf(verdict);

export async function sweepDevices(loop: ClosedLoop, options: DeviceSweepOptions = {}): Promise<Sweep> {
  const { scenario } = loop;
  const hazards = scenario.hazards.map(({ name }) => name);
  const tryEach = (teams: readonly (readonly Device[])[]): Promise<Trial[]> =>
    runTrials(
      loop,
      teams.map((team) =>
        compromising(
          scenario.events,
          team.flatMap(({ events }) => events),
        ),
      ),
      options,
    );
  const rowsOf = (team: readonly Device[], trial: Trial): SweepRow[] =>
    hazards.map((hazard, h) => ({
      devices: team.map(({ name }) => name),
      hazard,
      ...("error" in trial ? { verdict: null, error: trial.error } : { verdict: trial.verdicts[h] }),
    }));

  const unattacked = loop.attack(compromising(scenario.events, []));
  const devices = sweptDevices(scenario);
  const alone = await tryEach(devices.map((device) => [device]));
  const choosePairs = loop.engine === "symbolic" ? unclearedPairs : everyPair;
  const pairs = options.pairs ? await choosePairs(devices, alone, tryEach) : [];
  const paired = await tryEach(pairs.map((pair) => pair.devices));
  for (const trial of [...alone, ...paired]) if ("error" in trial && trial.isLimit) options.onLimit?.(trial.error);
  const results = [
    ...devices.flatMap((device, at) => rowsOf([device], alone[at])),
    ...pairs.flatMap(({ devices: pair, bars }, at) =>
      rowsOf(pair, paired[at]).filter(({ verdict }, h) => verdict === null || rankOf(verdict) < rankOf(bars[h])),
    ),
  ].sort((a, b) => rankOf(a.verdict) - rankOf(b.verdict));

  const passes = results.some(({ verdict }) => verdict === "robust");
  const warnings = warningTexts([
    ...scenario.warnings.filter((warning) => !isAboutAttacker(warning)),
    ...plantFindings(loop).warnings,
    ...(passes
      ? deadlockWarnings(
          unattacked,
          results.every(({ verdict }) => verdict === "robust"),
        )
      : []),
    ...[...alone, ...paired].flatMap((trial) => ("error" in trial ? [] : trial.warnings)),
  ]);
  return {
    results,
    hazards,
    looseEvents: looseEvents(scenario).map((event) => scenario.events.names[event]),
    supervisorKind: scenario.supervisor.kind,
    ...(passes && { assumption: assumptionOf(scenario) }),
    warnings,
    notes: notesOf(unattacked, passes),
  };
}
