using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Accounts;

[Collection(Household.Collection)]
public sealed class RecoveryTests(SharedChains chains)
{
    private static readonly Address Thief = Address.Parse("0xbad"),
        Accomplice = Address.Parse("0xbad2");

    [Theory, OnBothChains]
    public async Task Friends_and_a_cold_key_take_an_account_back_from_a_thief_with_no_server(ChainKind kind)
    {
        using var home = await Household.WithAccountAsync(chains, kind);
        var (strk, fresh) = (new Erc20(home.Chain.Client, Token.Strk.Address), home.Key("fresh"));
        Call[] approvals = [strk.Approve(Thief, TestChain.Tokens(60)), strk.Approve(Accomplice, 1u)];
        (await home.AsOwner.InvokeAsync(approvals)).EnsureSucceeded();

        await home.SendAsync(["freeze", .. home.Recovery.Flags, .. home.Payer]);
        await home.RefusesAsync("is frozen", ["transfer", "1 STRK", "--to", $"{Thief}", .. home.Owner.Flags]);

        var rotate = home.NewFile();
        Assert.Equal(
            "2 guardians",
            (await home.RunAsync("rotate", "--out", rotate)).GetProperty("missing").GetString()
        );
        string[] copies =
        [
            await home.VoteAsync(home.Friends[0], rotate),
            await home.VoteAsync(home.Friends[2], rotate),
        ];
        await home.RefusesAsync("still needs 1 more guardian", ["submit", copies[0], copies[0], .. home.Payer]);
        await home.RefusesAsync("frozen, so it cannot pay", ["submit", .. copies]);
        await home.SendAsync(["submit", .. copies, .. home.Payer]);
        Assert.Equal(home.Recovery.Secret.PublicKey, (await home.StateAsync()).Signer);
        Assert.Equal("done_already", (await home.RunAsync(["submit", .. copies])).GetProperty("status").GetString());

        var setOwner = home.NewFile();
        var (_, next, shown) = await home.Shell.RunAsync([
            "account",
            "set-owner",
            fresh.Public,
            .. home.Recovery.Flags,
            "--out",
            setOwner,
            "-y",
        ]);
        Assert.Contains($"{Thief} may still take 60 STRK", shown);
        Assert.Contains("needs 2 guardians, or the owner key", next);
        Assert.DoesNotContain(fresh.Public, next);

        await home.SendAsync(["revoke", "--token", "strk", "--spender", $"{Accomplice}", .. home.Payer]);
        Assert.Equal(Amount.Zero, await strk.GetAllowanceAsync(home.Account, Accomplice));
        Assert.Equal(TestChain.Tokens(60), await strk.GetAllowanceAsync(home.Account, Thief));
        await home.SendAsync(["revoke", .. home.Payer]);
        Assert.Equal(Amount.Zero, await strk.GetAllowanceAsync(home.Account, Thief));

        var once = await home.VoteAsync(home.Friends[1], setOwner, "--new-key", fresh.Public);
        await home.SendAsync([
            "submit",
            await home.VoteAsync(home.Friends[2], once, "--new-key", fresh.Public),
            .. home.Payer,
        ]);
        await home.RefusesAsync("account's signer", ["transfer", "1 STRK", "--to", $"{Thief}", .. home.Owner.Flags]);
        await home.SendAsync(["transfer", "5", "STRK", "--to", $"{fresh.Public}", .. fresh.Flags]);
        Assert.Equal(TestChain.Tokens(5), await strk.GetBalanceAsync(Address.Parse(fresh.Public)));
        Assert.Equal(Amount.Zero, await strk.GetBalanceAsync(Thief));
    }

    [Theory, OnBothChains]
    public async Task A_user_who_lost_every_key_gets_the_account_back_after_the_security_period(ChainKind kind)
    {
        using var home = await Household.WithAccountAsync(chains, kind);
        var (fresh, ballot) = (home.Key("fresh"), home.NewFile());
        await home.RunAsync("escape", fresh.Public, "--out", ballot);
        var copies = await Task.WhenAll(
            home.Friends.Take(2).Select(friend => home.VoteAsync(friend, ballot, "--new-key", fresh.Public))
        );
        await home.SendAsync(["submit", .. copies, .. home.Payer]);

        var status = await home.JsonAsync("account", "status");
        Assert.Equal("quorum", status.GetProperty("proposals")[0].GetProperty("party").GetString());
        Assert.Contains("FROZEN until", await home.Shell.SucceedsAsync("account", "status"));
        await home.RefusesAsync("not ready until", ["complete", .. home.Payer]);
        var cancel = await home.RunAsync(["cancel", .. home.Owner.Flags, "--out", home.NewFile()]);
        Assert.Equal("1 guardian, or the recovery key", cancel.GetProperty("missing").GetString());

        await home.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromMinutes(61));
        await home.SendAsync(["complete", .. home.Payer]);
        var state = await home.StateAsync();
        Assert.Equal((fresh.Secret.PublicKey, false), (state.Owner, state.IsFrozen));
    }

    [Theory, OnBothChains]
    public async Task Only_sound_votes_on_one_live_ballot_are_merged(ChainKind kind)
    {
        using var home = await Household.WithAccountAsync(chains, kind);
        var (ballot, another, brief) = (home.NewFile(), home.NewFile(), home.NewFile());
        var made = await home.RunAsync(["rotate", .. home.Friends[0].Flags, "--out", ballot]);
        var lifetime = made.GetProperty("expiry").Deserialize<DateTimeOffset>() - (await home.StateAsync()).Now;
        Assert.InRange(lifetime.TotalHours, 24, 24.1);
        await home.RefusesAsync("exists already", "rotate", "--out", ballot);
        await home.RefusesAsync("to 30 days", "rotate", "--valid-for", "31 days");
        await home.RunAsync(["freeze", .. home.Owner.Flags, "--no-send", "--out", another]);
        await home.RefusesAsync("different ballots", ["submit", ballot, another, .. home.Payer]);

        await home.RunAsync(["freeze", .. home.Owner.Flags, "--no-send", "--out", brief, "--valid-for", "1 minute"]);
        await home.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromMinutes(5));
        await home.RefusesAsync("expired on", ["submit", brief, .. home.Payer]);

        var stranger = await home.VoteAsync(home.Key("stranger"), ballot);
        await home.RefusesAsync("no key of this account", ["submit", stranger, .. home.Payer]);
        var forged = JsonNode.Parse(File.ReadAllText(ballot))!;
        forged["votes"]![0]!["signature"]!["r"] = "0x1";
        var spoilt = home.Shell.Save("spoilt.json", forged.ToJsonString());
        await home.SendAsync([
            "submit",
            stranger,
            await home.VoteAsync(home.Friends[1], ballot),
            spoilt,
            .. home.Payer,
        ]);
        Assert.True((await home.StateAsync()).IsRotated);

        await home.RefusesAsync("changed since this ballot", ["submit", another, .. home.Payer]);
        forged["ballot"]!["chain_id"] = ChainIds.Mainnet.ToString();
        await home.RefusesAsync("is for SN_MAIN", "submit", home.Shell.Save("mainnet.json", forged.ToJsonString()));
    }
}
