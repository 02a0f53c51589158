// @ts-check
// Times starknet.js, and prints what stark-crypto-bench does. It is slower, so it gets fewer inputs and rounds.
import { createHash } from "node:crypto";
import { ec, hash } from "starknet";

const [INPUTS, ROUNDS] = [16, 8];
const curve = ec.starkCurve;

/** @param {string} seed */
const felt = (seed) => `0x${(BigInt(`0x${createHash("sha256").update(seed).digest("hex")}`) >> 5n).toString(16)}`;

const inputs = Array.from({ length: INPUTS }, (_, index) => {
  const [message, key] = [felt(`message ${index}`), felt(`key ${index}`)];
  return { message, key, point: curve.getPublicKey(key, true), signature: curve.sign(message, key) };
});

/** @param {(input: (typeof inputs)[number]) => unknown} run */
function time(run) {
  const rounds = Array.from({ length: ROUNDS }, () => {
    const started = performance.now();
    if (!inputs.every(run)) throw new Error("starknet.js gave a wrong result.");
    return ((performance.now() - started) * 1000) / INPUTS;
  });
  return Math.min(...rounds);
}

console.log(
  JSON.stringify({
    poseidon_us: time(({ message, key }) => hash.computePoseidonHash(message, key)),
    pedersen_us: time(({ message, key }) => hash.computePedersenHash(message, key)),
    sign_us: time(({ message, key }) => curve.sign(message, key)),
    verify_us: time(({ message, point, signature }) => curve.verify(signature, message, point)),
  }),
);
