using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Accounts;

[Collection(CliUser.Collection)]
public sealed class RecoveryTests(SharedChains chains)
{
    private static readonly Address Thief = Address.Parse("0xbad"),
        Accomplice = Address.Parse("0xbad2");

    [Theory, OnBothChains]
    public async Task Friends_and_a_cold_key_take_an_account_back_from_a_thief_with_no_server(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        var (strk, fresh) = (new Erc20(user.Chain.Client, Token.Strk.Address), user.Key("fresh"));
        Call[] approvals = [strk.Approve(Thief, TestChain.Tokens(60)), strk.Approve(Accomplice, 1u)];
        (await user.AsOwner.InvokeAsync(approvals)).EnsureSucceeded();

        await user.SendAsync(["freeze", .. user.Recovery.Flags, .. user.Payer]);
        await user.RefusesAsync("is frozen", ["transfer", "1 STRK", "--to", $"{Thief}", .. user.Owner.Flags]);

        var rotate = user.NewFile();
        Assert.Equal(
            "2 guardians",
            (await user.RunAsync("rotate", "--out", rotate)).GetProperty("missing").GetString()
        );
        string[] copies =
        [
            await user.VoteAsync(user.Friends[0], rotate),
            await user.VoteAsync(user.Friends[2], rotate),
        ];
        await user.RefusesAsync("still needs 1 more guardian", ["submit", copies[0], copies[0], .. user.Payer]);
        await user.RefusesAsync("frozen, so it cannot pay", ["submit", .. copies]);
        await user.SendAsync(["submit", .. copies, .. user.Payer]);
        Assert.Equal(user.Recovery.Secret.PublicKey, (await user.StateAsync()).Signer);
        Assert.Equal("done_already", (await user.RunAsync(["submit", .. copies])).GetProperty("status").GetString());

        var setOwner = user.NewFile();
        var (_, next, shown) = await user.Shell.RunAsync([
            "account",
            "set-owner",
            fresh.Public,
            .. user.Recovery.Flags,
            "--out",
            setOwner,
            "-y",
        ]);
        Assert.Contains($"{Thief} may still take 60 STRK", shown);
        Assert.Contains("needs 2 guardians, or the owner key", next);
        Assert.DoesNotContain(fresh.Public, next);

        await user.SendAsync(["revoke", "--token", "strk", "--spender", $"{Accomplice}", .. user.Payer]);
        Assert.Equal(Amount.Zero, await strk.GetAllowanceAsync(user.Account, Accomplice));
        Assert.Equal(TestChain.Tokens(60), await strk.GetAllowanceAsync(user.Account, Thief));
        await user.SendAsync(["revoke", .. user.Payer]);
        Assert.Equal(Amount.Zero, await strk.GetAllowanceAsync(user.Account, Thief));

        var once = await user.VoteAsync(user.Friends[1], setOwner, "--new-key", fresh.Public);
        await user.SendAsync([
            "submit",
            await user.VoteAsync(user.Friends[2], once, "--new-key", fresh.Public),
            .. user.Payer,
        ]);
        await user.RefusesAsync("account's signer", ["transfer", "1 STRK", "--to", $"{Thief}", .. user.Owner.Flags]);
        await user.SendAsync(["transfer", "5", "STRK", "--to", $"{fresh.Public}", .. fresh.Flags]);
        Assert.Equal(TestChain.Tokens(5), await strk.GetBalanceAsync(Address.Parse(fresh.Public)));
        Assert.Equal(Amount.Zero, await strk.GetBalanceAsync(Thief));
    }

    [Theory, OnBothChains]
    public async Task A_user_who_lost_every_key_gets_the_account_back_after_the_security_period(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        var (fresh, ballot) = (user.Key("fresh"), user.NewFile());
        await user.RunAsync("escape", fresh.Public, "--out", ballot);
        var copies = await Task.WhenAll(
            user.Friends.Take(2).Select(friend => user.VoteAsync(friend, ballot, "--new-key", fresh.Public))
        );
        await user.SendAsync(["submit", .. copies, .. user.Payer]);

        var status = await user.JsonAsync("account", "status");
        Assert.Equal("quorum", status.GetProperty("proposals")[0].GetProperty("party").GetString());
        Assert.Contains("FROZEN until", await user.Shell.SucceedsAsync("account", "status"));
        await user.RefusesAsync("not ready until", ["complete", .. user.Payer]);
        var cancel = await user.RunAsync(["cancel", .. user.Owner.Flags, "--out", user.NewFile()]);
        Assert.Equal("1 guardian, or the recovery key", cancel.GetProperty("missing").GetString());

        await user.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromMinutes(61));
        await user.SendAsync(["complete", .. user.Payer]);
        var state = await user.StateAsync();
        Assert.Equal((fresh.Secret.PublicKey, false), (state.Owner, state.IsFrozen));
    }

    [Theory, OnBothChains]
    public async Task Only_sound_votes_on_one_live_ballot_are_merged(ChainKind kind)
    {
        using var user = await CliUser.WithAccountAsync(chains, kind);
        var (ballot, another, brief) = (user.NewFile(), user.NewFile(), user.NewFile());
        var made = await user.RunAsync(["rotate", .. user.Friends[0].Flags, "--out", ballot]);
        var lifetime = made.GetProperty("expiry").Deserialize<DateTimeOffset>() - (await user.StateAsync()).Now;
        Assert.InRange(lifetime.TotalHours, 24, 24.1);
        await user.RefusesAsync("exists already", "rotate", "--out", ballot);
        await user.RefusesAsync("to 30 days", "rotate", "--valid-for", "31 days");
        await user.RunAsync(["freeze", .. user.Owner.Flags, "--no-send", "--out", another]);
        await user.RefusesAsync("different ballots", ["submit", ballot, another, .. user.Payer]);

        await user.RunAsync(["freeze", .. user.Owner.Flags, "--no-send", "--out", brief, "--valid-for", "1 minute"]);
        await user.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromMinutes(5));
        await user.RefusesAsync("expired on", ["submit", brief, .. user.Payer]);

        var stranger = await user.VoteAsync(user.Key("stranger"), ballot);
        await user.RefusesAsync("no key of this account", ["submit", stranger, .. user.Payer]);
        var forged = JsonNode.Parse(File.ReadAllText(ballot))!;
        forged["votes"]![0]!["signature"]!["r"] = "0x1";
        var spoilt = user.Shell.Save("spoilt.json", forged.ToJsonString());
        await user.SendAsync([
            "submit",
            stranger,
            await user.VoteAsync(user.Friends[1], ballot),
            spoilt,
            .. user.Payer,
        ]);
        Assert.True((await user.StateAsync()).IsRotated);

        await user.RefusesAsync("changed since this ballot", ["submit", another, .. user.Payer]);
        forged["ballot"]!["chain_id"] = ChainIds.Mainnet.ToString();
        await user.RefusesAsync("is for SN_MAIN", "submit", user.Shell.Save("mainnet.json", forged.ToJsonString()));
    }
}
