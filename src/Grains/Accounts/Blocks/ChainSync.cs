using Guardian.Grains.Following;
using Guardian.Protocol.Network;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Accounts;

/// <summary>Keeps one account's record in step with the chain: it does the reads, and has the rules applied.</summary>
internal sealed class ChainSync(AccountStore store, RpcClient rpc, IChainJournal journal)
{
    private long readingsStarted,
        latestReadingApplied;

    /// <summary>Reads the account again, applies the reading and then the rule, and saves once.</summary>
    public async Task RereadAsync(Rule rule)
    {
        var (_, apply) = await ReadAsync(Query.For(store.Record));
        await store.ChangeAsync((record, context) => rule(apply(record, context), context));
    }

    /// <summary>The record as it would be after reading the chain. Nothing is saved.</summary>
    public async Task<AccountRecord> PeekAsync(string tenant)
    {
        var reading = await ChainReader.ReadAsync(rpc, Query.Brief(store.Record.OwnedBy(tenant)));
        return store.Record.OwnedBy(tenant).ApplyReading(reading);
    }

    /// <summary>Reads a new record, as the chain stood at a block that the follower has read.</summary>
    public async Task<Func<RuleContext, AccountRecord>> ReadNewAsync(Query query, ulong block)
    {
        // Saved first, so that a reorg of this very block finds the account in the journal.
        await journal.SaveUndoAsync(query.Account, block, Undo.Enrolment);
        return await query.Kind.ReadNewAsync(rpc, query, block);
    }

    public async Task ApplyBlockAsync(Activity activity)
    {
        // Taking the lock also waits for an enrolment that has listed the account and not yet saved it.
        if (await store.WithLockAsync(() => TrySaveWithoutRpcAsync(activity)) is not { } unread)
            return;

        var apply = await ReadBlockAsync(unread, activity);
        await store.WithLockAsync(() =>
            RecordThatLacks(activity) is { } record ? SaveBlockAsync(record, activity, apply) : Task.CompletedTask
        );
    }

    public async Task ApplyPreConfirmedAsync(Activity? activity)
    {
        if (await store.AfterPendingWritesAsync() is not { } before)
            return;

        activity = activity is not null && before.IsAffectedBy(activity) ? activity : null;
        if (activity is null && before.Ledger.PreConfirmed.IsEmpty && !before.Causes.Any(cause => cause.Pending))
            return;

        // Activity that raises no incident can wait until its block closes.
        if (activity is not null && TryApplyWithoutRpc(before, activity) is not null)
            return;

        var (_, apply) = await ReadAsync(Query.Brief(before));
        await store.ChangeAsync((record, context) => apply(record, context).ApplyPreConfirmed(activity, context));
    }

    /// <param name="fork">The last block that is still on the chain.</param>
    public async Task RewindAsync(ulong fork)
    {
        if (await store.AfterPendingWritesAsync() is { } before)
            await store.ChangeAsync(await ReadRewindAsync(before, fork));
        await journal.DropUndoAfterAsync(store.Address, fork);
    }

    /// <summary>
    /// Readings may finish out of order, and across a reorg their heights do not say which is newer. So the one that
    /// began last wins.
    /// </summary>
    private async Task<(Reading Reading, Rule Apply)> ReadAsync(Query query)
    {
        var number = ++readingsStarted;
        var reading = await ChainReader.ReadAsync(rpc, query);
        return (reading, Apply);

        AccountRecord Apply(AccountRecord record, RuleContext _)
        {
            latestReadingApplied = Math.Max(latestReadingApplied, number);
            return latestReadingApplied == number ? record.ApplyReading(reading) : record;
        }
    }

    /// <summary>Also null while a reading is under way, since that would overwrite the estimate.</summary>
    private AccountRecord? TryApplyWithoutRpc(AccountRecord record, Activity activity) =>
        readingsStarted == latestReadingApplied
            ? record.Kind.TryApplyWithoutRpc(record, activity, store.NewContext())
            : null;

    /// <summary>The record, if the block affects it and has not been applied to it.</summary>
    private AccountRecord? RecordThatLacks(Activity activity) =>
        store.Saved is { } record && activity.Block > record.Followed.Block && record.IsAffectedBy(activity)
            ? record
            : null;

    /// <summary>Returns the record when the block cannot be applied without reading the chain.</summary>
    private async Task<AccountRecord?> TrySaveWithoutRpcAsync(Activity activity)
    {
        var record = RecordThatLacks(activity);
        if (record is null || TryApplyWithoutRpc(record, activity) is not { } estimated)
            return record;

        await SaveBlockAsync(record, activity, (_, _) => estimated);
        return null;
    }

    private async Task SaveBlockAsync(AccountRecord record, Activity activity, Rule rule)
    {
        await journal.SaveUndoAsync(store.Address, activity.Block, record.ToUndo());
        await store.DecideAsync(rule, record);
    }

    private async Task<Rule> ReadBlockAsync(AccountRecord before, Activity activity)
    {
        var query = Query.Brief(before).With(before.Chain.Policy, activity);
        var (now, apply) = await ReadAsync(query);
        if (now.Block < activity.Block)
            throw new GuardianException(
                GuardianError.ChainUnavailable,
                $"The Starknet node has no block {activity.Block} any more."
            );

        var then = now;
        try
        {
            // After downtime, a block is judged by the balances and keys of its own time.
            if (now.Block > activity.Block)
                then = await ChainReader.ReadAsync(rpc, query with { Ballots = [] }, activity.Block);
        }
        catch (GuardianException)
        {
            // A pruned Starknet node no longer has them, so the present ones are used.
        }

        return (record, context) => apply(record.ApplyBlock(activity, then, context), context);
    }

    private async Task<Rule> ReadRewindAsync(AccountRecord before, ulong fork)
    {
        var undo = before.Followed.Block > fork ? await journal.FindUndoAfterAsync(store.Address, fork) : null;
        try
        {
            if (undo is { Followed: null })
            {
                var fresh = await ReadNewAsync(new(store.Address, before.Kind, before.Chain.Policy), fork);
                return (record, context) => record.Restart(fresh(context), fork);
            }

            var (_, apply) = await ReadAsync(Query.For(before.Rewind(undo, fork)));
            return (record, context) => apply(record.Rewind(undo, fork), context).Reconfirm();
        }
        catch (GuardianException error) when (error.Error == GuardianError.NotAGuardianAccount)
        {
            // The reorg undid the deployment too. Should that land again, the account starts from its first state.
            var deployed = Undo.Enrolment with
            {
                Followed = new(fork, 0, before.Chain.Epoch == 0 ? before.Chain.Signer : before.Followed.Signer),
            };
            return (record, _) => record.Rewind(deployed, fork);
        }
    }
}
