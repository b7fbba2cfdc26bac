/** Finds the routines that are called, parses each once, and runs it in its language. */

import { getOrCompute } from "../../base/cached.js";
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { checkProgramLimit } from "../../plc/syntax/limits.js";
import type { AstBody, Span, TypedTerm } from "../../plc/syntax/tree.js";
import { parseStatements } from "../st/reader.js";
import { childrenOf, type XmlElement, type XmlFile } from "../xml.js";
import { runAddOn } from "./add-ons.js";
import type { LogixTypes } from "./data-types.js";
import { byName, itemsOf } from "./elements.js";
import type { InstructionCall } from "./instructions.js";
import { type Rung, runLadder } from "./ladder.js";
import type { Operands } from "./operands.js";
import { type Callees, type Caller, missingRoutine, type Owner, RoutineRun } from "./routine.js";
import { parseRung } from "./rung-parser.js";
import { runText } from "./structured-text.js";
import type { TagPart } from "./tag-part.js";
import { writtenThroughText } from "./unrunnable.js";

const LANGUAGES: Readonly<Record<string, string>> = {
  FBD: "a function block diagram",
  SFC: "a sequential function chart",
};

const UNFINISHED = "an online edit is not finished here; finalize or cancel all edits in Studio 5000, and export again";

export function encrypted(what: string, location: Span): InputError {
  const advice = 'with its source key present, export again without "Encode Source Protected Content"';
  return new InputError(`${what} is encrypted (source protection); ${advice}`, location);
}

/** Runs `work` only to find what it writes, and emits instead opaque code that may write the same. */
export function overwriteAsBy({ code, memory }: Operands, what: string, work: () => void): void {
  if (memory.isPrescan) return;
  const [outer, written] = [memory.written, new Set<TagPart>()];
  memory.written = written;
  code.nested(work);
  memory.written = outer;
  memory.overwrite([...written], what);
}

export class Routines implements Callees {
  private readonly lists = new Map<XmlElement, Owner["routines"]>();
  private readonly rungs = new Map<XmlElement, readonly Rung[]>();
  private readonly texts = new Map<XmlElement, AstBody>();
  private readonly active: XmlElement[] = [];
  /** Prescan visits a program's routine once, however often it is called. */
  private readonly prescanned = new WeakMap<Owner, Set<XmlElement>>();

  constructor(
    private readonly xml: XmlFile,
    private readonly types: LogixTypes,
  ) {}

  /** The routines of a program or an Add-On Instruction, by their names in capitals. */
  of(owner: XmlElement): Owner["routines"] {
    return getOrCompute(this.lists, owner, () => byName(this.xml, itemsOf(owner, "Routines")));
  }

  addOn(operands: Operands, call: InstructionCall, rung: TypedTerm): TypedTerm | undefined {
    const definition = this.types.addOns.get(call.name);
    return definition && runAddOn(this, definition, this.of(definition), operands, call, rung);
  }

  routine(owner: Owner, name: string, caller: Caller = {}): void {
    const { code, memory } = owner.operands;
    const routine = owner.routines.get(name.toUpperCase());
    if (!routine) throw code.error(missingRoutine(owner, name));
    if (memory.isPrescan) {
      const visited = getOrCompute(this.prescanned, owner, () => new Set());
      if (visited.has(routine)) return;
      visited.add(routine);
    }
    if (this.active.includes(routine))
      throw code.error(`the routine ${quote(name)} calls itself, which Feint does not run`);
    checkProgramLimit("nesting", this.active.length, code.span);
    this.active.push(routine);
    const within = `${owner.name}, routine ${routine.attributes.Name}`;
    const run = new RoutineRun(owner, this, caller);
    try {
      const [statements] = code.collected(() => {
        code.span = this.xml.location(routine, within);
        this.run(run, routine, within);
        run.end.leadHere();
      });
      code.emitAll(statements);
    } finally {
      this.active.pop();
    }
  }

  private run(run: RoutineRun, routine: XmlElement, within: string): void {
    const { Name, Type } = routine.attributes;
    if (routine.name !== "Routine" || childrenOf(routine).some(({ name }) => /^En(coded|crypt)/.test(name)))
      throw encrypted(`the routine ${quote(Name)}`, run.code.span);
    const contents = childrenOf(routine).filter(({ name }) => name.endsWith("Content"));
    if (contents.length > 1 || contents.some(({ attributes }) => attributes.OnlineEditType))
      throw run.code.error(UNFINISHED);
    const [content] = contents;
    if (content?.name === "RLLContent") runLadder(run, this.rungsOf(content, within));
    else if (content?.name === "STContent") runText(run, this.textOf(content, within));
    else if (content && Object.hasOwn(LANGUAGES, Type))
      overwriteAsBy(run.operands, `the routine ${Name}, which is ${LANGUAGES[Type]}`, () =>
        this.drawing(run, content, within),
      );
    else if (content || childrenOf(routine, "Rung").length > 0 || !/^(RLL|ST|FBD|SFC|Typeless)$/.test(Type ?? ""))
      throw run.code.error(
        `this routine is of the type ${quote(Type ?? "")}, in a form that is not read; write it in ladder`,
      );
  }

  /** Studio 5000 starts the text of a rung or a line on the line after its element. */
  private textLocation(element: XmlElement): Span {
    const { file, line = 1 } = this.xml.location(element);
    return { file, line: element.text.startsWith("\n") ? line + 1 : line };
  }

  private rungsOf(content: XmlElement, within: string): readonly Rung[] {
    return getOrCompute(this.rungs, content, () =>
      childrenOf(content, "Rung").map((rung, at) => {
        const [text] = childrenOf(rung, "Text");
        const { Number: number = at, Type = "N" } = rung.attributes;
        const span = { ...this.textLocation(text ?? rung), within: `${within}, rung ${number}` };
        if (Type !== "N") throw new InputError(UNFINISHED, span);
        const holder = text ?? (childrenOf(rung).length === 0 ? rung : undefined);
        return { elements: parseRung(holder?.text ?? "", span), span };
      }),
    );
  }

  private textOf(content: XmlElement, within: string): AstBody {
    return getOrCompute(this.texts, content, () => {
      const lines = childrenOf(content, "Line").flatMap((line) =>
        line.text
          .trim()
          .split("\n")
          .map((text) => ({ text, line })),
      );
      const spans = lines.map(({ line }, at) => ({ ...this.textLocation(line), within: `${within}, line ${at + 1}` }));
      const locate = (line: number): Span => spans[line - 1] ?? this.xml.location(content, within);
      const code = lines.length > 0 ? lines.map(({ text }) => text).join("\n") : content.text;
      return parseStatements(code, locate, "logix");
    });
  }

  /** Writes whatever a block diagram or a chart may write. */
  private drawing(run: RoutineRun, content: XmlElement, within: string): void {
    const { operands, owner } = run;
    for (const pending = childrenOf(content); pending.length > 0; ) {
      const element = pending.pop() as XmlElement;
      const { Operand, Argument, Routine, Ret, In } = element.attributes;
      if (element.name === "STContent") runText(run, this.textOf(element, within));
      // Conditions, presets and limits are expressions, which write nothing.
      else if (!/^(IRef|Condition|Preset|Limit(High|Low))$/.test(element.name)) {
        const results = (element.name === "SBR" ? In : element.name === "JSR" ? Ret : undefined)?.split(/\s+/) ?? [];
        const parts = [Operand, Argument, ...results].flatMap((text) =>
          writtenThroughText(operands, text, element.name === "Array"),
        );
        const written = parts.filter(({ tag }) => element.name === "ORef" || tag.role !== "input");
        operands.memory.overwrite(written, "");
        if (element.name === "JSR" && Routine) this.routine(owner, Routine);
        for (const child of childrenOf(element)) pending.push(child);
      }
    }
  }
}
