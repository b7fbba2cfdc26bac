/** What an export runs in a scan: the programs of a controller's tasks, or the part that was exported alone. */
import { InputError } from "../../base/errors.js";
import { abridged, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import type { ProgramChoices } from "../program-source.js";
import { childrenOf, type XmlElement, type XmlFile } from "../xml.js";
import { byName, itemsOf } from "./elements.js";

/** A program or an Add-On Instruction, and the routines that it starts at. */
export interface ScheduledCode {
  readonly owner: XmlElement;
  readonly routines: readonly string[];
  /** If it does not run in every scan: what it is, for messages. It is then code that Feint cannot run. */
  readonly irregular?: string;
}

export interface Schedule {
  readonly entries: readonly ScheduledCode[];
  /** Whether that is all that the controller runs. */
  readonly isWhole: boolean;
  /** The longest period of a task, in milliseconds. */
  readonly period?: number;
  readonly warnings: readonly Warning[];
}

const nameOf = ({ attributes }: XmlElement): string => attributes.Name;
const isTarget = ({ attributes }: XmlElement): boolean => attributes.Use === "Target";

function entryOf(owner: XmlElement, irregular?: string): ScheduledCode {
  const { MainRoutineName, Type, Name } = owner.attributes;
  if (owner.name !== "Program") return { owner, routines: ["Logic"] };
  if (Type !== "EquipmentPhase") return { owner, routines: MainRoutineName ? [MainRoutineName] : [], irregular };
  return { owner, routines: itemsOf(owner, "Routines").map(nameOf), irregular: `the equipment phase ${Name}` };
}

function ofTasks(xml: XmlFile, controller: XmlElement, programs: ReadonlyMap<string, XmlElement>): Schedule {
  const tasks = itemsOf(controller, "Tasks")
    .filter((task) => !xml.truth(task, "InhibitTask", false))
    .map((task) => {
      const { Name, Type, Rate } = task.attributes;
      const entries = itemsOf(task, "ScheduledPrograms").flatMap((scheduled) => {
        const name = xml.required(scheduled, "Name");
        const program = programs.get(name.toUpperCase());
        if (!program) throw xml.error(scheduled, `the export has no program ${quote(name)}`);
        if (xml.truth(program, "Disabled", false)) return [];
        return entryOf(
          program,
          Type === "EVENT" ? `the program ${name}, which the event task ${Name} starts` : undefined,
        );
      });
      const period = Type === "PERIODIC" ? Number(Rate) : undefined;
      return { task, entries: entries.filter(({ routines }) => routines.length > 0), period };
    });
  const regular = tasks.filter(({ entries }) => entries.some(({ irregular }) => !irregular));
  const periods = regular.flatMap(({ period }) => (period ? [Math.ceil(period)] : []));
  const warnings: Warning[] = [];
  if (new Set(regular.map(({ period }) => period)).size > 1) {
    const names = regular.map(({ task }) => nameOf(task));
    const cause = `the tasks ${abridged(names, 8)} have different periods, and Feint runs each once in a scan`;
    warnings.push(xml.warning("different-periods", regular[1].task, cause));
  }
  return {
    entries: tasks.flatMap(({ entries }) => entries),
    isWhole: true,
    period: periods.length > 0 ? Math.max(...periods) : undefined,
    warnings,
  };
}

function ofPart(xml: XmlFile, owners: readonly XmlElement[]): ScheduledCode[] {
  const { TargetType, TargetName } = xml.root.attributes;
  const chosen = (elements: readonly XmlElement[]): XmlElement[] => {
    const marked = elements.filter(isTarget);
    return marked.length > 0 ? marked : elements.filter((element) => nameOf(element) === TargetName);
  };
  if (TargetType !== "Routine" && TargetType !== "Rung") {
    const isProgram = TargetType !== "AddOnInstructionDefinition";
    return chosen(owners.filter(({ name }) => (name === "Program") === isProgram)).map((owner) => entryOf(owner));
  }
  const hasTargets = (routine: XmlElement): boolean => childrenOf(childrenOf(routine, "RLLContent")[0]).some(isTarget);
  const routinesOf = (owner: XmlElement): XmlElement[] => itemsOf(owner, "Routines");
  const routines = owners.flatMap(routinesOf);
  const targets = TargetType === "Rung" ? routines.filter(hasTargets) : chosen(routines);
  const isChosen = (routine: XmlElement): boolean => targets.includes(routine);
  return owners.map((owner) => ({ owner, routines: routinesOf(owner).filter(isChosen).map(nameOf) }));
}

export function scheduleOf(xml: XmlFile, controller: XmlElement, wanted: ProgramChoices["name"]): Schedule {
  const programs = byName(xml, itemsOf(controller, "Programs"));
  const owners = [...programs.values(), ...itemsOf(controller, "AddOnInstructionDefinitions")];
  const { TargetType = "Controller" } = xml.root.attributes;
  const names = abridged(owners.map(nameOf), 8);
  let entries: readonly ScheduledCode[];
  if (wanted) {
    const owner = owners.find((element) => nameOf(element)?.toUpperCase() === wanted.text.toUpperCase());
    const cause = `there is no program or Add-On Instruction ${quote(wanted.text)}; the export has ${names}`;
    if (!owner) throw new InputError(cause, wanted.location ?? xml.location(controller));
    entries = [entryOf(owner)];
  } else if (TargetType === "Controller") {
    const schedule = ofTasks(xml, controller, programs);
    if (schedule.entries.length > 0) return schedule;
    // With no tasks at all, it was not Studio 5000 that wrote the file.
    entries = programs.size === 1 && itemsOf(controller, "Tasks").length === 0 ? [entryOf(owners[0])] : [];
  } else entries = ofPart(xml, owners);
  entries = entries.filter(({ routines }) => routines.length > 0);
  if (entries.length === 0) {
    if (!wanted && !/^(Controller|Program|Routine|Rung|AddOnInstructionDefinition)$/.test(TargetType)) {
      const cause = `this is an export of a ${TargetType}, which has no logic; export the controller or a program`;
      throw xml.error(xml.root, cause);
    }
    const choice = owners.length > 0 && !wanted ? `, or pick one of ${names} with "name" in a scenario, or --name` : "";
    throw xml.error(xml.root, `nothing in this export runs: give a program a main routine and a task${choice}`);
  }
  const count = entries.flatMap(({ routines, irregular }) => (irregular ? [] : routines)).length;
  const cause = "this export has several programs or routines and no task, so Feint runs them in the order of the file";
  return { entries, isWhole: false, warnings: count > 1 ? [xml.warning("logix-order", entries[0].owner, cause)] : [] };
}
