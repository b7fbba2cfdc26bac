// What was judged: the question, the files with their checksums, and the Feint that judged them.

import { createHash } from "node:crypto";
import { dirname, relative, sep } from "node:path";
import { packageVersion } from "../../base/installation.js";
import { abridged, quote } from "../../base/text.js";
import { hazardRank } from "../../defence/sweep.js";
import { stockNameOf } from "../../formats/cif/reader.js";
import { aboutOf, type Scenario } from "../../scenario/scenario.js";
import { powersInWords, settingsInWords } from "../../wording/analysis.js";
import { breakable, type Html, html, proseHtml, scrolling } from "./html.js";
import { hazardTitle } from "./names.js";

const MOST_CONDITIONS = 12;

function damageInFull(scenario: Scenario): string[] {
  if (scenario.damage === "requirements") return ["Damage is a broken requirement."];
  const hazards = scenario.hazards.toSorted((a, b) => hazardRank(scenario, a.name) - hazardRank(scenario, b.name));
  return hazards.map(({ name, conditions }) => {
    const texts = conditions.map(({ text }) => `\`${text}\``);
    const { severity, description } = aboutOf(scenario, "hazards", name);
    const title = name === null ? "Unsafe" : `The hazard ${quote(hazardTitle(scenario, name))}`;
    return `${title}${severity ? ` (${severity})` : ""}: ${abridged(texts, MOST_CONDITIONS, ", or ")}. ${description ?? ""}`;
  });
}

/** Paths are given from the scenario's own folder, so that the page does not depend on where that or Feint is. */
function files({ origin }: Scenario): Html | false {
  const rows = [...origin.sources()].map(([path, bytes]) => {
    const name = stockNameOf(path) ?? relative(dirname(origin.file), path).replaceAll(sep, "/");
    return html`<tr><th scope="row">${breakable(name)}</th><td><code>${createHash("sha256").update(bytes).digest("hex")}</code></td></tr>`;
  });
  return (
    rows.length > 0 &&
    scrolling(
      "The files",
      html`<table class="files"><thead><tr><th scope="col">File</th><th scope="col">SHA-256</th></tr></thead><tbody>${rows}</tbody></table>`,
    )
  );
}

export function subject(scenario: Scenario, date: string): Html {
  const lines = [...damageInFull(scenario), powersInWords(scenario), ...settingsInWords(scenario)];
  return html`<p>Feint ${packageVersion()} made this report on ${date}. It holds for the files with these checksums, and for the plant only as far as they describe it.</p>
${files(scenario)}<ul>${lines.map((line) => html`<li>${proseHtml(line)}</li>`)}</ul>`;
}
