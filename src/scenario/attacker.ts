import { Names } from "../automata/automaton.js";
import { InputError, type Place } from "../base/errors.js";
import { quote } from "../base/text.js";
import { namesAt } from "../files/shape.js";
import { findEvent } from "./events.js";
import type { AttackerOverrides } from "./options.js";
import type { Context } from "./parts.js";
import { type Attacker, type Events, eligibleEvents, type Power } from "./scenario.js";
import type { ScenarioSource } from "./schema.js";

export function settleAttacker(
  source: ScenarioSource["attacker"],
  overrides: AttackerOverrides,
  events: Events,
  { tree }: Context,
): Attacker {
  const names = new Names(events.names);

  function settle(power: Power): number[] {
    const eligible = new Set(eligibleEvents(events, power));
    const find = (name: string, place: () => Place): number => {
      const event = findEvent(names, name, place);
      if (eligible.has(event)) return event;
      const quality = power === "enable" ? "controllable" : "observable";
      throw new InputError(`the attacker cannot ${power} ${quote(name)}, since that event is not ${quality}`, place());
    };
    const written = namesAt(source?.[power], ["attacker", power]).map(([name, path]) =>
      find(name, () => tree.place(path)),
    );
    const override = overrides[power];
    if (override === "all") return [...eligible];
    const place = (): Place => ({ file: `${tree.place([]).file}: --${power}` });
    const chosen = override?.map((name) => find(name.normalize("NFC"), place)) ?? written;
    return [...new Set(chosen)].sort((a, b) => a - b);
  }
  return { insert: settle("insert"), erase: settle("erase"), enable: settle("enable") };
}
