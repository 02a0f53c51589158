// @ts-check
// Builds contracts/artifacts from contracts/src.
//
//   node contracts/build.mjs [NAME...]           write the artifacts (all of them, unless named)
//   node contracts/build.mjs --check [NAME...]   write nothing; fail when one is stale, missing or left over
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { compileContract } from "./compiler.mjs";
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

/**
 * @param {import("./sources.mjs").Line[]} lines
 * @returns {Promise<Sierra>}
 */
async function compileSierra(lines) {
  try {
    return JSON.parse(await compileContract(lines.map(({ text }) => text).join("\n")));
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
 * @param {boolean} check
 * @returns {Promise<string[]>} What is wrong with the contract or its artifacts.
 */
async function build(contract, check) {
  let sierra, casm;
  try {
    sierra = repair(await compileSierra(inlineContract(SOURCES, contract)));
    casm = compileCasm(sierra);
  } catch (error) {
    return [`${contract.name} does not build: ${error instanceof Error ? error.message : error}`];
  }
  console.log(`${contract.name}: ${casm.bytecode.length} felts of bytecode`);

  return Object.entries({ sierra, casm }).flatMap(([kind, content]) => {
    const name = `${contract.name}.${kind}.json`;
    const file = join(ARTIFACTS, name);
    const text = `${JSON.stringify(content)}\n`;
    if (!check) {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text);
      return [];
    }
    if (existsSync(file) && readFileSync(file, "utf8") === text) return [];
    return [`${name} is ${existsSync(file) ? "stale" : "missing"}. Run: node contracts/build.mjs ${contract.name}`];
  });
}

/** @param {import("./sources.mjs").Contract[]} contracts */
function findLeftovers(contracts) {
  const expected = contracts.flatMap(({ name }) => [`${name}.sierra.json`, `${name}.casm.json`]);
  return (existsSync(ARTIFACTS) ? readdirSync(ARTIFACTS, { recursive: true, encoding: "utf8" }) : [])
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => file !== "fixtures" && !expected.includes(file))
    .map((file) => `${file} is left over: no contract builds it. Delete it.`);
}

async function main() {
  const { values, positionals } = parseArgs({ options: { check: { type: "boolean" } }, allowPositionals: true });
  const check = values.check ?? false;
  const contracts = findContracts(SOURCES);
  const chosen = positionals.map((wanted) => {
    const found = contracts.find(({ name }) => name === wanted || name === `fixtures/${wanted}`);
    if (found) return found;
    throw new Error(`No contract is named ${wanted}. Choose from: ${contracts.map(({ name }) => name).join(", ")}`);
  });

  const problems = [];
  for (const contract of chosen.length > 0 ? chosen : contracts) problems.push(...(await build(contract, check)));
  if (check) problems.push(...findLeftovers(contracts));
  if (problems.length > 0) throw new Error(problems.join("\n"));
}

try {
  await main();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
