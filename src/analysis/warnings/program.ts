// What speaks against trusting a verdict on a PLC program, where it takes a search of the game to find out.
import { present } from "../../base/arrays.js";
import { quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import type { Analysis, ProgramAnalysis } from "../../engine/analysis.js";
import { hiddenForgeryWarnings } from "../../scenario/program/code-warnings.js";
import { compromisedSignals } from "../../scenario/program/wired-program.js";
import { openQuestionWarnings } from "./plant.js";

/** The warnings that hold whatever the verdict is. */
export function programWarnings({ scenario, verdict, arena }: ProgramAnalysis): Warning[] {
  const [{ program }, { survey }] = [scenario, arena.program];
  const location = scenario.origin.locationOfKey("program");
  const isTimed = program.tick?.isInModel;
  return present([
    // No alarm can change a proof that there is no damage.
    verdict !== "robust" &&
      survey.hasFalseAlarm() && {
        code: "false-alarm",
        cause: `the alarm ${quote(program.alarm ?? "")} can go off with no attack, so a verdict between unsafe and robust may be too mild; mend "alarm", or the model`,
        location,
      },
    verdict === "unsafe" &&
      isTimed === false && {
        code: "untimed-plant",
        cause: `the model has no "tick", so the plant is as fast as it likes and may have outrun a timer; declare the event to say how fast it is`,
        location,
      },
    isTimed &&
      program.scanMilliseconds === undefined &&
      survey.isEverOverdue() && {
        code: "counted-cycles",
        cause: `the program is still changing after 10 scans with the same inputs, so it may count scans, and their length is not known; give it as "cycle" under "program"`,
        location,
      },
  ]);
}

/** The warnings about what a pass may be owed to. */
export function programPassWarnings({ scenario, verdict, arena }: ProgramAnalysis): Warning[] {
  const [{ program }, { survey }] = [scenario, arena.program];
  const location = scenario.origin.locationOfKey("program");
  const stopsTime = survey.canStopTime();
  const unlisted = program.signals
    .filter((signal) => signal.direction === "setting")
    .filter(
      ({ type, address, listed, isRead, isChanged }) =>
        type !== "bool" && address?.startsWith("%M") && !listed && isRead && isChanged,
    );
  const open = present([
    verdict !== "robust" && survey.hasFalseAlarm() === undefined && "the alarm can go off with no attack",
    stopsTime === undefined && "time can always go on",
    ...(verdict === "robust" ? survey.undecidedPulses() : []).map(
      ({ name }) => `${quote(name)} gives pulses that the plant never sees`,
    ),
  ]);
  return present([
    stopsTime && {
      code: "time-stops",
      cause: `the plant reaches a state after which "tick" is never possible again, so a pass says nothing of what would follow; give each automaton an edge for "tick" there`,
      location: scenario.origin.locationOfKey("model"),
    },
    ...unlisted.map(
      (setting) =>
        survey.isConstant(setting) !== false && {
          code: "unlisted-setting",
          cause: `${quote(setting.name)} is at ${setting.address} and is not seen to change, so a panel may set it, and the pass holds only for its first value; list its values under "settings"`,
          subject: setting.name,
          location: setting.location,
        },
    ),
    ...openQuestionWarnings(open, location),
    ...hiddenForgeryWarnings(program, scenario.attacker),
  ]);
}

/** Whether a warning is about the values of a setting, all of which the attacker was proved to try in vain. */
export function isAnsweredByProof({ code, subject }: Warning, { scenario, verdict }: Analysis): boolean {
  const { program, attacker } = scenario;
  if (!program || verdict !== "robust" || code !== "unlisted-setting") return false;
  const forged = compromisedSignals(program, attacker).map((at) => program.signals[at]);
  return forged.some(({ name, limits }) => name === subject && limits === undefined);
}
