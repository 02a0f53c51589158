using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Following;

/// <summary>
/// Shows accounts their part of the pre-confirmed block whenever that changes, so that users are warned early.
/// </summary>
internal sealed class Lookout(RpcClient node, Backlog backlog)
{
    private Dictionary<Address, Felt[]> foreseen = [];

    /// <summary>Starts afresh, and returns the accounts that had been shown something.</summary>
    public IEnumerable<Address> Forget()
    {
        (var shown, foreseen) = (foreseen, []);
        return shown.Keys;
    }

    /// <param name="position">The last closed block that has been read.</param>
    public async Task LookAsync(HashSet<Address> watched, ulong position)
    {
        if (watched.Count == 0)
            return;

        Block block;
        try
        {
            block = await node.GetBlockWithReceiptsAsync(BlockId.PreConfirmed);
        }
        catch (RpcErrorException)
        {
            // A node that has no such block still closes the others.
            return;
        }

        var now =
            block.Header.Hash is null && block.Header.Number > position ? Activity.Of(block, watched.Contains) : [];

        // Further ahead than the next block, what has gone from it may only have moved to one that is not read yet.
        foreach (var gone in foreseen.Keys.Except(now.Keys).Where(_ => block.Header.Number <= position + 1).ToList())
        {
            backlog.Add(new Backlog.Foresight(gone, null));
            foreseen.Remove(gone);
        }

        foreach (var (account, activity) in now)
        {
            Felt[] transactions = [.. activity.Deeds.Select(deed => deed.Transaction)];
            if (foreseen.GetValueOrDefault(account)?.SequenceEqual(transactions) != true)
                backlog.Add(new Backlog.Foresight(account, activity));
            foreseen[account] = transactions;
        }

        await backlog.DeliverAsync();
    }
}
