// HTML in which every value is text unless it is marked as markup, so that no name can become a tag.
import { escapeMarkup, grouped, printable } from "../../base/text.js";

export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "object") return content.map(markupOf).join("");
  return content === false || content === undefined ? "" : escapeMarkup(printable(String(content)));
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((markup, part, at) => markup + markupOf(values[at - 1]) + part));
}

/** A word shorter than this fits on any phone's line. */
const LONG_WORD = 24;

/** Lets a long dotted name or path break between its parts, but not before a file's extension. */
export function breakable(text: string): Content {
  const parts = (word: string): Content =>
    word
      .split(/(?<=.[./])(?=\p{L})(?!(?:ya?ml|json|cif|wmod|xml|html)\b)/u)
      .map((part, at) => (at === 0 ? part : html`<wbr>${part}`));
  return text.split(new RegExp(`(\\S{${LONG_WORD},})`)).map((piece, at) => (at % 2 === 1 ? parts(piece) : piece));
}

/** A user's name in a sentence. It moves to the next line whole, and one too long for a line breaks at a dot. */
export function named(name: string): Html {
  return html`<code${name.length < LONG_WORD && html` class="whole"`}>${breakable(name)}</code>`;
}

/** A command line whose flags a browser does not break at their hyphens. */
export function commandLineHtml(line: string): Html {
  return html`${line.split(/(?<= )(--[a-z-]+)/).map((piece, at) => (at % 2 === 1 ? html`<span class="whole">${piece}</span>` : breakable(piece)))}`;
}

/** Prose as HTML: words between backticks become code, and 10^24 and A^ss get superscripts. */
export function proseHtml(text: string): Html {
  const raised = (words: string): Content =>
    words
      .split(/(?<= × 10|\bA)\^(\d+|ss\b)/)
      .map((part, at) => (at % 2 === 1 ? html`<sup>${part}</sup>` : breakable(part)));
  return html`${text.split(/`([^`]*)`/).map((part, at) => (at % 2 === 1 ? named(part) : raised(part)))}`;
}

/** "a, b and c", with a count instead of those past `most`. */
export function listed(items: readonly Html[], most: number): Html {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${grouped(items.length - most)} more`] : items;
  return html`${shown.map((item, at) => [at === 0 ? "" : at === shown.length - 1 ? " and " : ", ", item])}`;
}

export const note = (content: Content): Html => html`<p class="note">${content}</p>`;

/** A container that scrolls sideways if its content does not fit. */
export function scrolling(label: string, content: Content): Html {
  return html`<div class="scroll" tabindex="0" role="region" aria-label="${label}">${content}</div>`;
}

/** A table that scrolls, with a heading for each column. Each of `rows` is a whole `<tr>`. */
export function headedTable(label: string, className: string, headings: readonly Content[], rows: Content): Html {
  const head = headings.map((heading) => html`<th scope="col">${heading}</th>`);
  return scrolling(
    label,
    html`<table class="${className}"><thead><tr>${head}</tr></thead>\n<tbody>${rows}</tbody></table>`,
  );
}

/** A table of text. The first row and the first column are headings. On a phone, the class `stacked` lists cells by label. */
export function tableHtml(label: string, [headings, ...rows]: readonly (readonly string[])[], className: string): Html {
  const row = ([first, ...rest]: readonly string[]): Html =>
    html`<tr><th scope="row"${first.startsWith(" ") && html` class="under"`}>${proseHtml(first)}</th>${rest.map((cell, at) => html`<td data-label="${headings[at + 1]}">${cell && html`<span>${proseHtml(cell)}</span>`}</td>`)}</tr>`;
  return headedTable(label, className, headings, rows.map(row));
}

export function section(id: string, title: string, body: Content): Html {
  return html`<section id="${id}" aria-labelledby="${id}-title"><h2 id="${id}-title">${title}</h2>\n${body}</section>\n`;
}
