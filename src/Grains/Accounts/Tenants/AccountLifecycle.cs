using Guardian.Grains.Following;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Accounts;

/// <summary>Creates and erases an account's record, together with its entry in the follower's list.</summary>
internal sealed class AccountLifecycle(
    AccountStore store,
    ChainSync chain,
    RpcClient rpc,
    IFollowerGrain follower,
    IChainJournal journal
)
{
    /// <summary>Applies a rule after reading the chain, and first creates the record if there is none of that kind.</summary>
    public async Task StartAsync(Query query, Rule rule)
    {
        // A record for which nothing is enforced gives way to one of another kind.
        bool Exists() =>
            store.Saved is { IsAbandoned: false } saved && (saved.Kind == query.Kind || saved.Kind.IsEnforced);
        AccountRecord Begin(AccountRecord fresh, RuleContext context) => rule(fresh.Replacing(store.Saved), context);

        if (!Exists())
        {
            // A dry run, so that a refusal comes before the account is listed.
            var context = store.NewContext();
            Begin(ChainUpdates.Start(query.Kind, await ChainReader.ReadAsync(rpc, query), context), context);
        }

        var created = await store.WithLockAsync(async () =>
        {
            if (Exists())
                return false;

            var block = await follower.AddAccountAsync(store.Address);

            // A reorg must not restore the record that this one replaces.
            if (store.Saved is not null)
                await journal.DropUndoAfterAsync(store.Address, 0);
            var fresh = await chain.ReadNewAsync(query, block);
            await store.DecideAsync(Begin, fresh(store.NewContext()));
            return true;
        });
        if (!created)
            await chain.RereadAsync(rule);
    }

    /// <summary>Erases an abandoned record, once its feed has all of its events.</summary>
    public Task EraseAsync() =>
        store.WithLockAsync(async () =>
        {
            if (store.Saved is not { IsAbandoned: true, Tenancy.FeedQueue.IsEmpty: true })
                return;

            await follower.RemoveAccountAsync(store.Address);
            await journal.DropUndoAfterAsync(store.Address, 0);
            await store.EraseAsync();
        });
}
