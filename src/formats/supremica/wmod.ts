// The Waters module format of Supremica and UltraDES. Only plain automata are read. Whatever would change their
// meaning (variables, guards, actions, templates) is refused by name, and so is any element not known here.
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { type Automaton, AutomatonBuilder, type EventFlags } from "../../automata/automaton.js";
import { InputError, type Place } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import { lineAt } from "../../files/decode.js";
import { checkItemCount, type FileLimits, nestedTooDeep } from "../../files/limits.js";

export interface Component extends Automaton {
  /** PLANT, SPEC, SUPERVISOR or PROPERTY, where the format has kinds. */
  readonly kind?: string;
}

const KINDS = ["PLANT", "SPEC", "SUPERVISOR", "PROPERTY"];
const DECORATION = /^(Comment|AttributeMap|.*Geometry)$/;
const UNSUPPORTED: readonly (readonly [RegExp, string])[] = [
  [/^VariableComponent$/, "variable"],
  [/^Guards$/, "guard"],
  [/^Actions$/, "action"],
  [/^Conditional/, "guard"],
  [/^(Foreach|Instance|IndexedIdentifier|RangeList)/, "template"],
  [/Alias/, "alias"],
];

const tagOf = (element: XmlElement): string => element.name.slice(element.name.indexOf(":") + 1);
const contentOf = (element: XmlElement | undefined): XmlElement[] =>
  (element?.children ?? []).filter(
    (node): node is XmlElement => node instanceof XmlElement && !DECORATION.test(tagOf(node)),
  );

/** The first name or expression in an element, by which its author will know it. */
function captionOf(element: XmlElement): string | undefined {
  for (let at: XmlElement | undefined = element; at; at = contentOf(at)[0]) {
    const caption = at.attributes.Text ?? at.attributes.Name;
    if (caption) return caption;
  }
  return undefined;
}

class WmodReader {
  /** Propositions have no flags. */
  private readonly declared = new Map<string, EventFlags | undefined>();

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  read(module: XmlElement): Component[] {
    if (tagOf(module) !== "Module") throw this.error(module, `a .wmod file holds a <Module>, not <${module.name}>`);
    const part = this.partsOf(module, "EventDeclList", "ComponentList", "ConstantAliasList", "EventAliasList");
    this.only(part("EventAliasList"));
    for (const declaration of this.only(part("EventDeclList"), "EventDecl")) this.declare(declaration);
    return this.only(part("ComponentList"), "SimpleComponent").map((element) => this.component(element));
  }

  private place(element: XmlElement): Place {
    return { file: this.file, line: lineAt(this.text, element.start) };
  }

  private error(element: XmlElement, cause: string): InputError {
    return new InputError(cause, this.place(element));
  }

  private refusal(element: XmlElement): InputError {
    const caption = captionOf(element);
    const what = UNSUPPORTED.find(([pattern]) => pattern.test(tagOf(element)))?.[1] ?? "element";
    const name = `${caption === undefined ? "" : `${quote(caption)} `}(<${tagOf(element)}>)`;
    return this.error(
      element,
      `Feint reads plain automata, and not the ${what} ${name}; have Supremica compile it away`,
    );
  }

  /** The children of an element, all of which must have one of these tags. */
  private only(element: XmlElement | undefined, ...tags: string[]): XmlElement[] {
    const children = contentOf(element);
    const stranger = children.find((child) => !tags.includes(tagOf(child)));
    if (stranger) throw this.refusal(stranger);
    return children;
  }

  /** Finds the children of an element that has each of these tags at most once, and no other. */
  private partsOf(element: XmlElement | undefined, ...tags: string[]): (tag: string) => XmlElement | undefined {
    const parts = new Map<string, XmlElement>();
    for (const child of this.only(element, ...tags)) {
      if (parts.has(tagOf(child))) throw this.error(child, `<${tagOf(child)}> is here twice`);
      parts.set(tagOf(child), child);
    }
    return (tag) => parts.get(tag);
  }

  private nameOf(element: XmlElement): string {
    const name =
      element.attributes.Name ??
      contentOf(element).find((child) => tagOf(child) === "SimpleIdentifier")?.attributes.Name;
    if (!name) throw this.error(element, `<${tagOf(element)}> has no name`);
    return name.normalize("NFC");
  }

  private truthOf(element: XmlElement, attribute: string, otherwise: boolean): boolean {
    const value = element.attributes[attribute] ?? String(otherwise);
    if (!/^(true|false|0|1)$/i.test(value))
      throw this.error(element, `${attribute} is true or false, not ${quote(value)}`);
    return /^(true|1)$/i.test(value);
  }

  private declare(element: XmlElement): void {
    this.only(element, "SimpleIdentifier");
    const [name, kind] = [this.nameOf(element), element.attributes.Kind];
    if (this.declared.has(name)) throw this.error(element, `the event ${quote(name)} is declared twice`);
    if (!["CONTROLLABLE", "UNCONTROLLABLE", "PROPOSITION"].includes(kind)) {
      throw this.error(element, `the event ${quote(name)} must be CONTROLLABLE, UNCONTROLLABLE or a PROPOSITION`);
    }
    const flags = { controllable: kind === "CONTROLLABLE", observable: this.truthOf(element, "Observable", true) };
    this.declared.set(name, kind === "PROPOSITION" ? undefined : flags);
  }

  /** Adds the events of a label block to the alphabet. Propositions are not events. */
  private eventsOf(block: XmlElement | undefined, builder: AutomatonBuilder): number[] {
    return this.only(block, "SimpleIdentifier").flatMap((label) => {
      const name = this.nameOf(label);
      if (!this.declared.has(name) && !name.startsWith(":")) {
        throw this.error(
          label,
          `the event ${quote(name)} is not declared${suggestion(name, [...this.declared.keys()])}`,
        );
      }
      if (this.declared.get(name) === undefined) return [];
      const event = builder.events.add(name);
      builder.flags[event] = this.declared.get(name);
      return [event];
    });
  }

  /** The states that each node stands for: itself or, for a group, its members. */
  private nodesOf(list: XmlElement | undefined, builder: AutomatonBuilder): Map<string, number[]> {
    const nodes = new Map<string, number[]>();
    const elements = this.only(list, "SimpleNode", "GroupNode");
    const isGroup = (node: XmlElement): boolean => tagOf(node) === "GroupNode";
    for (const node of [...elements.filter((node) => !isGroup(node)), ...elements.filter(isGroup)]) {
      const name = this.nameOf(node);
      if (nodes.has(name)) throw this.error(node, `the state ${quote(name)} is listed twice`);
      const children = this.only(node, "EventList", ...(isGroup(node) ? ["NodeRef"] : []));
      const members = children.filter((child) => tagOf(child) === "NodeRef");
      const states = isGroup(node)
        ? [...new Set(members.flatMap((member) => this.statesOf(nodes, member, "Name")))]
        : [builder.states.add(name)];
      nodes.set(name, states);
      if (!isGroup(node) && this.truthOf(node, "Initial", false)) builder.initial.add(states[0]);
      const lists = children.filter((child) => tagOf(child) === "EventList");
      const propositions = lists
        .flatMap((child) => this.only(child, "SimpleIdentifier"))
        .map((label) => this.nameOf(label));
      for (const state of states) {
        if (propositions.includes(":accepting")) builder.marked.add(state);
        if (propositions.includes(":forbidden")) builder.forbidden.add(state);
      }
    }
    return nodes;
  }

  private statesOf(nodes: ReadonlyMap<string, number[]>, element: XmlElement, attribute: string): number[] {
    const name = (element.attributes[attribute] ?? "").normalize("NFC");
    const states = nodes.get(name);
    if (states) return states;
    throw this.error(element, `the component has no state ${quote(name)}${suggestion(name, [...nodes.keys()])}`);
  }

  private component(element: XmlElement): Component {
    const graph = this.partsOf(element, "Graph", "SimpleIdentifier")("Graph");
    const [name, kind] = [this.nameOf(element), element.attributes.Kind];
    if (!KINDS.includes(kind))
      throw this.error(element, `the component ${quote(name)} must be one of ${KINDS.join(", ")}`);
    const part = this.partsOf(graph, "LabelBlock", "NodeList", "EdgeList");
    const builder = new AutomatonBuilder();
    builder.declaresAlphabet = true;
    const nodes = this.nodesOf(part("NodeList"), builder);
    for (const edge of this.only(part("EdgeList"), "Edge")) {
      const edgePart = this.partsOf(edge, "LabelBlock", "GuardActionBlock");
      const clause = contentOf(edgePart("GuardActionBlock")).find((child) => contentOf(child).length > 0);
      if (clause) throw this.refusal(clause);
      const events = this.eventsOf(edgePart("LabelBlock"), builder);
      if (events.length === 0) throw this.error(edge, "this edge has no event");
      for (const from of this.statesOf(nodes, edge, "Source")) {
        for (const to of this.statesOf(nodes, edge, "Target")) {
          for (const event of events) builder.addTransition(from, event, to, 1, () => this.place(edge));
        }
      }
    }
    // A graph's own label block lists its blocked events: in the alphabet, on no edge.
    this.eventsOf(part("LabelBlock"), builder);
    return { ...builder.build(name), kind };
  }
}

export function readWmod(text: string, file: string, _name: string, limits: FileLimits): Component[] {
  checkItemCount(text, /</, "tags", file, limits);
  if (text.trim() === "") throw new InputError("the file is empty", { file, line: 1 });
  // XML allows nothing before its declaration, but editors leave blank lines there.
  const xml = text.replace(/^\s+<\?xml[^>]*>/, (declaration) => declaration.replace(/\S/g, " "));
  let root: XmlElement | null;
  try {
    // This parser never loads a DTD and never expands an entity that one declares.
    root = parseXml(xml, { includeOffsets: true }).root;
  } catch (error) {
    if (error instanceof RangeError) throw nestedTooDeep({ file });
    if (!(error instanceof XmlError)) throw error;
    throw new InputError(`this is not well-formed XML: ${error.message.split(" (line")[0]}`, {
      file,
      line: error.line,
    });
  }
  if (root === null) throw new InputError("the file has no <Module>", { file, line: 1 });
  return new WmodReader(xml, file).read(root);
}
