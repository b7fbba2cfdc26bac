import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { feint, folderWith } from "./support/files.js";
import { runAsUser } from "./support/programs.js";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name)),
];
const read = (page) => readFileSync(page, "utf8");
const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, "gms"))].map(([, body]) => body);

test.each(PAGES.filter((page) => read(page).includes("```console")))(
  "%s shows the real output of its commands",
  async (page) => {
    const text = read(page);
    const files = blocksOf(text, "(?:yaml|cif|iecst|csv)").map((body) => [/^(?:#|\/\/) ([^\s:]+)/.exec(body)[1], body]);
    const folder = folderWith(Object.fromEntries(files));
    const transcript = (body) =>
      [...body.matchAll(/^\$ feint (.*)\n/gm)].map(([line, words]) => line + feint(words, folder).stdout).join("\n");
    await expect(text.replace(/(?<=^```console\n).*?(?=^```$)/gms, transcript)).toMatchFileSnapshot(resolve(page));
  },
);

test("the library's examples compile and their assertions hold", () => {
  const examples = blocksOf(read("docs/library.md"), "ts");
  expect(examples.length).toBeGreaterThan(0);
  expect(runAsUser(examples)).toEqual(examples.map(() => ""));
});

test("every link leads to a file, and to a heading in it", () => {
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#]+)(?:#([^)]+))?\)/g)].map(([, file, anchor]) => [
      join(dirname(page), file),
      anchor,
    ]),
  );
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(links.filter(([file, anchor]) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)))).toEqual(
    [],
  );
});
