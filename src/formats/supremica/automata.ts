// Supremica's older format, which its Analyzer still exports: <Automata> or <SupremicaProject>, with plain automata.
import { joined, quote } from "../../base/text.js";
import type { FileAutomaton } from "../component.js";
import { NumberedAutomaton } from "../numbered.js";
import { childrenOf, tagOf, type XmlElement, type XmlFile } from "../xml.js";
import type { Drawn, SupremicaModule } from "./module.js";

const KINDS: ReadonlyMap<string, string> = new Map([
  ["plant", "PLANT"],
  ["specification", "SPEC"],
  ["supervisor", "SUPERVISOR"],
  ["property", "PROPERTY"],
]);

export const holdsAutomata = ({ root }: XmlFile): boolean => ["Automata", "SupremicaProject"].includes(tagOf(root));

function componentOf(xml: XmlFile, element: XmlElement): FileAutomaton {
  const listed = (list: string, tag: string): XmlElement[] =>
    childrenOf(element, list).flatMap((parent) =>
      childrenOf(parent).map((child) => {
        if (tagOf(child) !== tag) throw xml.error(child, `<${list}> holds <${tag}>, not <${tagOf(child)}>`);
        return child;
      }),
    );
  const events = listed("Events", "Event");
  const automaton = new NumberedAutomaton(
    xml,
    listed("States", "State").map((state) => ({
      element: state,
      name: state.attributes.name,
      initial: xml.truth(state, "initial", false),
      marked: xml.truth(state, "accepting", false),
      forbidden: xml.truth(state, "forbidden", false),
    })),
    events.map((event) => ({
      element: event,
      name: event.attributes.label,
      controllable: xml.truth(event, "controllable", true),
      observable: xml.truth(event, "observable", true),
    })),
  );
  for (const transition of listed("Transitions", "Transition"))
    automaton.connect(transition, "source", automaton.find("event", transition, "event"), "dest");
  const yielding = events.filter((event) => !xml.truth(event, "prioritized", true));
  if (yielding.length > 0) {
    const names = joined(yielding.map(({ attributes }) => quote(attributes.label ?? attributes.id)));
    const text = `Feint has no priorities, so this automaton can block ${names}, though the file says "prioritized" is false`;
    automaton.warnings.push(xml.warning("priority-ignored", yielding[0], text));
  }
  const kind = KINDS.get((element.attributes.type ?? "Specification").toLowerCase()) ?? "UNDEFINED";
  return { ...automaton.build(xml.required(element, "name")), kind };
}

export function readAutomata(xml: XmlFile): FileAutomaton[] {
  return childrenOf(xml.root, "Automaton").map((element) => componentOf(xml, element));
}

/** The same file as a module with no variables. */
export function automataModule(xml: XmlFile): SupremicaModule {
  const components = childrenOf(xml.root, "Automaton").map((element): Drawn => {
    const component = componentOf(xml, element);
    const arrows = component.transitions.map(({ from, event, to }) => ({
      element,
      sources: [from],
      targets: [to],
      labels: [{ event, clauses: [] }],
    }));
    return { element, component, arrows, nodes: childrenOf(element, "States").flatMap((list) => childrenOf(list)) };
  });
  return { components, variables: [], constants: [] };
}
