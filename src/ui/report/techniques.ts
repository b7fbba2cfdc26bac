// The technique of MITRE ATT&CK for ICS that each kind of move stands for.
import { POWERS, type Scenario } from "../../scenario/scenario.js";
import { type Html, headedTable, html } from "./html.js";

/** The release of the matrix from which the names and numbers are taken. Version 19 renumbered all four. */
const VERSION = "20";

const TECHNIQUES = {
  "T1691.001": "Block Operational Technology Message: Command Message",
  "T1691.002": "Block Operational Technology Message: Reporting Message",
  "T1692.001": "Unauthorized Message: Command Message",
  "T1692.002": "Unauthorized Message: Reporting Message",
};

type MoveKind = [move: string, technique: keyof typeof TECHNIQUES, isHeld: boolean];

function moveKinds({ attacker, events, program }: Scenario): MoveKind[] {
  if (program) {
    const forges = (direction: string): boolean =>
      program.signals.some((signal) => signal.direction === direction && attacker.insert.includes(signal.event));
    return [
      ["Forge an input of the program", "T1692.002", forges("input")],
      ["Forge an output, so that the plant gets another command", "T1692.001", forges("output")],
    ];
  }
  const [inserts, erases, enables] = POWERS.map((power) => attacker[power].length > 0);
  const stalls = attacker.disable !== undefined || attacker.insert.some((event) => events.forced[event]);
  return [
    ["Erase: hide a reading, or the confirmation of a command", "T1691.002", erases],
    ["Insert: fake a reading, or a confirmation", "T1692.002", inserts],
    ["Replace: give another reading in place of the true one", "T1692.002", attacker.replace !== undefined],
    ["Enable: let a forbidden command through", "T1692.001", enables],
    ["Stall or hold back: keep a command from the plant", "T1691.001", stalls],
  ];
}

export function techniques(scenario: Scenario): Html {
  const row = ([move, id, isHeld]: MoveKind): Html =>
    html`<tr><th scope="row">${move}</th><td data-label="Technique"><span><a href="https://attack.mitre.org/techniques/${id.replace(".", "/")}/">${id}</a> ${TECHNIQUES[id]}</span></td><td data-label="This attacker">${isHeld ? "can" : "cannot"}</td></tr>`;
  return html`<p>Each kind of move stands for a technique of MITRE ATT&amp;CK® for ICS, version ${VERSION}. How an attacker gets hold of a device is not judged.</p>
${headedTable("The techniques", "wordy stacked", ["Move", "Technique", "This attacker"], moveKinds(scenario).map(row))}`;
}
