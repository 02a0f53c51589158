using Guardian.Grains.Accounts;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Silo.Api;

/// <summary>Ballots that the node writes for the user, on the page and for a backend alike.</summary>
internal static class Drafts
{
    /// <summary>It lasts 12 hours from now.</summary>
    public static Ballot Grant(AccountState chain, Address token, Amount amount)
    {
        var ballot = Ballot.For(chain, new Confirm());
        return ballot with { Action = new Grant(token, amount, ballot.Expiry.AddHours(11)) };
    }

    /// <summary>
    /// Confirms up to the block that the user was shown, so what a thief does meanwhile stays in question. For a
    /// watch-only account that holds at once, and there is no motion.
    /// </summary>
    public static async Task<Motion?> ConfirmAsync(
        this IAccountGrain account,
        AccountStatus status,
        ulong block,
        Ballot ballot,
        RpcClient rpc,
        bool askUser
    )
    {
        if (block > status.Block)
            throw new GuardianException(GuardianError.BadRequest, "That block has not been shown.");
        if (status.WatchOnly)
        {
            await account.AcknowledgeAsync(block);
            return null;
        }

        var shown = await ChainReader.OrUnavailable(rpc.GetBlockHeaderAsync(BlockId.Number(block)));
        return await account.RequestAsync(ballot.Confirming(shown.Number, shown.Hash ?? Felt.Zero), askUser);
    }
}
