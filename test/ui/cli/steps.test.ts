import { expect, test } from "vitest";
import { widthOf } from "../../../src/base/width.js";
import { DOORS, folderOfDoors } from "../../support/doors.js";
import { feint, folderWith } from "../../support/files.js";

test.each(["analyze", "verify", "run --seed 1", "play --witness"])(
  "%s says what each step changed, what the supervisor has wrong, and the hazard",
  (command) => {
    const { stdout } = feint(`${command} doors.yaml`, folderOfDoors(DOORS.hazard));
    expect(stdout).toMatch(/inner\.S\.u_move .*inner\.S: shut → ajar/);
    expect(stdout).toMatch(/\S\.[AS] is \w+, not \w+\n/);
    expect(stdout).toMatch(/he hazard "both open" is reached/);
  },
);

test("a witness names the requirement that it breaks, and its line", () => {
  const { stdout } = feint("analyze doors.yaml", folderOfDoors(DOORS.requirement));
  expect(stdout).toMatch(
    /requirement "(inner|outer)\.A\.c_on needs (outer|inner)\.A\.off" \(doors\.cif:2[67]\) is broken/,
  );
});

test("a run's JSON has the values by variable", () => {
  const { stdout } = feint("run level-crossing --seed 1 --json");
  expect(JSON.parse(stdout.trim().split("\n").at(-2))).toMatchObject({
    values: { train: "on_crossing" },
    believed: { gate: ["down"] },
  });
});

test.each(["analyze", "run --seed 1"])("%s keeps long names within 120 columns in a pipe, and whole", (command) => {
  const [module, event, state] = ["m", "e", "s"].map((letter) => letter.repeat(34));
  const modules = [
    { name: module, initial: "ok", transitions: [["ok", event, state]] },
    { name: "other", initial: "a", transitions: [["a", event, "b"]] },
  ];
  const source = { plant: { modules }, unsafe: { other: "b" }, attacker: { enable: event, erase: event } };
  const { stdout } = feint(`${command} x.json`, folderWith({ "x.json": JSON.stringify(source) }));
  expect(Math.max(...stdout.split("\n").map(widthOf))).toBeLessThanOrEqual(120);
  expect(stdout).toMatch(new RegExp(`${module}: ok →.*${state}`, "s"));
  expect(stdout).toContain("└ attacker enables and erases it");
});

test("play takes the policy that shows the verdict, and a replay keeps any other", () => {
  expect(feint("play gas-burner --seed 1").stdout).toMatch(
    /policy direct.*Watch it: feint play gas-burner --seed 1\n/s,
  );
  expect(feint("run gas-burner --seed 1 --max-steps 3").stdout).toContain("--seed 1 --policy shortest");
});

test("the sizes of a huge plant keep to the measure of the text, with no number broken", () => {
  const sizes = feint("analyze pumping-station").stdout.split("Of which")[1].split("A^ss is")[0];
  expect(Math.max(...sizes.split("\n").map(widthOf))).toBeLessThanOrEqual(80);
  expect(sizes).toContain("7.5 × 10^16 weakly exposing\n");
});

test("the settings count many forced commands, and tell a nonblocking supervisor from one that is only safe", () => {
  const { stdout } = feint("sweep pumping-station");
  expect(stdout).toContain("forced: 7 commands");
  expect(stdout).not.toContain("unlisted");
  expect(feint("analyze doors.yaml", folderOfDoors(DOORS.hazard)).stdout).toContain("safe and nonblocking one");
  expect(feint("analyze gas-burner").stdout).toContain("most permissive safe one");
});

test("a supervisor that keeps no copy of the plant is not said to believe", () => {
  for (const command of ["analyze", "run --seed 1 --max-steps 5"]) {
    const { stdout } = feint(`${command} level-crossing --monitor none`);
    expect(stdout).toMatch(/Supervisor is\n.* in \(open,idle\)/);
  }
});

test.each(["run --max-steps 2", "montecarlo --runs 2", "odds"])("%s warns of what only the analysis shows", (words) => {
  const transitions = [
    ["idle", "start", "busy"],
    ["wrecked", "mend", "idle"],
  ];
  const source = { plant: { initial: "idle", transitions }, unsafe: "wrecked", attacker: { erase: "start" } };
  const { stdout, stderr } = feint(`${words} x.json --json`, folderWith({ "x.json": JSON.stringify(source) }));
  expect(stderr).toMatch(/^warning: .*wrecked.*even with no supervisor/m);
  expect(stdout).not.toContain("warning:");
});
