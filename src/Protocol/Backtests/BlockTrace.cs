using Guardian.Starknet.Chain;

namespace Guardian.Protocol.Backtests;

/// <summary>What the replay keeps of one block.</summary>
internal sealed record BlockTrace(BlockHeader Header, IReadOnlyList<TransactionTrace> Transactions)
{
    private static readonly ulong LastSecond = (ulong)DateTimeOffset.MaxValue.AddYears(-1).ToUnixTimeSeconds();

    /// <summary>Balances before the block, where the Starknet node was asked.</summary>
    public Dictionary<Address, Amount> Balances { get; } = [];

    public DateTimeOffset Time => DateTimeOffset.FromUnixTimeSeconds((long)Header.Timestamp);

    public IEnumerable<Address> MovedTokens =>
        Transactions.SelectMany(traced => traced.Movements).Select(move => move.Event.Token);

    public static BlockTrace Of(Block block, Address account)
    {
        if (block.Header.Timestamp is 0 || block.Header.Timestamp > LastSecond)
            throw new FormatException($"Block {block.Header.Number} has a timestamp that is no date.");
        var traces = block.Transactions.Select(entry => TransactionTrace.Of(entry, account, block.Header.Sequencer));
        return new(block.Header, [.. traces.OfType<TransactionTrace>()]);
    }
}
