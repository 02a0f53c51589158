using Guardian.Protocol.Words;
using Guardian.Starknet.Json;
using Guardian.Starknet.Rpc;

namespace Guardian.Protocol.Fees;

/// <summary>The price of a unit of L2 gas, which is nearly all of a fee.</summary>
/// <param name="Source">Where the price is from, as a phrase.</param>
internal sealed record GasPrice(Amount Fri, string Source)
{
    public static GasPrice Typical { get; } = new(30_100_000_000UL, "mainnet's typical gas price");

    /// <summary>That of the latest block.</summary>
    public static async Task<GasPrice> ReadAsync(RpcClient rpc, Felt chainId, CancellationToken cancellation)
    {
        var block = await rpc.RequestAsync("starknet_getBlockWithTxHashes", new { block_id = "latest" }, cancellation)
            .ConfigureAwait(false);
        return new(
            new JsonField(block)["l2_gas_price"]["price_in_fri"].Hex128(),
            $"today's gas price on {Wording.Chain(chainId)}"
        );
    }

    public override string ToString() => $"{Source} ({(double)Fri.ToBigInteger() / 1e9:0.###} gfri)";
}
