using Guardian.Sandbox.Classes;
using Guardian.Sandbox.Execution;
using Guardian.Sandbox.State;
using Guardian.Sandbox.Transactions;

namespace Guardian.Sandbox.Blocks;

/// <summary>The blocks and the state after each. Not for more than one thread at a time.</summary>
internal sealed class SandboxChain
{
    private readonly List<ClosedBlock> blocks = [];
    private readonly Dictionary<Felt, ClosedBlock> byHash = [];
    private readonly Dictionary<Felt, ClosedBlock> byTransaction = [];
    private readonly StateHistory history = new();

    public SandboxChain(Catalogue catalogue, ChainClock clock)
    {
        (Catalogue, Clock) = (catalogue, clock);
        Seal(null, Genesis.State);
    }

    public Catalogue Catalogue { get; }

    public ChainClock Clock { get; }

    public ClosedBlock Latest => blocks[^1];

    /// <summary>
    /// As on devnet, code runs at the time of the latest block, and a block gets its own when it closes.
    /// </summary>
    private BlockContext OpenBlock => new(Latest.Number + 1, Latest.Timestamp, number => blocks[(int)number].Hash);

    public ClosedBlock? At(ulong number) => number <= Latest.Number ? blocks[(int)number] : null;

    public ClosedBlock? WithHash(Felt hash) => byHash.GetValueOrDefault(hash);

    public ClosedBlock? Holding(Felt transactionHash) => byTransaction.GetValueOrDefault(transactionHash);

    /// <summary>The state after a block. Writes to it are discarded.</summary>
    public PendingState StateAfter(ClosedBlock block) => new(key => history.Read(key, block.Number));

    public CallResult Call(PendingState state, Call call) =>
        new Executor(state, Catalogue, new(OpenBlock), Executor.MaxSteps).Call(
            Address.Zero,
            call.To,
            call.Selector,
            call.Calldata
        );

    public Outcome Run(HashedTransaction transaction, PendingState state, RunMode mode) =>
        new TransactionRun(transaction, state, Catalogue, OpenBlock, mode).Run();

    /// <summary>Runs the transaction and, unless it is rejected, closes a block on it.</summary>
    public Outcome Include(HashedTransaction transaction)
    {
        var state = StateAfter(Latest);
        var outcome = Run(transaction, state, RunMode.Include);
        Seal(new(transaction, outcome), [.. state.Changes]);
        return outcome;
    }

    public ClosedBlock AddEmptyBlock() => Seal(null, []);

    /// <summary>Undoes this block and all after it, and returns them, newest first.</summary>
    public List<ClosedBlock> Abort(ClosedBlock first)
    {
        var aborted = blocks[(int)first.Number..];
        blocks.RemoveRange((int)first.Number, aborted.Count);
        history.Truncate(first.Number);
        foreach (var block in aborted)
        {
            byHash.Remove(block.Hash);
            if (block.Content is { } content)
                byTransaction.Remove(content.Transaction.Hash);
        }

        aborted.Reverse();
        return aborted;
    }

    private ClosedBlock Seal(IncludedTransaction? content, IReadOnlyList<KeyValuePair<StateKey, Felt>> changes)
    {
        var block = new ClosedBlock(
            (ulong)blocks.Count,
            blocks is [] ? Felt.Zero : Latest.Hash,
            Clock.StampBlock(),
            content
        );
        blocks.Add(block);
        byHash.Add(block.Hash, block);
        if (content is not null)
            byTransaction.Add(content.Transaction.Hash, block);
        history.Append(block.Number, changes);
        return block;
    }
}
