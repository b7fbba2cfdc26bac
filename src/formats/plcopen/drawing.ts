/** The elements of a ladder diagram, a block diagram or a chart, with the wires between them. */

import { groupedBy, present } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { Span } from "../../plc/syntax/tree.js";
import { childOf, childrenOf, tagOf, type XmlElement } from "../xml.js";
import { additionsOf, attributeOf, type ProjectFile } from "./project-file.js";
import { Unread } from "./unread.js";

/** A wire, as seen from the element that it leads into. */
export interface Connection {
  readonly from: Element;
  /** The `<connection>`, which may name the pin that the wire comes from. */
  readonly xml?: XmlElement;
}

export interface Pin {
  readonly name: string;
  readonly xml: XmlElement;
  readonly wires: readonly Connection[];
}

export interface Element {
  /** Its tag, or `branch` for the parallel branches of CODESYS. */
  readonly kind: string;
  readonly xml: XmlElement;
  /** The variable or the expression that it shows. It is empty where the editor shows nothing, or `???`. */
  readonly text: string;
  readonly x: number;
  readonly y: number;
  /** The wires into it. Those of a block are its pins', and those of a transition come from steps. */
  wires: readonly Connection[];
  /** The input and in-out pins of a block, or the condition of a transition. */
  pins: readonly Pin[];
  /** The elements that its wires lead to, less the right rail, once for each wire. */
  readonly consumers: Element[];
  /** The number of its rung or network, from 1. */
  network: number;
}

const CHART_KINDS = `step transition jumpStep actionBlock selectionDivergence selectionConvergence
  simultaneousDivergence simultaneousConvergence`.split(/\s+/);
const NETWORK_KINDS = `leftPowerRail contact coil block inVariable outVariable inOutVariable connector continuation
  label jump return branch`.split(/\s+/);
/** What has no bearing on a scan. */
const DECORATIONS = ["comment", "rightPowerRail", "addData", "documentation"];

const NOUNS: ReadonlyMap<string, string> = new Map([
  ["inVariable", "box"],
  ["outVariable", "box"],
  ["inOutVariable", "box"],
  ["jumpStep", "jump to"],
  ["jump", "jump to"],
  ["actionBlock", "action block"],
]);
const NAMING_ATTRIBUTES = ["instanceName", "typeName", "name", "targetName", "label"];

/** CODESYS numbers the elements of the nth network of a block diagram from n times this. */
const IDS_IN_A_NETWORK = 1e10;

/** What a vendor's own element is. */
function vendorKind(element: XmlElement): string {
  const [addition] = additionsOf(element);
  const tag = addition ? tagOf(addition) : "";
  const kind = tag === "ElementType" ? addition.text.trim() : tag;
  if (kind === "ParallelBranch") return "branch";
  return /^(fbdattributes|CFCPage)$/i.test(kind) ? "comment" : kind || "vendorElement";
}

function elementOf(xml: XmlElement, kind: string, network: number): Element {
  const shown = kind === "contact" || kind === "coil" ? "variable" : "expression";
  const text = childOf(xml, shown)?.text.trim() ?? "";
  const position = childOf(xml, "position")?.attributes;
  const x = Math.trunc(Number(position?.x)) || 0;
  const y = Math.trunc(Number(position?.y)) || 0;
  return { kind, xml, text: text === "???" ? "" : text, x, y, wires: [], pins: [], consumers: [], network };
}

export const wiresInto = ({ wires, pins }: Element): readonly Connection[] =>
  pins.length === 0 ? wires : [...wires, ...pins.flatMap((pin) => pin.wires)];

const connectorKeys = ({ kind, xml }: Element): string[] =>
  present([kind === "connector" && attributeOf(xml, "name")?.toUpperCase()]);

const areJoinedByName = (a: Element, b: Element): boolean =>
  (a.kind === "connector" && b.kind === "continuation") || (a.kind === "continuation" && b.kind === "connector");

export class DrawnBody {
  /** In the order of the file. */
  readonly elements: Element[] = [];
  /** The tag of the body: `LD`, `FBD`, `CFC` or `SFC`. */
  readonly language: string;
  /** Editors keep a wire whose source was deleted, and compile as if it were not there. */
  readonly withLostWires = new Set<Element>();
  private readonly byId = new Map<string, Element>();

  /** `within` names the unit, and the action or transition whose body this is. */
  constructor(
    readonly file: ProjectFile,
    body: XmlElement,
    readonly within: string,
  ) {
    this.language = tagOf(body);
    this.collect(body);
    const connectors = groupedBy(this.elements, connectorKeys);
    for (const element of this.elements) this.connect(element, connectors);
    if (!file.isCodesys) this.numberByPosition();
  }

  /** An element as the editor shows it: `main, rung 3, coil Pump`. */
  span({ kind, xml, text, network }: Element): Span {
    const name = text || NAMING_ATTRIBUTES.map((attribute) => attributeOf(xml, attribute)).find(Boolean);
    const isNumbered = network > 0 && (this.language === "LD" || this.language === "FBD");
    const noun = this.language === "LD" && !this.file.isCodesys ? "rung" : "network";
    const own = `${NOUNS.get(kind) ?? kind}${name ? ` ${name}` : ""}`;
    return this.file.location(xml, `${this.within}, ${isNumbered ? `${noun} ${network}, ` : ""}${own}`);
  }

  error(element: Element, cause: string): InputError {
    return new InputError(cause, this.span(element));
  }

  private collect(body: XmlElement): void {
    let titles = 0;
    for (const xml of childrenOf(body)) {
      const kind = tagOf(xml) === "vendorElement" ? vendorKind(xml) : tagOf(xml);
      if (kind === "networktitle") titles++;
      if (kind === "networktitle" || DECORATIONS.includes(kind)) continue;
      const id = this.file.required(xml, "localId").trim();
      const network = this.file.isCodesys ? Math.floor(Number(id) / IDS_IN_A_NETWORK) || titles : 0;
      const element = elementOf(xml, kind, network);
      if (kind === "macroStep")
        throw new Unread("a macro step", "draw its steps in the chart itself", this.span(element));
      if (!NETWORK_KINDS.includes(kind) && !(this.language === "SFC" && CHART_KINDS.includes(kind)))
        throw new Unread(`the element ${quote(kind)}`, "draw it with contacts, coils and blocks", this.span(element));
      if (this.byId.has(id)) throw this.error(element, `another element also has the localId ${quote(id)}`);
      this.byId.set(id, element);
      this.elements.push(element);
    }
  }

  /** The wires into the `<connectionPointIn>` children of `holder`, which belongs to `element`. */
  wires(holder: XmlElement | undefined, element: Element): Connection[] {
    return childrenOf(holder, "connectionPointIn").flatMap((point): Connection[] => {
      // An expression may be written at a pin, instead of a box and its wire.
      if (childOf(point, "expression")?.text.trim()) return [{ from: elementOf(point, "inVariable", element.network) }];
      return childrenOf(point, "connection").flatMap((xml) => {
        const from = this.byId.get(this.file.required(xml, "refLocalId").trim());
        if (!from) this.withLostWires.add(element);
        return from ? { from, xml } : [];
      });
    });
  }

  private connect(element: Element, connectors: ReadonlyMap<string, readonly Element[]>): void {
    const { kind, xml } = element;
    const pin = (holder: XmlElement): Pin => ({
      name: attributeOf(holder, "formalParameter") ?? "",
      xml: holder,
      wires: this.wires(holder, element),
    });
    if (kind === "block") {
      const lists = ["inputVariables", "inOutVariables"].map((tag) => childOf(xml, tag));
      element.pins = lists.flatMap((list) => childrenOf(list, "variable")).map(pin);
    } else if (kind === "continuation") {
      const found = connectors.get(attributeOf(xml, "name")?.toUpperCase() ?? "") ?? [];
      if (found.length !== 1)
        throw this.error(element, `${found.length === 0 ? "no" : "more than one"} connector has this name`);
      element.wires = [{ from: found[0] }];
    } else if (kind === "branch") {
      const legs = childrenOf(childOf(additionsOf(xml)[0], "BranchTrees"), "Tree");
      element.wires = legs.flatMap((leg) => this.wires(leg, element));
    } else element.wires = this.wires(xml, element);
    if (kind === "transition") element.pins = childrenOf(xml, "condition").map(pin);
    for (const { from } of wiresInto(element)) from.consumers.push(element);
  }

  /** Beremiz does not number rungs. Here a rung is a connected component, without the rails, counted from the top. */
  private numberByPosition(): void {
    const fromTop = this.elements.toSorted((a, b) => a.y - b.y || a.x - b.x);
    let count = 0;
    for (const top of fromTop) {
      if (top.network > 0 || !["contact", "coil", "block", "outVariable", "inOutVariable"].includes(top.kind)) continue;
      top.network = ++count;
      const rung = [top];
      for (const element of rung)
        for (const next of [...wiresInto(element).map(({ from }) => from), ...element.consumers]) {
          if (next.network > 0 || next.kind === "leftPowerRail" || areJoinedByName(element, next)) continue;
          next.network = count;
          rung.push(next);
        }
    }
  }
}
