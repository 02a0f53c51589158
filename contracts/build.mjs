// @ts-check
// Builds contracts/artifacts from contracts/src.
//
//   node contracts/build.mjs [NAME...]             write the artifacts (all of them, unless named)
//   node contracts/build.mjs --check [NAME...]     write nothing; fail when one is stale, missing or left over
//   node contracts/build.mjs --rebuild [NAME...]   the same check, which also compiles the Cairo again and compares
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { compileContract } from "./compiler.mjs";
import { findChange, fingerprint, record, sha256 } from "./fingerprints.mjs";
import { findContracts, inlineContract, locate } from "./sources.mjs";

/**
 * @typedef {object} Sierra
 * @property {string[]} sierra_program
 * @property {unknown} [sierra_program_debug_info]
 * @property {string} contract_class_version
 * @property {unknown} entry_points_by_type
 * @property {unknown} abi
 */

const SOURCES = fileURLToPath(new URL("src", import.meta.url));
const ARTIFACTS = fileURLToPath(new URL("artifacts", import.meta.url));
const CASM_COMPILER = "universal-sierra-compiler";
const MAX_BYTECODE_FELTS = 81_920;
/** Starknet's limit, less room for other kinds of key. */
const MAX_ACCOUNT_FELTS = 65_000;

/** Released classes, whose source is in their release. Accounts depend on their hashes, so no byte may change. */
const RELEASED = {
  "account.sierra.json": "987f4c45b9a435816bc4f12a9ff2bb04ea4e47c2c9e3b8ec650b4e15fe24505c",
  "account.casm.json": "492613142db956a428c4d7c59138c3c22f3081dc24814ffcde767dc4c37a1d0e",
};

/** @param {import("./sources.mjs").Line[]} lines */
const textOf = (lines) => lines.map(({ text }) => text).join("\n");

/** @param {unknown} artifact */
const serialize = (artifact) => `${JSON.stringify(artifact)}\n`;

/**
 * @param {import("./sources.mjs").Line[]} lines
 * @returns {Promise<Sierra>}
 */
async function compileSierra(lines) {
  try {
    const sierra = JSON.parse(await compileContract(textOf(lines)));
    // This compiler calls every crate "astro". Wallets show the account's types, so they get the name that Scarb gives.
    const abi = JSON.parse(JSON.stringify(sierra.abi).replaceAll("astro::account::", "guardian::account::"));
    return { ...sierra, abi };
  } catch (error) {
    throw new Error(locate(error instanceof Error ? error.message : String(error), lines));
  }
}

/**
 * The compiler is a 32-bit build, so its "fall through" marker, the largest usize, is half as wide as every other tool
 * expects. The marker is one entry of the program's code book, which a real constant 2^32 - 1 would share.
 * @param {Sierra} sierra
 * @returns {Sierra} The class with that entry widened, and without debug information.
 */
function repair({ sierra_program_debug_info: names, ...sierra }) {
  if (!names) throw new Error("the compiler gave no debug names, so the constants cannot be checked.");
  if (JSON.stringify(names).includes("4294967295")) {
    throw new Error("it uses the constant 4294967295 (0xffffffff), which this compiler corrupts. Divide instead.");
  }
  const bookStart = 8;
  const bookEnd = bookStart + Number(sierra.sierra_program[6]);
  const marker = sierra.sierra_program.indexOf("0xffffffff", bookStart);
  if (marker < 0 || marker >= bookEnd) throw new Error("its code book has no 32-bit fall-through marker to repair.");
  return { ...sierra, sierra_program: sierra.sierra_program.with(marker, "0xffffffffffffffff") };
}

/**
 * @param {Sierra} sierra
 * @returns {{ bytecode: string[] }}
 */
function compileCasm(sierra) {
  const folder = mkdtempSync(join(tmpdir(), "guardian-casm-"));
  try {
    const [input, output] = [join(folder, "sierra.json"), join(folder, "casm.json")];
    writeFileSync(input, JSON.stringify(sierra));
    const run = spawnSync(CASM_COMPILER, ["compile-contract", "--sierra-path", input, "--output-path", output], {
      encoding: "utf8",
    });
    if (run.error) throw new Error(`${CASM_COMPILER} did not start (${run.error.message}). Is it on PATH?`);
    if (run.status !== 0) throw new Error(`${CASM_COMPILER} failed:\n${run.stdout}${run.stderr}`);
    const casm = JSON.parse(readFileSync(output, "utf8"));
    if (casm.bytecode.length > MAX_BYTECODE_FELTS) {
      throw new Error(`its bytecode is ${casm.bytecode.length} felts, and Starknet takes ${MAX_BYTECODE_FELTS}.`);
    }
    return casm;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * @param {import("./sources.mjs").Contract} contract
 * @param {string[]} names Every contract.
 */
async function build(contract, names) {
  const lines = inlineContract(SOURCES, contract);
  const sierra = repair(await compileSierra(lines));
  const casm = compileCasm(sierra);
  for (const [kind, artifact] of Object.entries({ sierra, casm })) {
    const file = join(ARTIFACTS, `${contract.name}.${kind}.json`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, serialize(artifact));
  }
  record(contract.name, fingerprint(textOf(lines), serialize(sierra)), names);
  console.log(`${contract.name}: ${casm.bytecode.length} felts of bytecode`);
}

/**
 * The step from Sierra to CASM is quick, so it is always taken again.
 * @param {import("./sources.mjs").Contract} contract
 * @param {boolean} rebuild Whether to take the step from Cairo to Sierra again too, and not trust the fingerprint.
 * @returns {Promise<string[]>} What is wrong with the contract's artifacts.
 */
async function check(contract, rebuild) {
  /** @type {(kind: string, fault: string) => string[]} */
  const problem = (kind, fault) => [
    `${contract.name}.${kind}.json is ${fault}. Run: node contracts/build.mjs ${contract.name}`,
  ];
  const [sierra, casm] = ["sierra", "casm"]
    .map((kind) => join(ARTIFACTS, `${contract.name}.${kind}.json`))
    .map((file) => (existsSync(file) ? readFileSync(file, "utf8") : undefined));
  if (sierra === undefined) return problem("sierra", "missing");
  if (casm === undefined) return problem("casm", "missing");

  const lines = inlineContract(SOURCES, contract);
  const change = findChange(contract.name, fingerprint(textOf(lines), sierra));
  if (change) return problem("sierra", `stale: ${change}`);
  if (rebuild && serialize(repair(await compileSierra(lines))) !== sierra) {
    return problem("sierra", "not what its source compiles to");
  }
  if (contract.modules[0] === "account" && JSON.parse(casm).bytecode.length > MAX_ACCOUNT_FELTS) {
    return [`${contract.name} has more than ${MAX_ACCOUNT_FELTS} felts of bytecode.`];
  }
  if (serialize(compileCasm(JSON.parse(sierra))) !== casm) return problem("casm", "not what its Sierra compiles to");
  console.log(`${contract.name}: up to date`);
  return [];
}

function findChangedReleases() {
  return Object.entries(RELEASED)
    .filter(([name, hash]) => {
      const file = join(ARTIFACTS, name);
      return !existsSync(file) || sha256(readFileSync(file, "utf8")) !== hash;
    })
    .map(([name]) => `${name} is released, and is missing or has changed. Restore it with git.`);
}

/** @param {import("./sources.mjs").Contract[]} contracts */
function findLeftovers(contracts) {
  const expected = contracts.flatMap(({ name }) => [`${name}.sierra.json`, `${name}.casm.json`]);
  return (existsSync(ARTIFACTS) ? readdirSync(ARTIFACTS, { recursive: true, encoding: "utf8" }) : [])
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => file !== "fixtures" && !expected.includes(file) && !(file in RELEASED))
    .map((file) => `${file} is left over: no contract builds it. Delete it.`);
}

async function main() {
  const { values, positionals } = parseArgs({
    options: { check: { type: "boolean" }, rebuild: { type: "boolean" } },
    allowPositionals: true,
  });
  const rebuild = values.rebuild ?? false;
  const checking = values.check || rebuild;
  const contracts = findContracts(SOURCES);
  const names = contracts.map(({ name }) => name);
  const chosen = positionals.map((wanted) => {
    const found = contracts.find(({ name }) => name === wanted || name === `fixtures/${wanted}`);
    if (found) return found;
    throw new Error(`No contract is named ${wanted}. Choose from: ${names.join(", ")}`);
  });

  const problems = [];
  for (const contract of chosen.length > 0 ? chosen : contracts) {
    try {
      if (checking) problems.push(...(await check(contract, rebuild)));
      else await build(contract, names);
    } catch (error) {
      problems.push(`${contract.name} does not build: ${error instanceof Error ? error.message : error}`);
    }
  }
  if (checking) problems.push(...findChangedReleases(), ...findLeftovers(contracts));
  if (problems.length > 0) throw new Error(problems.join("\n"));
}

try {
  await main();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
