/** Reads the files in which TwinCAT 3 keeps a PLC project: units, lists of globals, types, interfaces and tasks. */
import { TWINCAT } from "../../plc/dialect.js";
import { ast } from "../../plc/syntax/build.js";
import { type AstBody, type AstProject, type AstUnit, emptyProject } from "../../plc/syntax/tree.js";
import type { ProjectReader } from "../program-source.js";
import { StCursor } from "../st/lexer.js";
import { accessorOf, DeclarationParser, withEdgeInputs } from "../st/parser.js";
import { type Locate, parseDeclarations, parseHeading, parseStatements } from "../st/reader.js";
import { childOf, childrenOf, tagOf, type XmlElement, XmlFile } from "../xml.js";

/** The languages that TwinCAT keeps in a form of its own. */
const LANGUAGES: Readonly<Record<string, string>> = {
  NWL: "ladder, a block diagram or Instruction List in TwinCAT's own form",
  CFC: "a continuous function chart (CFC) in TwinCAT's own form",
  SFC: "a sequential function chart in TwinCAT's own form",
};
const WAY_ROUND = 'choose "Export PLCopenXML" on the project in TwinCAT, and give Feint that file';

class ObjectReader {
  constructor(
    private readonly xml: XmlFile,
    private readonly project: AstProject,
  ) {}

  /** The text of a child, and where each of its lines is: in the file, and in the editor's pane. */
  private text(parent: XmlElement, tag: string, pane: string): [string, Locate] {
    const element = childOf(parent, tag);
    const { file, line: first = 1 } = this.xml.location(element ?? parent);
    const locate: Locate = (line, column) => ({
      file,
      line: first + line - 1,
      column: line > 1 ? column : undefined,
      within: `${pane}, line ${line}`,
    });
    return [element?.text ?? "", locate];
  }

  private declaration(parent: XmlElement, name: string): [string, Locate] {
    return this.text(parent, "Declaration", `declaration of ${name}`);
  }

  private body(parent: XmlElement, name: string): AstBody {
    const [implementation] = childrenOf(parent, "Implementation");
    return childrenOf(implementation).flatMap((code): AstBody => {
      const tag = tagOf(code);
      if (tag === "ST") return parseStatements(...this.text(implementation, tag, name));
      const what = Object.hasOwn(LANGUAGES, tag) ? LANGUAGES[tag] : `code in TwinCAT's form <${tag}>`;
      const mentions = [...new Set(code.text.toUpperCase().match(/[A-Z_]\w*/g))];
      return [{ form: "opaque", what, writes: [], mentions, wayRound: WAY_ROUND, span: this.xml.location(code, name) }];
    });
  }

  private parts(element: XmlElement, owner: string): AstUnit[] {
    const tag = tagOf(element);
    if (tag !== "Action" && tag !== "Method" && tag !== "Property") return [];
    const own = this.xml.required(element, "Name");
    const name = `${owner}.${own}`;
    if (tag === "Action") {
      const span = this.xml.location(element, name);
      return [{ kind: "ACTION", name: ast.name(own, span), variables: [], body: this.body(element, name) }];
    }
    const heading = parseHeading(...this.declaration(element, name), this.project);
    if (tag === "Method") return [{ ...heading, body: this.body(element, name) }];
    return (["Get", "Set"] as const).flatMap((half) =>
      childrenOf(element, half).map((accessor) => {
        const cursor = new StCursor(...this.declaration(accessor, `${name}.${half}`), "declaration");
        cursor.acceptWord("PUBLIC", "PRIVATE", "PROTECTED", "INTERNAL");
        const variables = new DeclarationParser(cursor, this.project).sections();
        cursor.expect("<end>", "VAR");
        return accessorOf(heading, half === "Get" ? "GET" : "SET", variables, this.body(accessor, `${name}.${half}`));
      }),
    );
  }

  private globals(element: XmlElement, name: string): void {
    const [text, locate] = this.declaration(element, name);
    const own = emptyProject();
    parseDeclarations(text, locate, own);
    const list = ast.name(name, this.xml.location(element, name));
    const qualifiedOnly = /\{\s*attribute\s+'qualified_only'/i.test(text);
    for (const variable of own.globals) this.project.globals.push({ ...variable, list, qualifiedOnly });
    for (const setting of own.settings) this.project.settings.push(setting);
  }

  private task(element: XmlElement, name: string): void {
    const span = this.xml.location(element, name);
    const microseconds = Number(childrenOf(element, "CycleTime")[0]?.text);
    const interval = Number.isFinite(microseconds) ? ast.time(microseconds / 1000, span) : undefined;
    for (const called of childrenOf(element, "PouCall").flatMap((call) => childrenOf(call, "Name"))) {
      const program = ast.name(called.text.trim(), this.xml.location(called, name));
      // A task may also call a library's program, such as that of the visualisation.
      if (!program.key.includes(".")) this.project.instances.push({ name: program, program, interval });
    }
  }

  read(element: XmlElement): void {
    const tag = tagOf(element);
    if (!["POU", "GVL", "DUT", "Itf", "Task"].includes(tag)) return;
    const name = this.xml.required(element, "Name");
    if (tag === "GVL") this.globals(element, name);
    else if (tag === "Task") this.task(element, name);
    else if (tag !== "POU") parseDeclarations(...this.declaration(element, name), this.project);
    else {
      const heading = parseHeading(...this.declaration(element, name), this.project);
      const parts = childrenOf(element).flatMap((child) => this.parts(child, name));
      this.project.units.push(withEdgeInputs({ ...heading, body: this.body(element, name), parts }));
    }
  }
}

export const readTwinCat: ProjectReader = ({ file, text }, project, { limits }) => {
  const xml = new XmlFile(text, file, limits);
  project.dialect = TWINCAT;
  project.usesLibraries = true;
  const reader = new ObjectReader(xml, project);
  for (const element of childrenOf(xml.root)) reader.read(element);
};
