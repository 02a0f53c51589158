// @ts-check
// Makes seeded values for every function and event of some ABIs, and prints each as JSON beside the felts that
// starknet.js gives for it.
//
//   node seeded-values.mjs ABI_FILE...
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { CairoCustomEnum, CairoOption, CairoResult, CallData } from "starknet";

/** @typedef {{ name: string, type: string, kind?: string }} Member */
/** @typedef {{ json: any, sdk: any }} Value As we write it, and as starknet.js takes it. */

const ROUNDS = 4;
const PRIME = 2n ** 251n + 17n * 2n ** 192n + 1n;
/** @type {Record<string, bigint>} */
const HEX = {
  felt: PRIME,
  felt252: PRIME,
  ContractAddress: 2n ** 251n - 256n,
  ClassHash: 2n ** 251n,
  EthAddress: 2n ** 160n,
};

let draws = 0;
/** @param {bigint} limit */
const below = (limit) => BigInt(`0x${createHash("sha512").update(`${draws++}`).digest("hex")}`) % limit;
/** @param {number} count */
const pick = (count) => Number(below(BigInt(count)));
/** @param {bigint} min @param {bigint} end */
const within = (min, end) => [min, end - 1n][pick(5)] ?? min + below(end - min);

/** @param {string} text */
function split(text) {
  const parts = [""];
  let depth = 0;
  for (const c of text) {
    depth += Number("(<".includes(c)) - Number(")>".includes(c));
    if (c === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += c;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

/** @param {any[]} abi @param {Member[]} members @returns {Value} */
function record(abi, members) {
  const values = members
    .filter(({ name }) => !members.some((other) => other.type.endsWith("*") && `${other.name}_len` === name))
    .map(({ name, type }) => ({ name, ...make(abi, type) }));
  return {
    json: Object.fromEntries(values.map((value) => [value.name, value.json])),
    sdk: Object.fromEntries(values.map((value) => [value.name, value.sdk])),
  };
}

/** @param {any[]} abi @param {string} type @returns {Value} */
function make(abi, type) {
  /** @param {string[]} types */
  const each = (types) => {
    const values = types.map((inner) => make(abi, inner));
    return { json: values.map((value) => value.json), sdk: values.map((value) => value.sdk) };
  };
  const [, sign, bits] = /^core::integer::([ui])(\d+)$/.exec(type === "Uint256" ? "core::integer::u256" : type) ?? [];
  if (bits) {
    const end = 2n ** BigInt(Number(bits) - Number(sign === "i"));
    const sdk = within(sign === "i" ? -end : 0n, end);
    return { json: `${sdk}`, sdk: type === "Uint256" ? { low: sdk % 2n ** 128n, high: sdk >> 128n } : sdk };
  }
  const limit = HEX[type.split("::").at(-1) ?? ""];
  if (limit) {
    const sdk = within(0n, limit);
    return { json: `0x${sdk.toString(16)}`, sdk };
  }
  if (type === "core::bool" || type === "core::byte_array::ByteArray") {
    const text = "Grüße, and then some more words. ".repeat(3).slice(0, [0, 5, 29, 30, 70][pick(5)]);
    const sdk = type === "core::bool" ? pick(2) === 1 : text;
    return { json: sdk, sdk };
  }
  const item = (/^@?core::array::(?:Array|Span)::<(.*)>$/.exec(type) ?? /^(.*)\*$/.exec(type))?.[1];
  if (item) return each(Array(pick(3)).fill(item));
  const [, repeated, length] = /^\[(.*); (\d+)\]$/.exec(type) ?? [];
  if (repeated) return each(Array(Number(length)).fill(repeated));
  if (type.startsWith("(")) {
    const { json, sdk } = each(split(type.slice(1, -1)));
    return { json, sdk: { ...sdk } };
  }
  const nonZero = /^core::zeroable::NonZero::<(.*)>$/.exec(type)?.[1];
  if (nonZero) {
    const value = make(abi, nonZero);
    return value.sdk === 0n ? make(abi, type) : value;
  }

  const defined = abi.find((entry) => entry.name === type && ["struct", "enum"].includes(entry.type));
  if (defined.members) return record(abi, defined.members);
  const index = pick(defined.variants.length);
  const { name, type: inner } = defined.variants[index];
  const { json, sdk } = make(abi, inner);
  return {
    json: inner === "()" ? name : { [name]: json },
    sdk: type.startsWith("core::option::")
      ? new CairoOption(index, sdk)
      : type.startsWith("core::result::")
        ? new CairoResult(index, sdk)
        : new CairoCustomEnum({ [name]: sdk }),
  };
}

/** Encodes any members as the arguments of a function. @param {any[]} abi @param {Member[]} inputs */
function sample(abi, inputs) {
  const { json, sdk } = record(abi, inputs);
  const subject = { type: "function", name: "subject", inputs, outputs: [] };
  const host = abi.find((entry) => entry.type === "interface");
  const extended = abi.map((entry) => {
    if (entry === host) return { ...host, items: [...host.items, subject] };
    // starknet.js throws on a member of type (), which takes no felts.
    const members = entry.members?.filter((/** @type {Member} */ member) => member.type !== "()");
    return members ? { ...entry, members } : entry;
  });
  const felts = new CallData(host ? extended : [...extended, subject]).compile("subject", sdk);
  return { json, felts: felts.map((felt) => `0x${BigInt(felt).toString(16)}`) };
}

/** @param {any[]} abi @param {any} entry */
function cases(abi, entry) {
  const { name } = entry;
  if (entry.type === "event" && entry.kind !== "enum") {
    /** @type {Member[]} */
    const members = entry.members ?? entry.inputs ?? entry.data;
    const keys = sample(
      abi,
      members.filter((member) => member.kind === "key"),
    );
    const data = sample(
      abi,
      members.filter((member) => member.kind !== "key"),
    );
    return [{ kind: "event", name, json: { ...keys.json, ...data.json }, keys: keys.felts, felts: data.felts }];
  }
  if (!["function", "constructor"].includes(entry.type)) return [];
  /** @type {Member[]} */
  const outputs = entry.outputs ?? [];
  const result = sample(
    abi,
    outputs.map((output) => ({ name: output.name ?? "unnamed", type: output.type })),
  );
  return [
    { kind: "arguments", name, ...sample(abi, entry.inputs) },
    { kind: "result", name, json: result.json.unnamed ?? result.json, felts: result.felts },
  ];
}

const samples = process.argv.slice(2).map((path) => {
  /** @type {any[]} */
  const abi = JSON.parse(readFileSync(path, "utf8"));
  const entries = abi.flatMap((entry) => entry.items ?? [entry]);
  return Array(ROUNDS)
    .fill(entries)
    .flat()
    .flatMap((entry) => cases(abi, entry));
});
console.log(JSON.stringify(samples));
