// @ts-check
// Compiling Cairo takes minutes. So the build records which source and compiler gave each Sierra file, and a check
// compares hashes.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

/** @typedef {{ compiler: string, source: string, sierra: string }} Fingerprint */

const FILE = new URL("fingerprints.json", import.meta.url);
const COMPILER = new URL("package.json", import.meta.resolve("wasm-cairo"));

/**
 * @param {string} source The text that the compiler is given.
 * @param {string} sierra The text of the artifact.
 * @returns {Fingerprint}
 */
export function fingerprint(source, sierra) {
  const { name, version } = JSON.parse(readFileSync(COMPILER, "utf8"));
  return { compiler: `${name} ${version}`, source: sha256(source), sierra: sha256(sierra) };
}

/** @returns {Record<string, Fingerprint>} By contract. */
export function readFingerprints() {
  return existsSync(FILE) ? JSON.parse(readFileSync(FILE, "utf8")) : {};
}

/**
 * @param {string} name
 * @param {Fingerprint} built
 * @param {string[]} names Every contract, so that a deleted one's entry goes too.
 */
export function record(name, built, names) {
  const all = { ...readFingerprints(), [name]: built };
  const kept = Object.fromEntries(names.map((each) => [each, all[each]]));
  writeFileSync(FILE, `${JSON.stringify(kept, null, 2)}\n`);
}

/**
 * @param {string} name
 * @param {Fingerprint} now
 * @returns {string | undefined} What is not as it was when the contract was last built.
 */
export function findChange(name, now) {
  const built = readFingerprints()[name];
  if (!built) return "it has no fingerprint";
  if (built.compiler !== now.compiler) return `it was built with ${built.compiler}, not ${now.compiler}`;
  if (built.source !== now.source) return "its source has changed";
  return built.sierra === now.sierra ? undefined : "the file has changed since it was built";
}

/** @param {string} text */
export function sha256(text) {
  return createHash("sha256").update(text).digest("hex");
}
