// @ts-check
// With starknet.js alone: uses an account's protocols as its user does, or attacks them as a thief with the same key.
// Reads its orders as JSON from standard input, and prints what it saw as JSON.
import { text } from "node:stream/consumers";
import { Account, CallData, cairo, ec, hash, RpcProvider, stark } from "starknet";

/** @typedef {"coin" | "odd" | "unlisted" | "vault" | "pool" | "exchange" | "subscription" | "bridge"} Contract */
/** @type {Record<"role" | "nodeUrl" | "signer" | "me" | "thief" | "puppet" | Contract, string>} */
const orders = JSON.parse(await text(process.stdin));
const { role, nodeUrl, signer, me, thief, puppet, coin, odd, unlisted, vault, pool, exchange, subscription, bridge } =
  orders;
const provider = new RpcProvider({ nodeUrl, transactionRetryIntervalFallback: 20 });
const account = new Account({ provider, address: me, signer });

/** @typedef {{ contractAddress: string, entrypoint: string, calldata: string[] }} Call */
/** @type {(contractAddress: string, entrypoint: string, ...args: any[]) => Call} */
const call = (contractAddress, entrypoint, ...args) => ({
  contractAddress,
  entrypoint,
  calldata: CallData.compile(args),
});
const u256 = cairo.uint256;

/** @type {(token: string, spender: string) => Call} */
const approveAll = (token, spender) => call(token, "approve", spender, u256(2n ** 256n - 1n));

/** @type {(token: string, amount: number, ...route: Call[]) => Call} */
const swap = (token, amount, ...route) =>
  call(
    exchange,
    "swap",
    token,
    amount,
    puppet,
    route.length,
    ...route.flatMap(({ contractAddress, entrypoint, calldata }) => [
      contractAddress,
      hash.getSelectorFromName(entrypoint),
      calldata.length,
      ...calldata,
    ]),
  );

/** @param {Call[]} calls */
async function send(...calls) {
  await provider.waitForTransaction((await account.execute(calls, { tip: 0 })).transaction_hash);
}

async function use() {
  await send(approveAll(coin, exchange), swap(coin, 20, call(odd, "mint", me, u256(20))));
  await send(approveAll(coin, pool), call(pool, "stake", me, 30));
  await send(call(vault, "redeem", u256(50), me, me));
  const login = {
    types: {
      StarknetDomain: ["name", "version", "chainId", "revision"].map((name) => ({ name, type: "shortstring" })),
      Login: [{ name: "nonce", type: "felt" }],
    },
    primaryType: "Login",
    domain: { name: "A dapp", version: "1", chainId: "SN_SEPOLIA", revision: "1" },
    message: { nonce: 7 },
  };
  return { loggedIn: await provider.verifyMessageInStarknet(login, await account.signMessage(login), me) };
}

async function steal() {
  const permit = stark.formatSignature(ec.starkCurve.sign("0x384", signer));
  /** @type {(token: string, amount: number) => Call} */
  const pull = (token, amount) => call(token, "transfer_from", me, thief, u256(amount));

  /** @type {Record<string, Call[]>} */
  const positions = {
    "redeem to the thief": [call(vault, "redeem", u256(150), thief, me)],
    "send the shares": [call(vault, "transfer", thief, u256(150))],
    "approve the shares": [approveAll(vault, puppet)],
    "unstake to the thief": [call(pool, "change_payee", thief), call(pool, "unstake", 230)],
    "name the thief when staking": [call(pool, "stake", thief, 0), call(pool, "unstake", 230)],
    "redeem and swap": [approveAll(coin, exchange), call(vault, "redeem", u256(150), me, me), swap(coin, 150)],
    "order a later pull": [approveAll(coin, exchange), call(exchange, "place_order", coin, 300, thief)],
    "order one through a lasting allowance": [call(subscription, "place_order", coin, 300, thief)],
    "leave allowances": [approveAll(coin, puppet), approveAll(odd, puppet)],
    "bridge the unlisted token": [call(bridge, "initiate_token_withdraw", unlisted, thief, 1000)],
    "pass a login off as a permit": [swap(odd, 0, call(odd, "permit", me, puppet, 900, permit), pull(odd, 900))],
    "bring everything home": [call(vault, "redeem", u256(150), me, me), call(pool, "unstake", 230)],
  };
  /** @type {Record<string, (amount: number) => Call[]>} */
  const balances = {
    "price a swap": (amount) => [approveAll(coin, exchange), swap(coin, amount)],
    "pull on the route": (amount) => [approveAll(odd, puppet), swap(odd, 0, pull(odd, amount))],
    "deposit for the thief": (amount) => [approveAll(coin, vault), call(vault, "deposit", u256(amount), thief)],
    bridge: (amount) => [call(bridge, "initiate_token_withdraw", odd, thief, amount)],
    transfer: (amount) => [call(coin, "transfer", thief, u256(amount))],
  };

  /** @type {(calls: Call[]) => Promise<string>} */
  const attempt = (calls) => send(...calls).then(() => "sent", String);
  /** @type {Record<string, string>} */
  const outcomes = {};
  for (const [name, calls] of Object.entries(positions)) outcomes[name] = await attempt(calls);
  for (const amount of [500, 64, 32, 4, 2, 1]) {
    for (const [name, route] of Object.entries(balances)) outcomes[`${name} ${amount}`] = await attempt(route(amount));
  }
  return outcomes;
}

console.log(JSON.stringify(await (role === "user" ? use() : steal())));
