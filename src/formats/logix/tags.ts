/** The tags of an export: the controller's, each program's, and the data of the modules. */

import { getOrCompute } from "../../base/cached.js";
import { InputError, unlessRefused } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { Nesting } from "../../plc/syntax/limits.js";
import type { Span } from "../../plc/syntax/tree.js";
import { childrenOf, type XmlElement, type XmlFile } from "../xml.js";
import { type LogixTypes, UNKNOWN } from "./data-types.js";
import { byName, itemsOf } from "./elements.js";
import { aliasedPart } from "./paths.js";
import { parseNumber, SavedValue } from "./saved-values.js";
import { type Tag, TagPart } from "./tag-part.js";

/** The name of a module's data: `Local:1:I`, `Drive:O`, `Rack:3:C`. */
const MODULE_DATA = /^\w+(?::\d+)?:(S?[IO]|[CS])\d*$/i;

const MODULE_ROLES: Readonly<Record<string, Tag["role"]>> = {
  ...{ I: "input", SI: "input", S: "input" },
  ...{ O: "output", SO: "output", C: "local" },
};

/** Warns if a tag is cut off from the plant, by I/O forces or because its module is inhibited. */
export function moduleWarnings({ element, names: [name], span: location }: Tag): Warning[] {
  const warnings: Warning[] = [];
  // An export lists the data, then a mask of the forced bits, and then their values.
  const bytes = childrenOf(element, "ForceData")[0]?.text.match(/[^\s,[\]]+/g) ?? [];
  const mask = bytes.length % 3 === 0 ? bytes.slice(bytes.length / 3, (2 * bytes.length) / 3) : bytes;
  if (mask.some((byte) => parseNumber(byte) !== 0)) {
    const cause = `${quote(name)} has I/O forces, which Feint does not apply; remove them, and export again`;
    warnings.push({ code: "logix-forces", cause, location });
  }
  for (let outer = element?.parent; outer; outer = outer.parent)
    if (outer.attributes.Inhibited === "true") {
      const cause = `the module of ${quote(name)} is inhibited, and Feint takes it to work; enable it, and export again`;
      warnings.push({ code: "logix-inhibited", cause, location });
    }
  return warnings;
}

/** The tags of the controller, or of one program. */
export class TagScope {
  private readonly parts = new Map<string, TagPart | undefined>();
  /** The parameters that are references, with the paths that they are connected to. */
  readonly references = new Map<string, string>();

  /** `namesOf` gives what a scenario calls a tag of this scope. */
  constructor(
    private readonly tags: Tags,
    readonly declared: ReadonlyMap<string, XmlElement>,
    private readonly namesOf: (name: string) => string[],
    private readonly outer?: TagScope,
  ) {}

  has(key: string): boolean {
    return this.declared.has(key) || (this.outer?.has(key) ?? false);
  }

  /** The tag of a name, or the part that an alias of that name stands for. */
  find(name: string, span: Span): TagPart {
    const key = name.toUpperCase();
    const element = this.declared.get(key);
    if (element) return this.declaredPart(key, element);
    if (this.outer?.has(key)) return this.outer.find(name, span);
    if (MODULE_DATA.test(name)) return this.tags.moduleData(name, span);
    const [, program, own] = /^(?:\\|PROGRAM:)(\w+)\.(\w+)$/.exec(key) ?? [];
    const other = this.tags.programs.get(program);
    if (other?.declared.has(own)) return other.find(own, span);
    const visible = [...this.declared.values(), ...(this.outer?.declared.values() ?? [])];
    const names = visible.map((tag) => tag.attributes.Name);
    const advice = suggestion(name, names) || "; export it again with its tags, or export the whole controller";
    throw new InputError(`there is no tag ${quote(name)}${advice}`, span);
  }

  private declaredPart(key: string, element: XmlElement): TagPart {
    const { xml, types } = this.tags;
    const { Name, TagType, AliasFor = this.references.get(key), Constant, Usage } = element.attributes;
    if (this.parts.has(key)) {
      const known = this.parts.get(key);
      if (!known) throw xml.error(element, `the alias ${quote(Name)} stands for itself`);
      return known;
    }
    const declaration = { names: this.namesOf(Name), element, span: xml.location(element) };
    let part: TagPart;
    if (AliasFor) {
      this.parts.set(key, undefined);
      // A program's alias may have the name of the controller's tag that it stands for.
      const isOuter = /^\w+/.exec(AliasFor)?.[0].toUpperCase() === key || this.references.has(key);
      const [scope, { span }] = [(isOuter && this.outer) || this, declaration];
      try {
        part = this.tags.nesting.within(span, () => aliasedPart(AliasFor, (name) => scope.find(name, span), span));
      } finally {
        this.parts.delete(key);
      }
      part.aliases.push(declaration);
    } else {
      const isEntry = element.name === "Parameter";
      let role: Tag["role"] = Constant === "true" && !isEntry ? "constant" : "local";
      if (TagType === "Consumed" || (isEntry && Usage === "Input" && key !== "ENABLEIN")) role = "input";
      if (TagType === "Produced" || (isEntry && Usage === "Output" && key !== "ENABLEOUT")) role = "output";
      const type = types.of(element);
      part = new TagPart({ ...declaration, role }, type, "", SavedValue.of(xml, element, type));
    }
    this.parts.set(key, part);
    return part;
  }

  /** What all its tags and aliases stand for. A faulty one is skipped here, and refused only if the code uses it. */
  all(): TagPart[] {
    return [...this.declared].flatMap(([key, element]) => unlessRefused(() => this.declaredPart(key, element)) ?? []);
  }
}

export class Tags {
  readonly controller: TagScope;
  /** The scope of each program, by its name in capitals. */
  readonly programs = new Map<string, TagScope>();
  /** The `<InputTag>`s and the like, by the names in capitals that the code has for them. */
  private readonly moduleElements = new Map<string, XmlElement>();
  /** For a module whose data come with those of its whole rack: the rack's tag, and the slot. */
  private readonly racked = new Map<string, { readonly rack: string; readonly slot: number }>();
  private readonly moduleParts = new Map<string, TagPart>();
  /** Counts the aliases that are being resolved within each other. */
  readonly nesting = new Nesting();

  constructor(
    readonly xml: XmlFile,
    readonly types: LogixTypes,
    controller: XmlElement,
  ) {
    const global = byName(xml, itemsOf(controller, "Tags"));
    this.controller = new TagScope(this, global, (name) => [name]);
    const programs = [...byName(xml, itemsOf(controller, "Programs"))].map(
      ([key, program]) => [key, program.attributes.Name, byName(xml, itemsOf(program, "Tags"))] as const,
    );
    const uses = new Map<string, number>();
    for (const declared of [global, ...programs.map(([, , own]) => own)])
      for (const key of declared.keys()) uses.set(key, (uses.get(key) ?? 0) + 1);
    for (const [key, program, declared] of programs) {
      const namesOf = (name: string): string[] => [
        ...(uses.get(name.toUpperCase()) === 1 ? [name] : []),
        `Program:${program}.${name}`,
        ...(uses.has(key) ? [] : [`${program}.${name}`]),
      ];
      this.programs.set(key, new TagScope(this, declared, namesOf, this.controller));
    }
    for (const module of itemsOf(controller, "Modules")) this.addModule(module);
  }

  /** A module in a chassis is called by its parent and its slot, and one on a network by its own name. */
  private addModule(module: XmlElement): void {
    const { Name, ParentModule } = module.attributes;
    const port = itemsOf(module, "Ports").find(({ attributes }) => attributes.Upstream === "true")?.attributes;
    const slot = /^\d+$/.test(port?.Address ?? "") ? Number(port?.Address) : undefined;
    const prefixes = [...(Name ? [Name] : []), ...(slot === undefined ? [] : [`${ParentModule}:${slot}`])];
    const [communications] = childrenOf(module, "Communications");
    const add = (element: XmlElement | undefined, suffix: string): void => {
      for (const key of prefixes.map((prefix) => `${prefix}:${suffix}`.toUpperCase())) {
        if (!element || this.moduleElements.has(key)) continue;
        this.moduleElements.set(key, element);
        if (element.name.endsWith("AliasTag") && slot !== undefined)
          this.racked.set(key, { rack: `${ParentModule}:${suffix}`, slot });
      }
    };
    add(childrenOf(communications, "ConfigTag")[0], "C");
    for (const connection of itemsOf(communications, "Connections")) {
      const { Type = "", InputTagSuffix, OutputTagSuffix } = connection.attributes;
      const safety = Type.startsWith("Safety") && this.moduleElements.has(`${prefixes[0]}:I`.toUpperCase()) ? "S" : "";
      for (const element of childrenOf(connection)) {
        if (/^In(put|Alias)Tag$/.test(element.name))
          add(element, InputTagSuffix ?? (Type === "Status" ? "S" : `${safety}I`));
        if (/^Out(put|Alias)Tag$/.test(element.name)) add(element, OutputTagSuffix ?? `${safety}O`);
      }
    }
  }

  /** An export of one program or routine leaves its modules out, and the type of their data is then unknown. */
  moduleData(name: string, mention: Span): TagPart {
    const key = name.toUpperCase();
    return getOrCompute(this.moduleParts, key, () => {
      const element = this.moduleElements.get(key);
      const declaration = { names: [name], element, span: element ? this.xml.location(element) : mention };
      const slot = this.rackSlot(key, mention);
      slot?.aliases.push(declaration);
      if (slot) return slot;
      const structure = childrenOf(element, "Data").flatMap((data) => childrenOf(data))[0];
      const type = structure ? this.types.of(structure) : UNKNOWN;
      const role = MODULE_ROLES[(MODULE_DATA.exec(key) as RegExpExecArray)[1]];
      return new TagPart({ ...declaration, role }, type, "", element && SavedValue.of(this.xml, element, type));
    });
  }

  /** With a rack-optimized connection, `Rack:3:I` is another name for `Rack:I.Slot[3]` or `Rack:I.Data[3]`. */
  private rackSlot(key: string, mention: Span): TagPart | undefined {
    const racked = this.racked.get(key);
    if (!racked || this.racked.has(racked.rack.toUpperCase()) || !MODULE_DATA.test(racked.rack)) return undefined;
    const rack = this.moduleData(racked.rack, mention);
    const { type } = rack;
    const slots = type.form === "structure" ? (type.members.get("SLOT") ?? type.members.get("DATA")) : undefined;
    return slots?.type.form === "array" && racked.slot < slots.type.length
      ? rack.memberPart(slots).element(racked.slot)
      : undefined;
  }
}
