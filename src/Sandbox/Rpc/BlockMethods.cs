using System.Text.Json.Nodes;
using Guardian.Sandbox.Blocks;
using static Guardian.Sandbox.Rpc.RpcJson;

namespace Guardian.Sandbox.Rpc;

/// <summary>The methods that read the chain's history.</summary>
internal sealed class BlockMethods(SandboxChain chain)
{
    public Method[] All =>
        [
            new("starknet_specVersion", [], _ => Network.SpecVersion),
            new("starknet_chainId", [], _ => Hex(Network.ChainId)),
            new("starknet_syncing", [], _ => false),
            new("starknet_blockNumber", [], _ => chain.Latest.Number),
            new("starknet_blockHashAndNumber", [], _ => new JsonObject().In(chain.Latest)),
            BlockWith("TxHashes", included => Hex(included.Transaction.Hash)),
            BlockWith("Txs", BodyWithHash),
            BlockWith("Receipts", included => new JsonObject
            {
                ["transaction"] = Body(included),
                ["receipt"] = Receipt(included),
            }),
            Transaction("ByHash", (_, included) => BodyWithHash(included)),
            Transaction("Receipt", (block, included) => Receipt(included).In(block)),
            Transaction("Status", (_, included) => Status(included.Outcome, "failure_reason")),
            new("starknet_getEvents", ["filter"], request => new EventQuery(chain, request.Object("filter")).Page()),
        ];

    private Method BlockWith(string what, Func<IncludedTransaction, JsonNode> show) =>
        new($"starknet_getBlockWith{what}", ["block_id"], request =>
        {
            var block = chain.Find(request["block_id"]);
            if (BlockIds.IsPreConfirmed(request["block_id"]))
                return OpenHeader(block.Number + 1, block.Timestamp).With("transactions", new JsonArray());
            JsonArray transactions = block.Content is { } content ? new(show(content)) : [];
            return Header(block).With("transactions", transactions);
        });

    private Method Transaction(string what, Func<ClosedBlock, IncludedTransaction, JsonNode> show) =>
        new($"starknet_getTransaction{what}", ["transaction_hash"], request =>
            chain.Holding(request.Get<Felt>("transaction_hash")) is { Content: { } content } block
                ? show(block, content)
                : throw RpcError.TransactionNotFound()
        );
}
