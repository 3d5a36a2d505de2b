// Runs tsc and drops what it says of the scripts in untyped.txt. Its own `exclude` would not do:
// an excluded script is checked as soon as another imports it.

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const SCRIPTS = "assets/scripts/";
const LIST = ".ci/scripts/untyped.txt";
const TSC = [".ci/scripts/node_modules/typescript/bin/tsc", "--project", ".ci/scripts", "--pretty", "false"];

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
const lines = readFileSync(LIST, "utf8").split(/\r?\n/);
const untyped = lines.filter((line) => line && !line.startsWith("#")).map((name) => SCRIPTS + name);

const tsc = spawnSync(process.execPath, TSC, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
if (tsc.error) throw tsc.error;
if (tsc.status !== 0 && !tsc.stdout) throw new Error("tsc failed without a report.");

// An error starts with "path(line,column)" and goes on in indented lines.
const errors = tsc.stdout.trim().split(/\n(?=\S)/).filter(Boolean);
const pathOf = (error) => error.split("(")[0];
const faults = errors.filter((error) => !untyped.includes(pathOf(error)));

// Only now: after a fault of syntax or configuration tsc checks no types, and all would seem to pass.
if (!faults.length) {
  const failing = new Set(errors.map(pathOf));
  for (const path of untyped.filter((path) => !failing.has(path))) {
    faults.push(`${path} ${existsSync(path) ? "passes the type check" : "is gone"}: remove it from ${LIST}.`);
  }
}

for (const fault of faults) console.error(fault);
process.exitCode = faults.length ? 1 : 0;
