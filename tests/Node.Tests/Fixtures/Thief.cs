using Guardian.Client;
using Guardian.Starknet.Chain;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>The steps that most tests begin with.</summary>
internal static class Thief
{
    public static readonly Address Address = new(0xbadu);

    public static async Task<Receipt> SendAsync(this User user, PrivateKey key, Call call) =>
        (await user.As(key).InvokeAsync([call], TestChain.Unestimated)).EnsureSucceeded();

    /// <summary>Takes the whole cap with the owner key.</summary>
    public static async Task<Receipt> RobAsync(this User user) =>
        await user.SendAsync(user.Owner, user.Token.Transfer(Address, await user.GetBalanceAsync() * 55u / 100u));

    /// <summary>The status once the node has taken this transaction in.</summary>
    public static Task<AccountStatus> SeenAsync(this IGuardianClient client, User user, Receipt receipt) =>
        client.UntilAsync(user.Address, "the follower", status => status.Block >= receipt.BlockNumber);

    public static async Task<AccountStatus> DenyAsync(this IGuardianClient client, User user, Receipt receipt) =>
        await client.DenyAsync(user.Address, (await client.SeenAsync(user, receipt)).Incident!.Number);

    /// <summary>Sends an action straight to the chain, past every node.</summary>
    public static async Task<(Ballot Ballot, Receipt Receipt)> ActAsync(
        this TestChain chain,
        User user,
        AccountAction action,
        params PrivateKey[] keys
    )
    {
        var ballot = await user.DraftAsync(action);
        return (
            ballot,
            (await chain.Accounts[^1].InvokeAsync([ballot.ToCall(keys.Select(ballot.Sign))])).EnsureSucceeded()
        );
    }

    public static async Task<int> CountEventsAsync(this TestChain chain, User user, string name) =>
        await chain
            .Client.GetAllEventsAsync(
                new(BlockId.Number(0), BlockId.Latest)
                {
                    Address = user.Address,
                    Keys =
                    [
                        [Starknet.Hashing.Keccak.Selector(name)],
                    ],
                }
            )
            .CountAsync();

    public static NewOwnerKey FreshOwner() => new(PrivateKey.Generate().PublicKey);
}
