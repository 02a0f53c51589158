using System.Collections.Concurrent;
using System.Diagnostics;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli.Backtests;

/// <summary>The blocks to replay, oldest first, from files or from a node.</summary>
internal static class History
{
    public const int MaxBlocks = 1_000_000;

    private const int AtOnce = 8,
        Tries = 4;

    private static readonly TimeSpan ProgressEvery = TimeSpan.FromSeconds(2);

    public static List<BlockTrace> Read(IEnumerable<string> paths, Address account) =>
        InOrder(paths.Select(path => UserFile.Parse(path, utf8 => BlockTrace.Of(Block.Parse(utf8), account))));

    /// <param name="caps">The tokens whose balances are read, before each block in which they move.</param>
    public static async Task<List<BlockTrace>> FetchAsync(
        ChainRun run,
        Address account,
        ulong first,
        ulong last,
        IReadOnlyList<Cap> caps
    )
    {
        if (last - first >= MaxBlocks)
            throw new CommandException($"The range has more than {MaxBlocks} blocks. Narrow it with --from and --to.");
        var (blocks, turn, shown) = (new ConcurrentBag<BlockTrace>(), new Lock(), Stopwatch.GetTimestamp());
        var options = new ParallelOptions { MaxDegreeOfParallelism = AtOnce, CancellationToken = run.Cancellation };
        await Parallel.ForAsync(first, last + 1, options, async (number, cancellation) =>
        {
            var block = await RetryAsync(
                () => run.Node.GetBlockWithReceiptsAsync(BlockId.Number(number), cancellation),
                cancellation
            );
            if (block.Header.Number != number)
                throw new CommandException($"Asked for block {number}, the node sent block {block.Header.Number}.");
            var trace = BlockTrace.Of(block, account);
            var moved = trace.Steps.SelectMany(step => step.Movements).Select(move => move.Event.Token).ToHashSet();
            foreach (var cap in caps.Where(cap => moved.Contains(cap.Token)))
            {
                if (await BalanceAsync(run, account, cap, number, cancellation) is { } balance)
                    trace.Balances[cap.Token] = balance;
            }

            blocks.Add(trace);
            lock (turn)
            {
                if (Stopwatch.GetElapsedTime(shown) < ProgressEvery)
                    return;
                shown = Stopwatch.GetTimestamp();
                run.Dialog.Show($"Read {blocks.Count} of {last - first + 1} blocks.");
            }
        });
        return InOrder(blocks);
    }

    private static async Task<Amount?> BalanceAsync(
        ChainRun run,
        Address account,
        Cap cap,
        ulong block,
        CancellationToken cancellation
    )
    {
        if (block == 0)
            return Amount.Zero;

        var token = new Erc20(run.Node, cap.Token);
        try
        {
            return await RetryAsync(
                () => token.GetBalanceAsync(account, BlockId.Number(block - 1), cancellation),
                cancellation
            );
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.ContractNotFound)
        {
            return Amount.Zero;
        }
        catch (Exception error) when (error is RpcErrorException or FormatException)
        {
            return cap.Share == 0
                ? null
                : throw new CommandException(
                    $"The cap on {Token.Name(run.ChainId, cap.Token)} is a share, and the node gave no balance at block "
                        + $"{block - 1}: {error.Message.TrimEnd('.')}. Use an archive node, or give --balance."
                );
        }
    }

    private static async Task<T> RetryAsync<T>(Func<Task<T>> read, CancellationToken cancellation)
    {
        for (var tried = 1; ; tried++)
        {
            try
            {
                return await read();
            }
            catch (NodeUnavailableException) when (tried < Tries)
            {
                await Task.Delay(250 << tried, cancellation);
            }
        }
    }

    private static List<BlockTrace> InOrder(IEnumerable<BlockTrace> unordered)
    {
        List<BlockTrace> blocks = [.. unordered.DistinctBy(b => (b.Header.Number, b.Header.Hash))];
        blocks.Sort((a, b) => a.Header.Number.CompareTo(b.Header.Number));
        foreach (var (before, after) in blocks.Zip(blocks.Skip(1), (a, b) => (a.Header, b.Header)))
        {
            if (before.Number == after.Number)
                throw new CommandException($"Two different blocks have the number {after.Number}.");
            var isChild =
                after.Number != before.Number + 1
                || after.ParentHash is null
                || before.Hash is null
                || after.ParentHash == before.Hash;
            if (!isChild || after.Timestamp < before.Timestamp)
            {
                throw new CommandException(
                    $"Block {after.Number} does not follow block {before.Number}: they are of two chains, or a reorg "
                        + "came between them."
                );
            }
        }

        return blocks;
    }
}
