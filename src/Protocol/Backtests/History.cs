using System.Collections.Concurrent;
using System.Diagnostics;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Protocol.Backtests;

/// <summary>The blocks to replay, oldest first, from files or from a Starknet node.</summary>
internal static class History
{
    private const int ParallelReads = 8,
        MaxAttempts = 4;

    private static readonly TimeSpan ProgressEvery = TimeSpan.FromSeconds(2);

    public static List<BlockTrace> Read(IEnumerable<string> paths, Address account) =>
        InOrder(paths.Select(path => UserFile.Parse(path, utf8 => BlockTrace.Of(Block.Parse(utf8), account))));

    /// <param name="caps">The tokens whose balances are read, before each block in which they move.</param>
    /// <param name="progress">Told every few seconds how many blocks have been read, by one thread at a time.</param>
    public static async Task<List<BlockTrace>> FetchAsync(
        RpcClient rpc,
        Address account,
        IEnumerable<ulong> numbers,
        IReadOnlyList<Cap> caps,
        Action<int> progress,
        CancellationToken stop
    )
    {
        var (blocks, gate, shown) = (new ConcurrentBag<BlockTrace>(), new Lock(), Stopwatch.GetTimestamp());
        var options = new ParallelOptions { MaxDegreeOfParallelism = ParallelReads, CancellationToken = stop };
        await Parallel
            .ForEachAsync(numbers, options, async (number, cancellation) =>
            {
                var block = await RetryAsync(
                        () => rpc.GetBlockWithReceiptsAsync(BlockId.Number(number), cancellation),
                        cancellation
                    )
                    .ConfigureAwait(false);
                if (block.Header.Number != number)
                    throw new InputException($"Asked for block {number}, the node sent block {block.Header.Number}.");
                var trace = BlockTrace.Of(block, account);
                await ReadBalancesAsync(rpc, account, trace, caps, cancellation).ConfigureAwait(false);

                blocks.Add(trace);
                lock (gate)
                {
                    if (Stopwatch.GetElapsedTime(shown) < ProgressEvery)
                        return;
                    shown = Stopwatch.GetTimestamp();
                    progress(blocks.Count);
                }
            })
            .ConfigureAwait(false);
        return InOrder(blocks);
    }

    /// <summary>Adds to each block the balances before it, of those of the tokens that move in it.</summary>
    public static Task ReadBalancesAsync(
        RpcClient rpc,
        Address account,
        IEnumerable<BlockTrace> blocks,
        IReadOnlyList<Cap> caps,
        CancellationToken stop
    ) =>
        Parallel.ForEachAsync(
            blocks,
            new ParallelOptions { MaxDegreeOfParallelism = ParallelReads, CancellationToken = stop },
            (block, cancellation) => new(ReadBalancesAsync(rpc, account, block, caps, cancellation))
        );

    private static async Task ReadBalancesAsync(
        RpcClient rpc,
        Address account,
        BlockTrace block,
        IReadOnlyList<Cap> caps,
        CancellationToken cancellation
    )
    {
        var moved = block.MovedTokens.ToHashSet();
        foreach (var cap in caps.Where(cap => moved.Contains(cap.Token)))
        {
            if (
                await BalanceAsync(rpc, account, cap, block.Header.Number, cancellation).ConfigureAwait(false) is
                { } balance
            )
                block.Balances[cap.Token] = balance;
        }
    }

    private static async Task<Amount?> BalanceAsync(
        RpcClient rpc,
        Address account,
        Cap cap,
        ulong block,
        CancellationToken cancellation
    )
    {
        if (block == 0)
            return Amount.Zero;

        var token = new Erc20(rpc, cap.Token);
        try
        {
            return await RetryAsync(
                    () => token.GetBalanceAsync(account, BlockId.Number(block - 1), cancellation),
                    cancellation
                )
                .ConfigureAwait(false);
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.ContractNotFound)
        {
            return Amount.Zero;
        }
        catch (Exception error) when (error is RpcErrorException or FormatException)
        {
            return cap.Share == 0
                ? null
                : throw new MissingBalanceException(
                    cap.Token,
                    $"the node gave no balance at block {block - 1}: {error.Message.TrimEnd('.')}"
                );
        }
    }

    private static async Task<T> RetryAsync<T>(Func<Task<T>> read, CancellationToken cancellation)
    {
        for (var tried = 1; ; tried++)
        {
            try
            {
                return await read().ConfigureAwait(false);
            }
            catch (NodeUnavailableException) when (tried < MaxAttempts)
            {
                await Task.Delay(250 << tried, cancellation).ConfigureAwait(false);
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
                throw new InputException($"Two different blocks have the number {after.Number}.");
            var isChild =
                after.Number != before.Number + 1
                || after.ParentHash is null
                || before.Hash is null
                || after.ParentHash == before.Hash;
            if (!isChild || after.Timestamp < before.Timestamp)
            {
                throw new InputException(
                    $"Block {after.Number} does not follow block {before.Number}: they are of two chains, or a reorg "
                        + "came between them."
                );
            }
        }

        return blocks;
    }
}
