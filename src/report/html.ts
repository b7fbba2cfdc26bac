// HTML in which every value is text unless it is marked as markup, so that no name can become a tag.
import { escapeMarkup, printable } from "../base/text.js";

export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "object") return content.map(markupOf).join("");
  return content === false || content === undefined ? "" : escapeMarkup(printable(String(content)));
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((markup, part, at) => markup + markupOf(values[at - 1]) + part));
}

/** The first row and the first column are headings. It scrolls sideways where the screen is narrow. */
export function table(label: string, [headings, ...rows]: readonly (readonly string[])[], className = ""): Html {
  const row = ([first, ...rest]: readonly string[]): Html =>
    html`<tr><th scope="row"${first.startsWith(" ") && new Html(' class="under"')}>${first}</th>${rest.map((cell) => html`<td>${cell}</td>`)}</tr>`;
  return html`<div class="scroll" tabindex="0" role="region" aria-label="${label}"><table class="${className}">
<thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>${rows.map(row)}</tbody></table></div>`;
}

export function section(id: string, title: string, body: Content): Html {
  return html`<section id="${id}" aria-labelledby="${id}-title"><h2 id="${id}-title">${title}</h2>\n${body}</section>\n`;
}

/** Words between backticks are code. */
export function withCode(text: string): Html {
  return html`${text.split(/`([^`]*)`/).map((part, at) => (at % 2 === 1 ? html`<code>${part}</code>` : part))}`;
}
