// @ts-check
// The compiler takes one text and no packages. This finds the contracts and joins each one's files into such a text.
import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";

/** @typedef {{ text: string, file: string, line: number }} Line A line of source, and where it was written. */
/** @typedef {{ name: string, modules: string[] }} Contract The artifact's name, and the module's path in the crate. */

const FILE_MODULE = /^(\s*(?:pub(?:\(crate\))?\s+)?mod\s+(\w+))\s*;\s*(?:\/\/.*)?$/;

/** The name `account` is the first class's, which is released and no longer built. */
const ARTIFACT_NAMES = new Map([["account", "account_v2"]]);

/**
 * Every module of lib.cairo is a contract, except `fixtures`, whose children are.
 * @param {string} sourceFolder
 * @returns {Contract[]}
 */
export function findContracts(sourceFolder) {
  /** @param {string} file */
  const modulesOf = (file) => read(join(sourceFolder, file)).flatMap(({ text }) => FILE_MODULE.exec(text)?.[2] ?? []);
  return modulesOf("lib.cairo").flatMap((name) =>
    name === "fixtures"
      ? modulesOf("fixtures.cairo").map((child) => ({ name: `fixtures/${child}`, modules: [name, child] }))
      : [{ name: ARTIFACT_NAMES.get(name) ?? name, modules: [name] }],
  );
}

/**
 * The contract's module with its files inlined, nested as in the crate so that paths keep their meaning.
 * @param {string} sourceFolder
 * @param {Contract} contract
 * @returns {Line[]}
 */
export function inlineContract(sourceFolder, { modules }) {
  const root = join(sourceFolder, ...modules);
  /** @param {string} text */
  const added = (text) => ({ text, file: `${root}.cairo`, line: 1 });
  return [...modules.map((name) => added(`mod ${name} {`)), ...inlineModule(root), ...modules.map(() => added("}"))];
}

/**
 * @param {string} path The module's file without its extension, which is also its children's folder.
 * @returns {Line[]}
 */
function inlineModule(path) {
  return read(`${path}.cairo`).flatMap((line) => {
    const [, declaration, name] = FILE_MODULE.exec(line.text) ?? [];
    if (!name) return [line];
    const child = join(path, name);
    if (!existsSync(`${child}.cairo`)) throw new Error(`${place(line)}: there is no ${name}.cairo for this module.`);
    return [{ ...line, text: `${declaration} {` }, ...inlineModule(child), { ...line, text: "}" }];
  });
}

/**
 * Rewrites the compiler's positions in the joined text as positions in the original files.
 * @param {string} diagnostics
 * @param {Line[]} lines
 */
export function locate(diagnostics, lines) {
  return diagnostics.replace(/--> (\S+?):(\d+):(\d+)/g, (whole, file, number, column) => {
    const line = lines[Number(number) - 1];
    // Positions inside the core library or a macro's expansion are not lines of the joined text.
    return line && !/\[|corelib|core\//.test(file) ? `--> ${place(line)}:${column}` : whole;
  });
}

/** @param {Line} line */
function place({ file, line }) {
  return `${relative(process.cwd(), file)}:${line}`;
}

/** @param {string} file */
function read(file) {
  return readFileSync(file, "utf8")
    .split(/\r?\n/)
    .map((text, index) => ({ text, file, line: index + 1 }));
}
