// Reads a scenario's PLCs and the model of their plant, and ties them together.

import { readModel } from "../../formats/read-model.js";
import type { Expression } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { literalText } from "../../plc/data-types.js";
import type { Context } from "../load/context.js";
import { warnOfCode } from "./code-warnings.js";
import { bareEvent, checkPlantAlone, withProgramInputs } from "./plant-model.js";
import { readPlcs } from "./plcs.js";
import { listedSettings } from "./settings.js";
import { withAttackerValues } from "./signal-lists.js";
import { drivenStarts, type SortedVariables, signalsOf, sortVariables } from "./signals.js";
import { timingOf } from "./tick.js";
import type { WiredProgram } from "./wired-program.js";
import { wire } from "./wiring.js";
import { warnOfWiring } from "./wiring-warnings.js";

/** A step for each value of each setting that lists several, with its name. Their events start at `firstEvent`. */
function operatorStepsOf({ code, settings, listed }: SortedVariables, firstEvent: number) {
  const choices = settings.flatMap((slot) => {
    const values = listed.get(slot) ?? [];
    return values.length > 1 ? values.map((value) => ({ slot, value })) : [];
  });
  return choices.map(({ slot, value }, at) => {
    const { name, type } = code.slots[slot];
    const text = type.kind === "bool" ? String(value !== 0) : literalText(value, type);
    return { event: firstEvent + at, slot, value, name: `${name}=${text}` };
  });
}

interface ConnectedProgram {
  readonly program: WiredProgram;
  /** The model of the plant, with the free inputs, the operator's steps and an event for each signal. */
  readonly model: Model;
  /** Gives the warnings that the files show. `unsafe` is the condition that any hazard holds. */
  warn(unsafe: Expression): void;
}

export function connectProgram(modelFile: string, context: Context): ConnectedProgram {
  const { tree, limits } = context;
  const { plcs, code: declared } = readPlcs(context);
  // An input that the program drives has no events, and so may be as wide as any variable.
  const { model: read, warnings } = readModel(modelFile, { ...limits, hasWideInputs: true }, tree.location(["model"]));
  context.warnings.push(...warnings);

  const wiring = wire(declared, plcs, read, context);
  const starts = drivenStarts(declared, read, wiring);
  checkPlantAlone(read, new Set(starts.keys()), { file: modelFile });
  const sorted = sortVariables(declared, wiring, listedSettings(declared, plcs, wiring, context));
  const { code, free, unused } = sorted;

  const freeInputs = free.map((slot) => code.slots[slot]);
  const plant = withProgramInputs(read, starts, freeInputs);
  const timing = timingOf(sorted, plant, context);
  const ownSteps = [...plant.events, ...(timing.tick?.isInModel === false ? [bareEvent("tick")] : [])];
  const operatorSteps = operatorStepsOf(sorted, ownSteps.length);
  const steps = [...ownSteps, ...operatorSteps.map(({ name, slot }) => bareEvent(name, code.slots[slot].location))];
  const named = { code, signals: signalsOf(sorted, plant, steps.length), unusedSlots: unused };
  const signals = withAttackerValues(named, context);
  const events = [...steps, ...signals.map((signal) => bareEvent(signal.name, signal.location)), bareEvent("cycle")];
  const alarms = plcs
    .filter(({ keys }) => keys.alarm !== undefined)
    .map(({ name, keys }) => (name ? `${name}: ${keys.alarm}` : keys.alarm));
  return {
    model: { ...plant, events: events.map((event) => ({ ...event, controllable: false, observable: true })) },
    program: {
      name: code.name,
      plcs: plcs.map(({ name, sources }) => ({ name, sources })),
      ...named,
      signals,
      operatorSteps: operatorSteps.map(({ name, ...step }) => step),
      alarm: alarms.length > 0 ? alarms.join("; ") : undefined,
      ...timing,
      plantEvents: steps.length,
      cycleEvent: events.length - 1,
    },
    warn(unsafe) {
      warnOfWiring(sorted, read, unsafe, context);
      warnOfCode(sorted, signals, context);
    },
  };
}
