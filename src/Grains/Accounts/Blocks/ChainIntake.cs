using Guardian.Grains.Following;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Accounts;

/// <summary>Does the reading that each event of the chain needs, and returns the rule that takes it in.</summary>
internal sealed class ChainIntake(RpcClient rpc, IChainJournal journal)
{
    private long started,
        applied;

    /// <summary>False while a reading may still be applied, and so overwrite what is reckoned meanwhile.</summary>
    public bool IsAtRest => started == applied;

    /// <summary>
    /// Readings may finish out of order, and heights say nothing of that across a reorg. So the one that began last
    /// wins.
    /// </summary>
    public async Task<(Reading Reading, Rule Apply)> ReadAsync(Query query)
    {
        var number = ++started;
        var reading = await ChainReader.ReadAsync(rpc, query);
        return (reading, (record, _) =>
            (applied = Math.Max(applied, number)) == number ? record.Read(reading) : record
        );
    }

    /// <summary>A new record, as the chain stood at a block that the follower has read.</summary>
    public async Task<Func<RuleContext, AccountRecord>> StartAsync(Query query, ulong block)
    {
        // It comes first, so that a reorg of this very block finds the account.
        await journal.SaveUndoAsync(query.Account, block, Undo.Enrolment);
        var reading = await ChainReader.ReadAsync(rpc, query, block);
        if (query.Watched is not { } policy)
            return context => ChainUpdates.Start(reading, context);

        var (window, partial) = await ChainReader.OrUnavailable(WatchedReader.ReadWindowAsync(rpc, reading));
        reading = await ChainReader.ReadAsync(rpc, query.With(policy, window), block);
        return context => Watching.Start(reading, window, partial, context);
    }

    /// <summary>
    /// Requires that a confirming ballot names its block's hash, which nobody knew before that block closed.
    /// </summary>
    public async Task CheckConfirmationAsync(Ballot ballot)
    {
        if (ballot.Confirms is not { } block)
            return;
        if (
            block > await ChainReader.OrUnavailable(rpc.GetBlockNumberAsync())
            || !ballot.NamesBlock(
                (await ChainReader.OrUnavailable(rpc.GetBlockHeaderAsync(BlockId.Number(block)))).Hash ?? Felt.Zero
            )
        )
        {
            throw new GuardianException(
                GuardianError.BadBallot,
                "The ballot confirms a block that is not on the chain."
            );
        }
    }

    public async Task<Rule> ApplyBlockAsync(AccountRecord before, Activity activity)
    {
        var query = Query.Brief(before).With(before.Chain.Policy, activity);
        var (now, apply) = await ReadAsync(query);
        if (now.Block < activity.Block)
        {
            throw new GuardianException(
                GuardianError.ChainUnavailable,
                $"The node has no block {activity.Block} any more."
            );
        }

        // After downtime a block is judged by the balances and keys of its own time, if the node still has them.
        var then = now;
        try
        {
            if (now.Block > activity.Block)
                then = await ChainReader.ReadAsync(rpc, query with { Ballots = [] }, activity.Block);
        }
        catch (GuardianException) { }

        return (record, context) => apply(record.ApplyBlock(activity, then, context), context);
    }

    /// <param name="fork">The last block that still stands.</param>
    public async Task<Rule> RewindAsync(AccountRecord before, ulong fork)
    {
        var undo = before.Followed.Block > fork ? await journal.FindUndoAfterAsync(before.Chain.Address, fork) : null;
        try
        {
            if (undo is { Followed: null })
            {
                var fresh = await StartAsync(new(before.Chain.Address, Query.For(before).Watched), fork);
                return (record, context) => record.Restart(fresh(context), fork);
            }

            var (_, apply) = await ReadAsync(Query.For(before.Rewind(undo, fork)));
            return (record, context) => apply(record.Rewind(undo, fork), context).Reconfirm();
        }
        catch (GuardianException error) when (error.Error == GuardianError.NotAGuardianAccount)
        {
            // Its deployment was undone too. If that returns, the account is as it was deployed, and its blocks follow.
            var deployed = Undo.Enrolment with
            {
                Followed = new(fork, 0, before.Chain.Epoch == 0 ? before.Chain.Signer : before.Followed.Signer),
            };
            return (record, _) => record.Rewind(deployed, fork);
        }
    }
}
