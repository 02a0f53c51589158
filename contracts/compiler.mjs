// @ts-check
// Cairo 2.8.2, as npm's wasm-cairo packages it.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const binary = new WebAssembly.Module(
  readFileSync(createRequire(import.meta.url).resolve("wasm-cairo/wasm-cairo_bg.wasm")),
);
let instances = 0;

/**
 * Compiles the one contract in a text.
 * @param {string} source
 * @returns {Promise<string>} The Sierra class as JSON, with debug names.
 * @throws {Error} With the compiler's diagnostics, positioned in the text.
 */
export async function compileContract(source) {
  // The test runner finds the same errors in a fifth of the time, since it takes the core library on trust.
  const compiled = /^(?!Compilation failed)/;
  await run((cairo) => cairo.runTests(source, true, "", false, false, true, "", false, false), compiled);
  return run((cairo) => cairo.compileStarknetContract(source, true, true), /^\{/);
}

/**
 * @param {(cairo: typeof import("wasm-cairo")) => string} step
 * @param {RegExp} success Failures come back as text too.
 */
async function run(step, success) {
  // A new copy of the module has a new heap, with nothing left in it by an earlier contract.
  /** @type {typeof import("wasm-cairo")} */
  const cairo = await import(`${import.meta.resolve("wasm-cairo")}?${instances++}`);
  const { memory } = cairo.initSync({ module: binary });
  const log = console.log;
  console.log = () => {}; // It logs whatever it returns.
  try {
    const output = step(cairo);
    if (success.test(output)) return output;
    throw new Error([output, ...diagnosticsIn(Buffer.from(memory.buffer))].join("\n\n"));
  } finally {
    console.log = log;
  }
}

/**
 * For contracts, the compiler writes its diagnostics to a standard error that WebAssembly does not have. The text is
 * still in its heap, though freed: a message can lose its first few letters.
 * @param {Buffer} heap
 */
function diagnosticsIn(heap) {
  const arrow = "\n --> ";
  /** @type {Map<string, string>} */
  const byPosition = new Map();
  for (let at = heap.indexOf(arrow); at >= 0; at = heap.indexOf(arrow, at + 1)) {
    const [excerpt, position] =
      /^\n --> (\S+:\d+:\d+)(?:\n[ -~]*\n *\^(?:\**\^)?)?/.exec(heap.toString("latin1", at, at + 1000)) ?? [];
    if (!position) continue;
    const message = /[ -~\n]*$/.exec(heap.toString("latin1", Math.max(0, at - 2000), at))?.[0] ?? "";
    const text = `…${message.trim()}${excerpt}`;
    if (text.length > (byPosition.get(position)?.length ?? 0)) byPosition.set(position, text);
  }
  return [...byPosition].sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true })).map(([, text]) => text);
}
