import { ASCII_KEY } from "../../../analysis/attack-string.js";
import { type AttackCheck, checkAttackString } from "../../../wording/attack-check.js";
import { hasComponents } from "../../../wording/board.js";
import { siblingCommand } from "../../../wording/command.js";
import { readAnalysis } from "../from-flags.js";
import { heading, paragraphs, table } from "../layout.js";
import { type CommonFlags, scenarioCommand } from "../options.js";
import { print, printJson } from "../terminal.js";

function stepTable({ start, steps }: AttackCheck): string[] {
  const rows = [{ ...start, word: "(start)", stealthy: true }, ...steps];
  return table([
    ["Word", "State of A", "which is", "In A^ss"],
    ...rows.map(({ word, state, kinds, stealthy }) => [word, state, kinds.join(", ") || "·", stealthy ? "yes" : "no"]),
  ]);
}

function findings({ exists, stealthy, target, alarm, leavesA, leavesStealthy, mustInsert }: AttackCheck): string[] {
  return paragraphs([
    leavesA && `It is not in A. Word ${leavesA.position}, ${leavesA.word}, has no arc: ${leavesA.reason}.`,
    exists &&
      `It is in A, ${target ? "reaches a target" : "reaches no target"} and ${alarm ? "raises the alarm" : "raises no alarm"}.`,
    stealthy && "It is stealthy: it stays in A^ss.",
    mustInsert && `It ends in a preempting state, so the attacker has to insert next. Otherwise ${mustInsert}.`,
    leavesStealthy &&
      `It is not stealthy. It leaves A^ss at word ${leavesStealthy.position}, ${leavesStealthy.word}: ${leavesStealthy.reason}.`,
  ]);
}

export const checkCommand = scenarioCommand("check")
  .description("tell whether an attack string is in A, and where it leaves A^ss")
  .argument("<string...>", `its words, with spaces between them: ${ASCII_KEY}`)
  .jsonOption()
  .scenarioOptions()
  .examples('feint check paper-example "a g- b"')
  .action((name: string, words: string[], flags: CommonFlags) => {
    const analysis = readAnalysis(name, flags);
    const text = words.join(" ");
    const check = checkAttackString(analysis, text);
    if (flags.json) return printJson(check);
    const key =
      hasComponents(analysis.scenario) && "… stands for the components that are as they truly were a word before.";
    print(heading(`Attack string: ${check.string}`), "", ...stepTable(check), ...paragraphs([key], "  "));
    print("", ...findings(check));
    if (check.exists && !check.alarm && check.steps.length > 0)
      print("", `Play on from it: ${siblingCommand("play", name, flags, "--from", text)}`);
  });
