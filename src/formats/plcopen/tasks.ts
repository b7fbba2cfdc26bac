/** Reads which programs a resource runs, and when. */
import { quote } from "../../base/text.js";
import { ast } from "../../plc/syntax/build.js";
import type { AstExpression, AstProgramInstance, Span } from "../../plc/syntax/tree.js";
import { parseDuration } from "../st/literals.js";
import { childrenOf, type XmlElement } from "../xml.js";
import { additionsOf, attributeOf, expressionAt, type ProjectFile } from "./project-file.js";

/** `T#20ms`, CODESYS's `PT0.02S`, or `00:00:00.020000` in old files. The period that a variable gives is not known. */
function intervalOf(text: string, span: Span): AstExpression | undefined {
  const parts =
    /^PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?$/.exec(text) ?? /^(\d+):(\d+):(\d+(?:\.\d+)?)$/.exec(text);
  const [, hours = 0, minutes = 0, seconds = 0] = parts ?? [];
  const period = parseDuration(parts ? `${hours}h${minutes}m${seconds}s` : text);
  return period === undefined ? undefined : ast.time(period, span);
}

function timingOf(task: XmlElement, file: ProjectFile): Pick<AstProgramInstance, "interval" | "trigger"> {
  const span = file.location(task, `task ${attributeOf(task, "name") ?? ""}`);
  const [settings] = additionsOf(task, "TaskSettings");
  const kind = attributeOf(settings, "KindOfTask") ?? "Cyclic";
  const isPeriodic = kind === "Cyclic" || kind === "Freewheeling";
  const event = attributeOf(task, "single") ?? (isPeriodic ? undefined : attributeOf(settings, "Event"));
  if (!isPeriodic && (!event || /External|Status/.test(kind)))
    throw file.error(
      task,
      `a task of the kind ${quote(kind)} is not read; make it cyclic, or leave it out of the export`,
    );
  if (event) return { trigger: expressionAt(event, span) };
  const interval = kind === "Cyclic" ? attributeOf(task, "interval") : undefined;
  return { interval: interval === undefined ? undefined : intervalOf(interval, span) };
}

/** Task by task, and then those with no task. CODESYS gives only the name of the program, and old files say `type`. */
export function instancesOf(resource: XmlElement, file: ProjectFile): AstProgramInstance[] {
  return [...childrenOf(resource, "task"), resource].flatMap((holder) =>
    childrenOf(holder, "pouInstance").map((instance) => {
      const name = file.name(instance);
      const type = attributeOf(instance, "typeName") ?? attributeOf(instance, "type") ?? name.text;
      const program = ast.name(type, name.span);
      return { name, program, ...(holder === resource ? {} : timingOf(holder, file)) };
    }),
  );
}
