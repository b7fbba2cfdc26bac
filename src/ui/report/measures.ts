// What could be protected, and the verdicts that each choice would leave.
import { type Asset, assetsOf, confinedTo, sweptDevices } from "../../defence/devices.js";
import type { Protections } from "../../defence/protections.js";
import { attackerOfDevices, rankOf, type Sweep } from "../../defence/sweep.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Verdict } from "../../engine/verdicts.js";
import type { Attacker, Device, Scenario } from "../../scenario/scenario.js";

/** Some things to protect, with the verdicts afterwards. */
export interface Measure {
  /** The assets to protect, as `harden` names them. There are none for the plant as it is. */
  readonly assets: readonly string[];
  /** The verdict against the scenario's attacker. */
  readonly verdict: Verdict;
  /** The worst verdict against an attacker that takes any one device. It is `null` where that is not known. */
  readonly anyDevice: Verdict | null;
}

/** The devices of a sweep that are not known to be harmless, worst first, each as an attacker with its worst verdict. */
function weakDevices(scenario: Scenario, results: Sweep["results"]) {
  const weak = results.filter(({ verdict }) => verdict !== "robust" && verdict !== "unsafe");
  const all = sweptDevices(scenario);
  return [...new Set(weak.map(({ devices }) => devices[0]))].map((name) => {
    const attacker = attackerOfDevices(scenario, [all.find((device) => device.name === name) as Device]);
    const verdicts = results.filter(({ devices }) => devices[0] === name).map(({ verdict }) => verdict);
    return { attacker, verdict: worstOf(verdicts), own: assetsOf({ ...scenario, attacker }) };
  });
}

/** The plant as it is, then each protection against the scenario's attacker, and then that of every weak device. */
export function measuresOf(analysis: Analysis, found: Protections | undefined, swept: Sweep | undefined): Measure[] {
  const { scenario, loop } = analysis;
  const weak = weakDevices(scenario, swept?.results ?? []);
  const floor = analysis.verdict === "unsafe" ? "unsafe" : "robust";

  /** An attacker's verdict once it has lost some assets. `known` is its verdict with all of them. */
  function after<V>(attacker: Attacker, own: readonly Asset[], assets: readonly string[], known: V): V | Verdict {
    const left = own.filter(({ name }) => !assets.includes(name));
    if (left.length === own.length) return known;
    return left.length === 0 ? floor : loop.attack(confinedTo(attacker, left), scenario.unsafe).verdict;
  }
  const measureOf = (assets: readonly string[], verdict?: Verdict): Measure => ({
    assets,
    verdict: verdict ?? after(scenario.attacker, assetsOf(scenario), assets, analysis.verdict),
    anyDevice: swept ? worstOf([floor, ...weak.map((one) => after(one.attacker, one.own, assets, one.verdict))]) : null,
  });

  const minimal = (found?.protections ?? []).filter(({ length }) => length > 0);
  const everyWeak = weak.flatMap(({ own }) => own.map(({ name }) => name));
  const measures = [measureOf([]), ...minimal.map((assets) => measureOf(assets, "robust"))];
  const isCovered = measures.some(({ anyDevice }) => anyDevice === "robust");
  return isCovered || everyWeak.length === 0 ? measures : [...measures, measureOf(everyWeak)];
}

function worstOf(verdicts: readonly (Verdict | null)[]): Verdict | null {
  return verdicts.reduce((worst, verdict) => (rankOf(verdict) < rankOf(worst) ? verdict : worst), "robust");
}
