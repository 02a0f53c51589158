// @ts-check
// With starknet.js alone: deploys a Guardian account, estimates, transfers, runs an outside execution, and hashes typed
// data. Reads its orders as JSON from standard input, and prints what it saw as JSON.
import { text } from "node:stream/consumers";
import {
  Account,
  CairoOption,
  CairoOptionVariant,
  CallData,
  Contract,
  cairo,
  ec,
  hash,
  RpcProvider,
  stark,
  typedData,
} from "starknet";

/** @type {Record<"nodeUrl" | "classHash" | "token" | "recipient" | "guardian", string> & { messages: string[] }} */
const { nodeUrl, classHash, token, recipient, guardian, messages } = JSON.parse(await text(process.stdin));
const provider = new RpcProvider({ nodeUrl, transactionRetryIntervalFallback: 20 });

/**
 * @param {string} method
 * @param {object} params
 * @returns {Promise<any>}
 */
async function steer(method, params) {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
  const reply = await fetch(nodeUrl, { method: "POST", headers: { "content-type": "application/json" }, body });
  return /** @type {{ result: unknown }} */ (await reply.json()).result;
}

/** @param {Promise<{ transaction_hash: string }>} sending */
async function landed(sending) {
  const { transaction_hash } = await sending;
  await provider.waitForTransaction(transaction_hash);
  return transaction_hash;
}

// The calldata comes from the ABI that the chain holds, as it would in a wallet.
const signer = stark.randomAddress();
const constructorCalldata = new CallData((await provider.getClassByHash(classHash)).abi).compile("constructor", {
  owner: ec.starkCurve.getStarkKey(signer),
  recovery: 0,
  guardians: { quorum: 1, keys: [guardian] },
  policy: {
    caps: [{ token, share: 0, amount: 100 }],
    window: 86_400,
    security_period: 259_200,
    fee_budget: 10n ** 19n,
    allow_unlisted: false,
    allow_permits: false,
    answer_keys: [],
    watch: { alert_share: 8000, drain_share: 5000, act_on_silence: true },
  },
  tail: { extension: new CairoOption(CairoOptionVariant.None) },
});
const address = hash.calculateContractAddressFromHash(0, classHash, constructorCalldata, 0);
await steer("devnet_mint", { address, amount: 1e21, unit: "FRI" });
const account = new Account({ provider, address, signer });
await landed(account.deployAccount({ classHash, constructorCalldata, addressSalt: 0 }));

const erc20 = new Contract({ abi: (await provider.getClassAt(token)).abi, address: token });
const transfer = (/** @type {number} */ amount) => erc20.populate("transfer", [recipient, cairo.uint256(amount)]);
const estimate = (await account.estimateInvokeFee(transfer(60))).overall_fee.toString();
const transaction = await landed(account.execute(transfer(60)));

const [, funded] = await steer("devnet_getPredeployedAccounts", {});
const relayer = new Account({ provider, address: funded.address, signer: funded.private_key });
const { timestamp } = await provider.getBlock("latest");
const span = { caller: relayer.address, execute_after: 0, execute_before: timestamp + 3600 };
await landed(relayer.executeFromOutside(await account.getOutsideTransaction(span, transfer(40))));

const refusal = await account.execute(transfer(1)).then(() => "none", String);
const hashes = messages.map((message) => typedData.getMessageHash(JSON.parse(message), recipient));
console.log(JSON.stringify({ address, transaction, estimate, refusal, hashes }));
