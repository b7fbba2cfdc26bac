// A pump with a watchdog, which one false reading starts afresh.

import { join } from "node:path";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { readScenario } from "../../../src/scenario/load/load.js";
import { folderWith } from "../../support/files.js";

export const watchdogFiles = ({ compromised = "High" } = {}) => ({
  "watchdog.cif": `// The level rises by one every two or three seconds while the pump runs.
input bool Pump;
uncontrollable tick;
plant tank:
  uncontrollable u_rise, u_fall;
  disc int[0..5] level = 1;
  disc int[0..3] since = 0;
  location:
    initial;
    edge tick when Pump, since < 3 do since := since + 1;
    edge tick when not Pump;
    edge u_rise when Pump, since >= 2, level < 5 do level := level + 1, since := 0;
    edge u_fall when not Pump, level > 1 do level := level - 1, since := 0;
end
alg bool Low = tank.level <= 1;
alg bool High = tank.level >= 3;
`,
  "watchdog.st": `PROGRAM Watchdog
  VAR_INPUT Low, High : BOOL; END_VAR
  VAR_OUTPUT Pump, Fault : BOOL; END_VAR
  VAR run : RS; tooLong : TON; END_VAR
  run(S := Low, R1 := High);
  tooLong(IN := run.Q1, PT := T#7s);
  Fault := Fault OR tooLong.Q;
  Pump := run.Q1 AND NOT Fault;
END_PROGRAM
`,
  "watchdog.yaml": `name: A watchdog stops a pump that runs too long, but one false reading starts it afresh
model: watchdog.cif
program: {file: watchdog.st, alarm: Fault, tick: 1s}
hazards:
  overflow: tank.level = 5
attacker: {compromised: [${compromised}]}
`,
});

export const watchdog = (changes) =>
  analyzeScenario(readScenario(join(folderWith(watchdogFiles(changes)), "watchdog.yaml")));
