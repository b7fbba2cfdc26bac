import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { feint, folderWith } from "./support/files.js";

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
    const files = blocksOf(text, "(?:yaml|cif)").map((body) => [/^(?:#|\/\/) (\S+)/.exec(body)[1], body]);
    const folder = folderWith(Object.fromEntries(files));
    const transcript = (body) =>
      [...body.matchAll(/^\$ feint (.*)\n/gm)].map(([line, words]) => line + feint(words, folder).stdout).join("\n");
    await expect(text.replace(/(?<=^```console\n).*?(?=^```$)/gms, transcript)).toMatchFileSnapshot(resolve(page));
  },
);

test("the library's examples compile and their assertions hold", () => {
  const examples = blocksOf(read("docs/library.md"), "ts");
  expect(examples.length).toBeGreaterThan(0);
  const folder = folderWith({ "package.json": '{"type": "module"}' });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/feint"), "junction");
  symlinkSync(resolve("node_modules/@types"), join(folder, "node_modules/@types"), "junction");
  for (const [at, example] of examples.entries()) writeFileSync(join(folder, `${at}.ts`), example);
  const node = (...words) => execFileSync(process.execPath, words, { cwd: folder, encoding: "utf8" });
  const options = "--strict --skipLibCheck --module nodenext --types node".split(" ");
  expect(node(resolve("node_modules/typescript/bin/tsc"), ...options, ...examples.map((_, at) => `${at}.ts`))).toBe("");
  expect(examples.map((_, at) => node(`${at}.js`))).toEqual(examples.map(() => ""));
});

test("every link leads to a file, and to a heading in it", () => {
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#]+)(?:#([^)]+))?\)/g)].map(([, file, anchor]) => [
      join(dirname(page), file),
      anchor,
    ]),
  );
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) => title.toLowerCase().replaceAll(" ", "-"));
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(links.filter(([file, anchor]) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)))).toEqual(
    [],
  );
});
