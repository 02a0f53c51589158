// @ts-check
// With starknet.js alone: deploys a simple account, estimates a transfer and sends it. Prints what it saw, as JSON.
//
//   node stock-client.mjs RPC_URL CLASS_HASH TOKEN RECIPIENT
import { Account, Contract, cairo, ec, hash, RpcProvider, stark } from "starknet";

const [nodeUrl = "", classHash = "", token = "", recipient = ""] = process.argv.slice(2);
const provider = new RpcProvider({ nodeUrl, transactionRetryIntervalFallback: 20 });

const signer = stark.randomAddress();
const constructorCalldata = [ec.starkCurve.getStarkKey(signer)];
const address = hash.calculateContractAddressFromHash(0, classHash, constructorCalldata, 0);
await fetch(nodeUrl, {
  method: "POST",
  headers: { "content-type": "application/json" },
  body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "devnet_mint", params: { address, amount: 1e21 } }),
});

const account = new Account({ provider, address, signer });
const deployment = await account.deployAccount({ classHash, constructorCalldata, addressSalt: 0 });
await provider.waitForTransaction(deployment.transaction_hash);

const { abi } = await provider.getClassAt(token);
const transfer = new Contract({ abi, address: token }).populate("transfer", [recipient, cairo.uint256(1234)]);
const estimate = await account.estimateInvokeFee(transfer);
const { transaction_hash: transaction } = await account.execute(transfer);
await provider.waitForTransaction(transaction);

console.log(JSON.stringify({ address, transaction, estimate: estimate.overall_fee.toString() }));
