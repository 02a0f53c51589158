// Prints what starknet.js and JavaScript make of checksums, SNIP-12 revision 0 and NFKC.
import { getChecksumAddress, hash, typedData } from "starknet";

const addresses = Array.from({ length: 200 }, (_, i) =>
  getChecksumAddress(BigInt(hash.getSelectorFromName(`a${i}`)) >> BigInt(i % 40)),
);

/** @param {Record<string, string>} types */
const members = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));
/** @param {string} name */
const person = (name) => ({ name, wallet: "0xada" });
const messages = [1, 2, 3, 5].map((count) => {
  const people = Array.from({ length: count }, (_, i) => person(`p${i}`));
  const data = {
    types: {
      StarkNetDomain: members({ name: "felt", version: "felt", chainId: "felt" }),
      u256: members({ low: "felt", high: "felt" }),
      Person: members({ name: "string", wallet: "ContractAddress" }),
      Mail: [
        ...members({
          from: "Person",
          to: "Person*",
          sum: "u256",
          ids: "felt*",
          call: "selector",
          ok: "bool",
          n: "u64",
        }),
        { name: "root", type: "merkletree", contains: "Person" },
      ],
    },
    primaryType: "Mail",
    domain: { name: "Post", version: "1", chainId: "SN_MAIN", ...(count === 2 && { revision: "0" }) },
    message: {
      from: person("Ada"),
      to: people.slice(1),
      sum: { low: "0x5", high: 0 },
      ids: [1, "2", "three", ""],
      call: "transfer",
      ok: true,
      n: count,
      root: people,
    },
  };
  return { data, hash: typedData.getMessageHash(data, "0xada") };
});

// Scripts with marks, Hangul, and compatibility forms, each alone and before marks that are out of order.
const texts = [];
for (const [first = 0, last = 0] of [
  [0xa0, 0x52f],
  [0x900, 0x97f],
  [0x1e00, 0x1fff],
  [0x2100, 0x2189],
  [0x3041, 0x3096],
  [0xac00, 0xac80],
  [0xfb00, 0xfb4f],
  [0xff01, 0xffdc],
  [0x1d400, 0x1d454],
]) {
  for (let point = first; point <= last; point++) {
    const text = String.fromCodePoint(point);
    texts.push(text, text.normalize("NFD"), `a${text}\u0301\u0323`);
  }
}

console.log(JSON.stringify({ addresses, messages, texts: texts.map((text) => [text, text.normalize("NFKC")]) }));
