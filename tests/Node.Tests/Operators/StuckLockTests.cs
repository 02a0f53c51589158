using Guardian.Grains.Guardians;
using Guardian.Protocol.Answers;
using Guardian.Silo.Peers;

namespace Guardian.Node.Tests.Operators;

/// <summary>"Not me" ends in a lock, whatever has gone wrong at the wallet's node.</summary>
public sealed class StuckLockTests : TwoGuardiansTest
{
    private const string LockedOut = "Your owner key is locked out";

    [Fact]
    public async Task Guardians_send_the_lock_when_the_wallets_payer_cannot()
    {
        await EnrolAsync(wallet: WithEmptyPayer);
        var theft = await User.RobAsync();
        await SeenByAllAsync(theft);

        await Wallet.Client.DenyAsync(User, theft);

        await Wallet.ReceivesAsync(LockedOut);
        Assert.Equal(1, await Chain.CountEventsAsync(User, "Rotated"));
    }

    [Fact]
    public async Task Guardians_lock_revoke_and_say_so_when_the_wallet_dies_with_their_votes_and_it_asks_nothing_on_its_return()
    {
        await EnrolAsync();
        await Wallet.StopAsync();
        var theft = await User.SendAsync(User.Owner, User.Token.Approve(Thief.Address, User.Strk(500)));
        await Task.WhenAll(Guardians.Select(guardian => guardian.SeesAsync(User, theft)));

        var rotation = new SignedBallot(await User.DraftAsync(new Rotate()));
        foreach (var guardian in Guardians)
            Assert.NotNull((await AskAsync(guardian, rotation)).Vote);

        await Eventually.True("a guardian's message", () =>
            Task.FromResult(Guardians.Any(guardian => guardian.Titles.Contains(LockedOut)))
        );
        await Eventually.True("the revocation", async () =>
            (await User.Token.GetAllowanceAsync(User.Address, Thief.Address)).IsZero
        );
        await Wallet.StartAsync();
        await Wallet.ReceivesAsync(LockedOut);
        await Wallet.Client.DeliveredAsync(User.Address);
        Assert.Equal([LockedOut], Wallet.Titles.Distinct());
        Assert.Equal(IncidentStage.Denied, (await Wallet.Client.GetStatusAsync(User.Address)).Incident!.Stage);
    }

    [Fact]
    public async Task Guardian_that_finds_no_quorum_freezes()
    {
        await EnrolAsync();
        var theft = await User.RobAsync();
        await SeenByAllAsync(theft);
        await Task.WhenAll(Wallet.StopAsync(), Guardians[1].StopAsync());

        await AskAsync(Guardians[0], new(await User.DraftAsync(new Rotate())));

        await Guardians[0].ReceivesAsync("Your account is frozen");
        Assert.True(await User.Contract.GetStateAsync() is { IsFrozen: true, IsRotated: false });
    }

    [Fact]
    public async Task Page_says_that_a_lock_is_stuck_and_a_restarted_node_sends_it_at_once()
    {
        await using var phone = await Phone.OpenAsync(timeZone: "Asia/Kolkata");
        await EnrolAsync(
            wallet: settings => WithEmptyPayer(settings) with { Explorer = new("https://explorer.example/") },
            guardians: WithEmptyPayer
        );
        var theft = await User.SendAsync(
            User.Owner,
            User.Token.Transfer(Thief.Address, User.Strk(549) + 993_485_791_200_000_000u)
        );
        var letter = await Wallet.ReceivesAsync("Was this you?");
        Assert.Contains(letter.Notice.Lines, line => line.StartsWith("549.99 STRK went to", StringComparison.Ordinal));
        Assert.Contains(letter.Notice.Lines, line =>
            line.EndsWith($"https://explorer.example/tx/{theft.TransactionHash}", StringComparison.Ordinal)
        );

        await phone.OpenAsync(letter.Link!);
        Assert.Equal(
            "549.9934857912 STRK",
            await phone.Page.GetByText("549.99 STRK", new() { Exact = true }).GetAttributeAsync("title")
        );
        Assert.Equal(
            $"https://explorer.example/tx/{theft.TransactionHash}",
            await phone.Page.GetByText("See it on a block explorer").GetAttributeAsync("href")
        );
        var at = (await Wallet.Client.GetStatusAsync(User.Address)).Outflows[0].At.ToOffset(new(5, 30, 0));
        await phone.ShowsAsync($"{at:HH:mm} GMT+5:30");
        Assert.DoesNotContain("UTC", await phone.Page.InnerTextAsync("main"));
        await phone.SnapAsync("local-time");
        await phone.PressAsync("No, it was not me");
        await phone.HeadlineAsync("Your account is not locked yet");
        await phone.ShowsAsync("Acme: voted");
        await phone.SnapAsync("stuck");
        Assert.Empty(phone.Faults);

        // The page would wake the account, and so hide a node that does not do that itself.
        await phone.OpenAsync(new Uri("about:blank"));
        await Task.WhenAll(Guardians.Append(Wallet).Select(node => node.StopAsync()));
        await Wallet.StartAsync();
        await User.OnChainAsync("the rotation", state => state.IsRotated);
    }

    [Fact]
    public async Task User_is_asked_to_answer_for_a_rotation_when_a_guardian_missed_a_theft_that_a_reorg_undid()
    {
        await EnrolAsync();
        await Guardians[1].StopAsync();
        var theft = await User.RobAsync();
        await Task.WhenAll(Wallet.SeesAsync(User, theft), Guardians[0].SeesAsync(User, theft));
        await Chain.Dev.AbortBlocksAsync(theft.BlockNumber!.Value);
        await Chain.Dev.AdvanceTimeAsync(TimeSpan.FromSeconds(5));
        var undone = await Wallet.Client.UntilAsync(User.Address, "the reorg", status =>
            status.Incident?.Stage == IncidentStage.Undone
        );
        await Guardians[1].StartAsync();

        await Wallet.Client.DenyAsync(User.Address, undone.Incident!.Number);

        await Wallet.ReceivesAsync("Your guardians need your answer to lock the thief out");
        var waiting = (await Wallet.Client.GetStatusAsync(User.Address)).Motions.Single(motion => motion.AwaitsAnswer);
        await Wallet.Client.AnswerAsync(User.Address, waiting.Hash, Answer.Sign(waiting.Signed.Ballot, User.AnswerKey));
        await User.OnChainAsync("the rotation", state => state.IsRotated);
    }

    private Task<GuardianReply> AskAsync(LocalNode guardian, SignedBallot ballot) =>
        new RemoteGuardian(Peers.Http, guardian.AsPeer, new KeySigner(Wallet.Key), TimeProvider.System).AskAsync(
            ballot,
            default
        );
}
