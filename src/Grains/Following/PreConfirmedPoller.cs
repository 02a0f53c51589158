using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Following;

/// <summary>
/// Shows accounts their part of the pre-confirmed block whenever that changes, so that users are warned early.
/// </summary>
internal sealed class PreConfirmedPoller(RpcClient rpc, Backlog backlog)
{
    private Dictionary<Address, Felt[]> preConfirmed = [];

    /// <summary>Whether an account has been shown something that may have to be withdrawn.</summary>
    public bool HasActivity => preConfirmed.Count > 0;

    /// <summary>Starts afresh, and returns the accounts that had been shown something.</summary>
    public IEnumerable<Address> Forget()
    {
        (var shown, preConfirmed) = (preConfirmed, []);
        return shown.Keys;
    }

    /// <param name="position">The last closed block that has been read.</param>
    public async Task PollAsync(HashSet<Address> enrolled, ulong position)
    {
        if (enrolled.Count == 0)
            return;

        Block block;
        try
        {
            block = await rpc.GetBlockWithReceiptsAsync(BlockId.PreConfirmed);
        }
        catch (RpcErrorException)
        {
            // Some Starknet nodes serve no pre-confirmed block. Closed blocks are still followed.
            return;
        }

        var now =
            block.Header.Hash is null && block.Header.Number > position ? Activity.Of(block, enrolled.Contains) : [];

        // If the pre-confirmed block is further ahead, a transaction that left it may be in a closed block that is not
        // read yet.
        foreach (
            var gone in preConfirmed.Keys.Except(now.Keys).Where(_ => block.Header.Number <= position + 1).ToList()
        )
        {
            backlog.Add(new Backlog.PreConfirmedActivity(gone, null));
            preConfirmed.Remove(gone);
        }

        foreach (var (account, activity) in now)
        {
            Felt[] transactions = [.. activity.Transactions.Select(transaction => transaction.Hash)];
            if (preConfirmed.GetValueOrDefault(account)?.SequenceEqual(transactions) != true)
                backlog.Add(new Backlog.PreConfirmedActivity(account, activity));
            preConfirmed[account] = transactions;
        }

        await backlog.DeliverAsync();
    }
}
