using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Accounts;

[Collection(CliUser.Collection)]
public sealed class LockTests(SharedChains chains)
{
    private static readonly Address Thief = Address.Parse("0xbad");

    [Theory, OnBothChains]
    public async Task A_freeze_offers_to_end_the_thiefs_proposal_and_allowance(ChainKind kind)
    {
        using var user = await RobbedAsync(kind);
        user.Shell.Typed = new(Enumerable.Repeat("y", 6));
        var (exitCode, _, shown) = await user.Shell.RunAsync([
            "account",
            "freeze",
            .. user.Recovery.Flags,
            .. user.Payer,
        ]);

        Assert.True(exitCode == 0, shown);
        Assert.Contains("A pending proposal can still complete", shown);
        Assert.Contains("Still pending: \"Set a new owner key\", proposed by the owner key", shown);
        Assert.Contains("0xbad may still take 60 STRK", shown);
        Assert.Empty(user.Shell.Typed);
        Assert.Equal(Amount.Zero, await Strk(user).GetAllowanceAsync(user.Account, Thief));

        await user.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromMinutes(61));
        await user.RefusesAsync("No proposal is pending", ["complete", .. user.Payer]);
    }

    [Fact]
    public async Task Yes_alone_lists_them_and_ends_nothing()
    {
        using var user = await RobbedAsync(ChainKind.Sandbox);
        string[] freeze = ["freeze", .. user.Recovery.Flags, .. user.Payer];
        Assert.Equal((1, 1), await OpenAfterAsync(user, freeze));
        Assert.Single((await user.StateAsync()).Proposals);

        Assert.Equal((0, 0), await OpenAfterAsync(user, [.. freeze, "--cancel-proposals", "--revoke-allowances"]));
        Assert.Empty((await user.StateAsync()).Proposals);
    }

    [Fact]
    public async Task A_submitted_rotation_and_the_quorums_escape_list_what_is_open()
    {
        using var user = await RobbedAsync(ChainKind.Sandbox);
        string[] quorum = [.. user.Friends[0].Flags, .. user.Friends[1].Flags];
        var ballot = user.NewFile();
        await user.RunAsync(["rotate", .. quorum, "--no-send", "--out", ballot]);
        Assert.Equal((0, 1), await OpenAfterAsync(user, ["submit", ballot, .. user.Payer]));

        string[] escape =
        [
            "escape",
            user.Key("fresh").Public,
            .. quorum,
            .. user.Payer,
            "--cancel-proposals",
            "--revoke-allowances",
        ];
        Assert.Equal((0, 0), await OpenAfterAsync(user, escape));
        Assert.Single((await user.StateAsync()).Proposals);
    }

    [Fact]
    public async Task A_cancellation_that_lacks_votes_does_not_hide_that_the_freeze_landed()
    {
        using var user = await RobbedAsync(ChainKind.Sandbox);
        var (exitCode, output, error) = await user.Shell.RunAsync([
            "account",
            "freeze",
            .. user.Friends[0].Flags,
            .. user.Payer,
            "--cancel-proposals",
            "--yes",
        ]);
        Assert.Equal(1, exitCode);
        Assert.StartsWith("Done in block", output);
        Assert.Contains("The lock has landed, but not all that was to follow it. Cancelling it needs", error);
        Assert.True((await user.StateAsync()).IsFrozen);
    }

    private static Erc20 Strk(CliUser user) => new(user.Chain.Client, Token.Strk.Address);

    private static async Task<(int Proposals, int Allowances)> OpenAfterAsync(CliUser user, string[] command)
    {
        var result = await user.RunAsync(command);
        return (result.GetProperty("proposals").GetArrayLength(), result.GetProperty("allowances").GetArrayLength());
    }

    private async Task<CliUser> RobbedAsync(ChainKind kind)
    {
        var user = await CliUser.WithAccountAsync(chains, kind);
        (await user.AsOwner.InvokeAsync([Strk(user).Approve(Thief, TestChain.Tokens(60))])).EnsureSucceeded();
        await user.SendAsync(["escape", user.Key("thief").Public, .. user.Owner.Flags, .. user.Payer]);
        return user;
    }
}
