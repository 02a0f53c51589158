using Guardian.Protocol.Network;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace Guardian.Grains.Following;

[GrainType("follower")]
[Reentrant]
internal sealed partial class FollowerGrain : Grain, IFollowerGrain
{
    private const int BlocksAtOnce = 16;
    private const ulong MaxLag = 30;

    private static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(30);

    private readonly IPersistentState<Stored<Cursor>> storage;
    private readonly IAccountDirectory directory;
    private readonly IChainJournal journal;
    private readonly RpcClient rpc;
    private readonly Timing timing;
    private readonly TimeProvider clock;
    private readonly ILogger logger;
    private readonly Backlog backlog;
    private readonly List<Subscription> subscriptions;
    private readonly Forks forks;
    private readonly PreConfirmedPoller preConfirmed;
    private readonly CoalescingRunner polls;

    private HashSet<Address> enrolled = [];
    private Task saving = Task.CompletedTask;
    private bool stopped;
    private ulong position,
        head;
    private DateTimeOffset? lastBlockTime,
        lastReorg;
    private DateTimeOffset lastProgressLog;
    private (DateTimeOffset Since, Exception Error)? failure;

    public FollowerGrain(
        [PersistentState("follower")] IPersistentState<Stored<Cursor>> storage,
        IAccountDirectory directory,
        IChainJournal journal,
        IEnumerable<IBlockSubscriber> subscribers,
        RpcClient rpc,
        Timing timing,
        TimeProvider clock,
        ILogger<FollowerGrain> logger
    )
    {
        (this.storage, this.directory, this.journal, this.rpc) = (storage, directory, journal, rpc);
        (this.timing, this.clock, this.logger) = (timing, clock, logger);
        (backlog, forks) = (
            new(GrainFactory, clock, (account, error) =>
                LogAccountFailed(error.IfUnexpected(), account, error.Message)
            ),
            new(rpc, journal)
        );
        (preConfirmed, polls) = (new(rpc, backlog), new(PollAsync));
        subscriptions = [.. subscribers.Select(subscriber => new Subscription(subscriber, rpc, logger))];
    }

    private Cursor Cursor => storage.State.Value!;

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        // Orleans activates a grain before it asks who is calling, so a client could start a second follower.
        if (this.GetPrimaryKeyString() != IFollowerGrain.Key)
            throw new InvalidOperationException("A cluster has one follower.");

        var chainId = await rpc.GetChainIdAsync(cancellationToken);
        if (storage.State.Value is null)
        {
            var latest = await rpc.GetBlockHeaderAsync(cancellation: cancellationToken);
            await journal.AddBlocksAsync([latest]);
            await storage.SaveAsync(new(chainId, latest.Number), this);
        }
        else if (Cursor.ChainId != chainId)
        {
            throw new IOException($"The database follows chain {Cursor.ChainId}, but {rpc} is on {chainId}.");
        }

        (enrolled, position, lastReorg) = (await directory.LoadAsync(), Cursor.Block, Cursor.LastReorg);
        foreach (var rewind in Cursor.Rewinds)
            backlog.Add(rewind);
        subscriptions.ForEach(subscription => subscription.Rewind(position));
        this.RegisterGrainTimer(WakeAsync, new(TimeSpan.Zero, timing.Poll) { KeepAlive = true, Interleave = true });
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        stopped = true;
        return Task.CompletedTask;
    }

    public async Task<ulong> AddAccountAsync(Address account)
    {
        // The poll under way may have begun before the account was deployed.
        await polls.RequestAsync().WaitAsync(TimeSpan.FromSeconds(15)).IgnoringFailure();

        // A database failure becomes "unavailable", which a client retries and which hides the details.
        if (failure?.Error is { } error and not RpcException)
            throw new IOException(error.Message);
        if (failure is not null || head > position + MaxLag)
        {
            throw new GuardianException(
                GuardianError.ChainUnavailable,
                failure?.Error.Message ?? "The node is still catching up with the chain."
            );
        }

        await directory.AddAsync(account);
        enrolled.Add(account);

        // A silo that is cut off may still run a follower, which loaded the directory earlier. Writing the cursor
        // detects that: either this write fails, or the other follower's next one does, and it restarts with the
        // account.
        await SaveCursorAsync(evenIfUnchanged: true);
        return position;
    }

    public async Task RemoveAccountAsync(Address account)
    {
        await directory.RemoveAsync(account);
        enrolled.Remove(account);
    }

    public Task<ulong> GetPositionAsync(Address account) => Task.FromResult(backlog.StoredThrough(position, account));

    public Task<FollowerProgress> GetProgressAsync() =>
        Task.FromResult(new FollowerProgress(backlog.StoredThrough(position), head, lastBlockTime));

    public Task<string?> GetAlarmAsync()
    {
        var now = clock.GetUtcNow();
        return Task.FromResult(
            failure is var (since, error) && now - since >= Min(MaxSilence, 10 * timing.Poll) ? Describe(error)
            : head > position + MaxLag ? $"The follower is at block {position} of {head}."
            : now - lastBlockTime > timing.MaxBlockAge
                ? $"The last block, {position}, is from {lastBlockTime:u}. The Starknet node may have stalled."
            : backlog.Failing is var (account, why) ? $"Account {account} cannot take in its blocks: {why}"
            : subscriptions.Find(subscription => subscription.Failure is not null) is { } stuck
                ? $"{stuck.Name} is held up after block {stuck.Position}: {stuck.Failure}"
            : head > backlog.StoredThrough(position) + MaxLag
                ? $"Accounts have stored block {backlog.StoredThrough(position)} of {head}."
            : null
        );

        static TimeSpan Min(TimeSpan a, TimeSpan b) => a < b ? a : b;
    }

    public Task WakeAsync()
    {
        polls.RequestAsync().Ignore();
        return Task.CompletedTask;
    }

    private async Task PollAsync()
    {
        if (stopped)
            return;
        try
        {
            var before = position;
            await CatchUpAsync();

            // Just after a block has closed, the pre-confirmed one holds too little to be worth a request.
            if (position == before || preConfirmed.HasActivity)
                await preConfirmed.PollAsync(enrolled, position);
            failure = null;
        }
        catch (Exception error)
        {
            if (error.Message != failure?.Error.Message)
                logger.LogIfUnexpected(error, $"following the chain after block {position}");
            failure = (failure?.Since ?? clock.GetUtcNow(), error);
        }
    }

    private async Task CatchUpAsync()
    {
        // A lower head whose hash we know means a Starknet node that lags. A reorg shows only once another block
        // replaces one of ours.
        var last = await rpc.GetBlockHeaderAsync();
        head = last.Number;

        // The next block's parent hash shows a reorg, except on starknet-devnet, where two blocks can have one hash.
        if (head > position && timing.IsDevelopmentChain)
            last = await rpc.GetBlockHeaderAsync(BlockId.Number(position));
        if (last.Number <= position)
        {
            lastBlockTime = TimeOf(last);
            if (await forks.ContradictsAsync(last))
                await RewindAsync();
        }

        do
        {
            if (position < head && !await ReadBlocksAsync())
                await RewindAsync();
            subscriptions.ForEach(subscription => subscription.Deliver());
            await backlog.DeliverAsync();
            await SaveCursorAsync();
        } while (position < head && !stopped);
    }

    /// <summary>
    /// Reads the next blocks side by side. False when they do not continue the chain that was followed.
    /// </summary>
    private async Task<bool> ReadBlocksAsync()
    {
        var numbers = Enumerable
            .Range(1, (int)Math.Min(head - position, BlocksAtOnce))
            .Select(offset => position + (ulong)offset)
            .ToList();
        var reads = numbers.ConvertAll(number => rpc.GetBlockWithReceiptsAsync(BlockId.Number(number)));
        await ((Task)Task.WhenAll(reads)).IgnoringFailure();

        // The blocks before a failed one are kept, or a Starknet node that often fails would never be caught up with.
        Block[] blocks =
        [
            await reads[0],
            .. await Task.WhenAll(reads.Skip(1).TakeWhile(read => read.IsCompletedSuccessfully)),
        ];
        if (
            blocks
                .Zip(numbers)
                .Any(pair => pair.First.Header is { Hash: null } || pair.First.Header.Number != pair.Second)
        )
        {
            throw new NodeUnavailableException($"{rpc} gave another block than the one asked for.");
        }

        // A reorg may fall between two of the requests. What follows it waits for the next round.
        var linked = blocks
            .TakeWhile((block, index) => index == 0 || block.Header.ParentHash == blocks[index - 1].Header.Hash)
            .ToList();

        // After a restart the journal is ahead of the cursor, so a block itself may have been replaced.
        var replaced = await forks.ContradictsParentAsync(blocks[0].Header);
        foreach (var block in linked)
            replaced = replaced || await forks.ContradictsAsync(block.Header);
        if (replaced)
            return false;

        await journal.AddBlocksAsync(linked.Select(block => block.Header));
        foreach (var (account, activity) in linked.SelectMany(block => Activity.Of(block, enrolled.Contains)))
            backlog.Add(new Backlog.Closed(account, activity with { ReadingsDoubtedUntil = lastReorg }));
        subscriptions.ForEach(subscription => subscription.Add(linked));
        (position, lastBlockTime) = (linked[^1].Header.Number, TimeOf(linked[^1].Header));

        if (head > position + MaxLag && clock.GetUtcNow() > lastProgressLog + TimeSpan.FromSeconds(5))
        {
            LogCatchingUp(position, head);
            lastProgressLog = clock.GetUtcNow();
        }

        return true;
    }

    private async Task RewindAsync()
    {
        var (fork, (oldest, newest)) = (
            await forks.FindAsync(head, CancellationToken.None),
            (await journal.GetRangeAsync())!.Value
        );
        if (fork >= newest)
            throw new NodeUnavailableException($"{rpc} gives blocks that do not fit together.");
        LogReorg(newest - fork, fork);
        if (fork < oldest)
            LogTooDeep(oldest);

        // The sequencer's clock may be a little ahead of this one.
        (position, lastReorg) = (Math.Min(position, fork), clock.GetUtcNow().AddMinutes(1));
        subscriptions.ForEach(subscription => subscription.Rewind(position));
        foreach (
            var account in (await journal.GetAccountsAfterAsync(fork))
                .Union(backlog.Accounts)
                .Union(preConfirmed.Forget())
                .ToList()
        )
        {
            backlog.Add(new Backlog.Rewind(account, fork));
        }

        // Which accounts must go back is stored before the blocks that show it are forgotten.
        await SaveCursorAsync(evenIfUnchanged: true);
        await journal.DropBlocksAfterAsync(fork);
    }

    /// <summary>One write at a time, since each names the version that the one before it made.</summary>
    private Task SaveCursorAsync(bool evenIfUnchanged = false)
    {
        return saving = AfterAsync(saving);

        async Task AfterAsync(Task earlier)
        {
            await earlier.IgnoringFailure();
            await WriteCursorAsync(evenIfUnchanged);
        }
    }

    private async Task WriteCursorAsync(bool evenIfUnchanged)
    {
        var before = Cursor.Block;
        var cursor = Cursor with
        {
            Block = subscriptions
                .Select(subscription => subscription.Position)
                .Append(backlog.StoredThrough(position))
                .Min(),
            Rewinds = [.. backlog.Rewinds],
            LastReorg = lastReorg,
        };
        if (!evenIfUnchanged && cursor.Block == before && cursor.Rewinds.SequenceEqual(Cursor.Rewinds))
            return;
        await storage.SaveAsync(cursor, this);
        if (cursor.Block > IChainJournal.Depth && cursor.Block / 1000 > before / 1000)
            await journal.PruneBeforeAsync(cursor.Block - IChainJournal.Depth);
    }

    private string Describe(Exception error) =>
        error switch
        {
            RpcException => $"The chain cannot be read past block {position}: {error.Message}",
            _ when error.IsExpected() =>
                $"The follower cannot store its progress past block {position}: {error.Message}",
            _ =>
                $"The follower has a bug after block {position} ({error.GetType().Name}). The log has the stack trace.",
        };

    private static DateTimeOffset TimeOf(BlockHeader header) =>
        DateTimeOffset.FromUnixTimeSeconds((long)header.Timestamp);

    [LoggerMessage(LogLevel.Information, "Catching up: at block {Block} of {Head}")]
    private partial void LogCatchingUp(ulong block, ulong head);

    [LoggerMessage(LogLevel.Warning, "A reorg undid {Depth} blocks after block {Fork}")]
    private partial void LogReorg(ulong depth, ulong fork);

    [LoggerMessage(
        LogLevel.Error,
        "The reorg reaches past block {Oldest}, the oldest kept, so accounts may still show outflows from before it"
    )]
    private partial void LogTooDeep(ulong oldest);

    [LoggerMessage(LogLevel.Warning, "Account {Account} could not take in a block, and will be tried again: {Cause}")]
    private partial void LogAccountFailed(Exception? unexpected, Address account, string cause);
}
