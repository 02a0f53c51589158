using System.Text.Json.Nodes;

namespace Guardian.Starknet.Chain;

/// <summary>Which block a request is about. The default is the latest.</summary>
internal readonly record struct BlockId
{
    private readonly string? tag;
    private readonly ulong? number;
    private readonly Felt? hash;

    private BlockId(string? tag = null, ulong? number = null, Felt? hash = null) =>
        (this.tag, this.number, this.hash) = (tag, number, hash);

    /// <summary>The newest closed block.</summary>
    public static BlockId Latest => default;

    /// <summary>The block being built, which may still change.</summary>
    public static BlockId PreConfirmed => new(tag: "pre_confirmed");

    /// <summary>The newest block that Ethereum has accepted.</summary>
    public static BlockId L1Accepted => new(tag: "l1_accepted");

    public static BlockId Number(ulong number) => new(number: number);

    public static BlockId Hash(Felt hash) => new(hash: hash);

    public override string ToString() => tag ?? hash?.ToString() ?? (number is null ? "latest" : $"{number}");

    internal JsonNode ToJson() =>
        this switch
        {
            { number: { } height } => new JsonObject { ["block_number"] = height },
            { hash: { } felt } => new JsonObject { ["block_hash"] = felt.ToString() },
            _ => (JsonNode)ToString(),
        };
}
