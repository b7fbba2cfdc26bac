// The game of a PLC program as a view: the plant's steps out of steady states, and the program's scans out of the others.
import { Names } from "../automata/automaton.js";
import { range } from "../base/arrays.js";
import type { ProgramAnalysis } from "../engine/analysis.js";
import { WEAKLY_EXPOSING } from "../engine/arena.js";
import { signalText, timeText, valueText } from "../wording/program.js";
import { type Arc, marksIf, type PathArc, type View } from "./views.js";

/** The whole game, or its stealthy part, with the witness in it. */
export function gameView(analysis: ProgramAnalysis, stealthyOnly: boolean): { view: View; witness: PathArc[] } {
  const { scenario, arena, verdict } = analysis;
  const { signals, plantEvents } = scenario.program;
  const labels = new Names();
  const names = scenario.events.names.slice(0, plantEvents);

  /** A step of the plant has its event. One scan, or all until the program is steady, has an event for its forgeries. */
  function arcOf(from: number, arc: number): Arc {
    const to = arena.target(arc);
    if (arena.program.isSteady(from)) return { event: arena.event(arc), action: "pass", to };
    const forgedValues = [...arena.program.forgedValues(arc)].map(
      ([at, one]) => `${signals[at].name}=${signalText(signals[at], one)}`,
    );
    const label = `${arena.program.isSteady(to) ? "settle" : "cycle"}(${forgedValues})`;
    const event = plantEvents + labels.add(label);
    names[event] = label;
    return { event, action: "pass", to };
  }

  function name(place: number): string {
    const { variables, timers } = arena.program.state(place);
    const memory = [
      ...variables.map(({ name, value }) => `${name}=${valueText(value)}`),
      ...timers.flatMap(({ name, isRunning, elapsed }) => (isRunning ? `${name}=${timeText(elapsed)}` : [])),
      ...(arena.program.isAlarmed(place) ? ["alarm"] : []),
      ...(arena.program.isSteady(place) ? [] : ["reacting"]),
    ];
    return arena.plant.name(place) + (memory.length > 0 ? `|${memory.join(", ")}` : "");
  }

  const view: View = {
    title: stealthyOnly ? "The stealthy attacks on the program" : "Every attack on the program",
    initial: [0],
    eventOf: (event) => ({ name: names[event], controllable: event >= plantEvents, observable: true }),
    alphabet: range(plantEvents),
    arcs: (place) =>
      arena.arcs(place).flatMap((arc) => (stealthyOnly && !arena.stealthy.allows(place, arc) ? [] : arcOf(place, arc))),
    name,
    marks: (place) =>
      marksIf({
        target: arena.isTarget(place),
        exposing: arena.isExposing(place),
        weaklyExposing: arena.standing(place) === WEAKLY_EXPOSING,
      }),
  };
  const arcs = stealthyOnly && verdict !== "stealthy" ? [] : (analysis.findWitness()?.arcs ?? []);
  const witness = arcs.map((arc, at) => {
    const from = at === 0 ? 0 : arena.target(arcs[at - 1]);
    return { from, ...arcOf(from, arc) };
  });
  return { view, witness };
}
