// The Waters module format of Supremica and UltraDES, as it is drawn. Guards and actions are kept as XML, for `model.ts`.
import { basename } from "node:path";
import { AutomatonBuilder, type EventFlags } from "../../automata/automaton.js";
import { groupedBy } from "../../base/arrays.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { MAX_NESTING, nestedTooDeep } from "../../files/limits.js";
import { COMPONENT_KINDS, type FileAutomaton } from "../component.js";
import { tagOf, type XmlElement, type XmlFile } from "../xml.js";
import { captionOf, contentOf, IDENTIFIERS, identifierOf, nameOf, only, partsOf, refusal } from "./elements.js";

/** An edge as it is drawn: between states or groups of them, and with any number of events. */
export interface Arrow {
  readonly element: XmlElement;
  readonly sources: readonly number[];
  /** The position among its component's group nodes of the one that it leaves, if it leaves one. */
  readonly group?: number;
  readonly targets: readonly number[];
  /** Each of the component's events on it, with its guards and actions. */
  readonly labels: readonly { readonly event: number; readonly clauses: readonly XmlElement[] }[];
}

/** Whether an arrow leaves a state or a group that lies inside the group which another leaves. */
export function leavesInside(inner: Arrow, outer: Arrow): boolean {
  if (outer.group === undefined) return false;
  // Of two groups with the same states, one can hold the other only if it is declared later.
  const isSmaller = inner.sources.length < outer.sources.length || (inner.group ?? -1) < outer.group;
  return isSmaller && inner.sources.every((state) => outer.sources.includes(state));
}

export interface Drawn {
  readonly element: XmlElement;
  /** The plain automaton, whose transitions are those of `arrows` as if they had no clauses. */
  readonly component: FileAutomaton;
  readonly arrows: readonly Arrow[];
  /** The element of each state. */
  readonly nodes: readonly XmlElement[];
}

export interface SupremicaModule {
  readonly components: readonly Drawn[];
  readonly variables: readonly XmlElement[];
  readonly constants: readonly XmlElement[];
  /** Its first variable, guard or action. It has none if its automata are plain. */
  readonly extension?: XmlElement;
}

interface Label {
  readonly name: string;
  readonly element: XmlElement;
  readonly clauses: readonly XmlElement[];
}

class ModuleReader {
  /** The declared events, with their flags. A proposition has none. */
  private readonly declared = new Map<string, EventFlags | undefined>();
  private readonly aliases = new Map<string, readonly string[]>();

  constructor(private readonly xml: XmlFile) {}

  read(): SupremicaModule {
    const { xml } = this;
    const { root } = xml;
    if (tagOf(root) !== "Module") throw xml.error(root, `a Supremica module starts with <Module>, not <${root.name}>`);
    const part = partsOf(xml, root, "EventDeclList", "ComponentList", "ConstantAliasList", "EventAliasList");
    const members = only(xml, part("ComponentList"), "SimpleComponent", "VariableComponent");
    for (const declaration of only(xml, part("EventDeclList"), "EventDecl")) this.declare(declaration);
    for (const alias of only(xml, part("EventAliasList"), "EventAlias")) this.alias(alias);
    const components = members.filter((one) => tagOf(one) === "SimpleComponent").map((one) => this.component(one));
    const variables = members.filter((one) => tagOf(one) === "VariableComponent");
    const labels = components.flatMap(({ arrows }) => arrows).flatMap(({ labels }) => labels);
    const extension = variables[0] ?? labels.find(({ clauses }) => clauses.length > 0)?.clauses[0];
    return { components, variables, constants: contentOf(part("ConstantAliasList")), extension };
  }

  private newName(element: XmlElement): string {
    const name = nameOf(this.xml, element);
    if (!this.declared.has(name) && !this.aliases.has(name)) return name;
    throw this.xml.error(element, `the event ${quote(name)} is declared twice`);
  }

  private declare(element: XmlElement): void {
    only(this.xml, element, ...IDENTIFIERS);
    const [name, kind] = [this.newName(element), element.attributes.Kind];
    if (!["CONTROLLABLE", "UNCONTROLLABLE", "PROPOSITION"].includes(kind))
      throw this.xml.error(element, `the event ${quote(name)} must be CONTROLLABLE, UNCONTROLLABLE or a PROPOSITION`);
    const flags = { controllable: kind === "CONTROLLABLE", observable: this.xml.truth(element, "Observable", true) };
    this.declared.set(name, kind === "PROPOSITION" ? undefined : flags);
  }

  private alias(element: XmlElement): void {
    const name = this.newName(element);
    // Where the name is not an attribute, it is the first of what the alias holds.
    const labels = this.labelsOf(contentOf(element).slice(element.attributes.Name ? 0 : 1), []);
    const guarded = labels.find(({ clauses }) => clauses.length > 0);
    if (guarded) throw this.xml.error(guarded.element, "an event alias cannot hold a guard");
    this.aliases.set(name, [...new Set(labels.map((label) => label.name))]);
  }

  /** The names in a list, with aliases replaced. A <Conditional> gives its clause to the names inside it. */
  private labelsOf(items: readonly XmlElement[], clauses: readonly XmlElement[], depth = 0): Label[] {
    const { xml } = this;
    const isList = (element: XmlElement): boolean => /List$/.test(tagOf(element));
    return items.flatMap((element): Label[] => {
      if (depth > MAX_NESTING) throw nestedTooDeep(xml.location(element));
      const inner = contentOf(element);
      if (isList(element)) return this.labelsOf(inner, clauses, depth + 1);
      if (tagOf(element) === "Conditional") {
        const [lists, guards] = [inner.filter(isList), inner.filter((one) => !isList(one))];
        if (lists.length !== 1 || guards.length !== 1)
          throw xml.error(element, "Feint reads a <Conditional> that holds one list of events and one guard");
        return this.labelsOf(lists, [...clauses, ...guards], depth + 1);
      }
      if (!IDENTIFIERS.includes(tagOf(element))) throw refusal(xml, element);
      const name = identifierOf(xml, element);
      return (this.aliases.get(name) ?? [name]).map((event) => ({ name: event, element, clauses }));
    });
  }

  /** Adds the events of a label block to the alphabet. Propositions are not events. */
  private eventsOf(
    block: XmlElement | undefined,
    shared: readonly XmlElement[],
    builder: AutomatonBuilder,
  ): Arrow["labels"] {
    return this.labelsOf(contentOf(block), shared).flatMap(({ name, element, clauses }) => {
      if (!this.declared.has(name) && !name.startsWith(":")) {
        const hint = suggestion(name, [...this.declared.keys()]);
        throw this.xml.error(element, `the event ${quote(name)} is not declared${hint}`);
      }
      if (this.declared.get(name) === undefined) return [];
      const event = builder.events.add(name);
      builder.flags[event] = this.declared.get(name);
      return [{ event, clauses }];
    });
  }

  /** The states that each node stands for: itself or, for a group, its members. */
  private nodesOf(elements: readonly XmlElement[], builder: AutomatonBuilder): Map<string, number[]> {
    const { xml } = this;
    const nodes = new Map<string, number[]>();
    for (const node of [...elements.filter((node) => !isGroup(node)), ...elements.filter(isGroup)]) {
      const name = nameOf(xml, node);
      if (nodes.has(name)) throw xml.error(node, `the state ${quote(name)} is listed twice`);
      const children = only(xml, node, "EventList", ...(isGroup(node) ? ["NodeRef"] : []));
      const members = children.filter((child) => tagOf(child) === "NodeRef");
      const states = isGroup(node)
        ? [...new Set(members.flatMap((member) => this.statesOf(nodes, member, "Name")))]
        : [builder.states.add(name)];
      nodes.set(name, states);
      if (!isGroup(node) && xml.truth(node, "Initial", false)) builder.initial.add(states[0]);
      const lists = children.filter((child) => tagOf(child) === "EventList");
      for (const { name, element, clauses } of this.labelsOf(lists, [])) {
        if (clauses.length > 0) throw xml.error(element, `Feint does not read a guard on the marking ${quote(name)}`);
        if (name === ":accepting") for (const state of states) builder.marked.add(state);
        if (name === ":forbidden") for (const state of states) builder.forbidden.add(state);
      }
    }
    return nodes;
  }

  private statesOf(nodes: ReadonlyMap<string, number[]>, element: XmlElement, attribute: string): number[] {
    const name = (element.attributes[attribute] ?? "").normalize("NFC");
    const states = nodes.get(name);
    if (states) return states;
    throw this.xml.error(element, `the component has no state ${quote(name)}${suggestion(name, [...nodes.keys()])}`);
  }

  /** Warns of each event that is both on a group's edge and on an edge of something inside that group. */
  private groupWarnings(arrows: readonly Arrow[], events: readonly string[]): Warning[] {
    return [...groupedBy(arrows, ({ labels }) => labels.map(({ event }) => event))].flatMap(([event, rivals]) => {
      const outer = rivals.find((one) => one.group !== undefined && rivals.some((other) => leavesInside(other, one)));
      const inner = outer && rivals.find((other) => leavesInside(other, outer));
      if (!inner) return [];
      const [group, member] = [outer, inner].map(({ element }) => quote(element.attributes.Source));
      const cause = `the group node ${group} and its member ${member} both have an edge on ${quote(events[event])}`;
      const effect = `as a "model" the member's edge goes first, and as plain automata either can be taken`;
      const advice = "Supremica may mean the other, so draw the edges from the states themselves";
      return this.xml.warning("group-node", outer.element, `${cause}: ${effect}. ${advice}`);
    });
  }

  private component(element: XmlElement): Drawn {
    const { xml } = this;
    const graph = partsOf(xml, element, "Graph", ...IDENTIFIERS)("Graph");
    const [name, kind] = [nameOf(xml, element), element.attributes.Kind];
    if (!COMPONENT_KINDS.some((known) => known === kind))
      throw xml.error(element, `the component ${quote(name)} must be one of ${COMPONENT_KINDS.join(", ")}`);
    const part = partsOf(xml, graph, "LabelBlock", "NodeList", "EdgeList");
    const builder = new AutomatonBuilder();
    builder.declaresAlphabet = true;
    const elements = only(xml, part("NodeList"), "SimpleNode", "GroupNode");
    const nodes = this.nodesOf(elements, builder);
    const groups = new Map(elements.filter(isGroup).map((node, at) => [nodes.get(nameOf(xml, node)), at]));
    const arrows = only(xml, part("EdgeList"), "Edge").map((edge): Arrow => {
      const edgePart = partsOf(xml, edge, "LabelBlock", "GuardActionBlock");
      const clauses = only(xml, edgePart("GuardActionBlock"), "Guards", "Actions").flatMap(contentOf);
      const labels = this.eventsOf(edgePart("LabelBlock"), clauses, builder);
      if (labels.length === 0) throw xml.error(edge, "this edge has no event");
      const [sources, targets] = [this.statesOf(nodes, edge, "Source"), this.statesOf(nodes, edge, "Target")];
      for (const from of sources) {
        for (const to of targets) {
          for (const { event } of labels) builder.addTransition(from, event, to, 1, () => xml.location(edge));
        }
      }
      return { element: edge, sources, group: groups.get(sources), targets, labels };
    });
    // A graph's own label block lists its blocked events: in the alphabet, on no edge.
    this.eventsOf(part("LabelBlock"), [], builder);
    const warnings = groups.size > 0 ? this.groupWarnings(arrows, builder.events.list) : [];
    const component = { ...builder.build(name), kind, ...(warnings.length > 0 && { warnings }) };
    return { element, component, arrows, nodes: elements.filter((node) => !isGroup(node)) };
  }
}

const isGroup = (node: XmlElement): boolean => tagOf(node) === "GroupNode";

export function readModule(xml: XmlFile): SupremicaModule {
  return new ModuleReader(xml).read();
}

/** A module as plain automata, which is how `plant` and `supervisor` take it. */
export function plainComponents(xml: XmlFile): FileAutomaton[] {
  const { components, variables, extension } = readModule(xml);
  if (!extension) return components.map(({ component }) => component);
  const isAction = tagOf(extension.parent ?? extension) === "Actions";
  const what = variables.length > 0 ? "variable" : isAction ? "action" : "guard";
  const cause = `the ${what} ${captionOf(extension)} has no place in a plain automaton`;
  throw xml.error(extension, `${cause}; give the whole file as "model: ${basename(xml.file)}"`);
}
