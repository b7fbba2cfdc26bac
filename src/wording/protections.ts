// What protections mean, in the words that every view of them uses.
import { counted, joined } from "../base/text.js";
import type { Protections } from "../defence/protections.js";

/** A set of device names as advice. */
export function protectionInWords(protection: readonly string[]): string {
  return joined(
    protection.map((name) => {
      const event = name.slice(name.indexOf(":") + 1);
      return name.startsWith("sensor:") ? `authenticate sensor \`${event}\`` : `protect actuator \`${event}\``;
    }),
  );
}

export interface Advice {
  readonly lead: string;
  readonly items: readonly string[];
  readonly notes: readonly string[];
}

export function adviceOf({ protections, against, verdict, truncated, verdictIfDisabled }: Protections): Advice {
  const goal = against === "late-alarm" ? "robust" : `better than ${against}`;
  const notes = [
    ...(truncated
      ? [`The list is cut at the smallest ${counted(protections.length, "protection")}; there are more.`]
      : []),
    ...(verdictIfDisabled
      ? [
          `With no protection, \`unlisted: disabled\` alone improves the verdict from ${verdict} to ${verdictIfDisabled}.`,
        ]
      : []),
  ];
  if (protections.length === 0)
    return { lead: "No protection helps: the supervisor fails with no attack at all.", items: [], notes };
  if (protections[0].length === 0)
    return { lead: `No protection is needed: the verdict is already ${goal}.`, items: [], notes };
  const lead = `${protections.length > 1 ? "Any one of these" : "This"} makes the verdict ${goal}:`;
  return { lead, items: protections.map(protectionInWords), notes };
}
