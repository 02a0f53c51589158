using Microsoft.Playwright;

namespace Guardian.Node.Tests.Operators;

/// <summary>The user's worst day, in Chromium, from the mail onwards.</summary>
[Collection(FourProcesses.Name)]
[Trait("Chain", "Devnet")]
public sealed class PageTests(Networks networks)
{
    [Theory, InlineData(ChainKind.Devnet)]
    public async Task No_on_the_page_rotates_the_key_with_one_guardian_down(ChainKind kind)
    {
        await using var phone = await Phone.OpenAsync();
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        await network.Guardians[0].KillAsync();
        var purse = new Address(PrivateKey.Generate().PublicKey);
        await user.SendAsync(user.Owner, user.Token.Transfer(purse, User.Strk(549)));
        var mail = await network.Mail.ReceivesAsync(Network.AddressOf(user), "Was this you?");
        Assert.Contains($"href=\"{MailServer.LinkIn(mail)}\"", mail.HtmlBody);

        await phone.OpenAsync(MailServer.LinkIn(mail));
        await phone.HeadlineAsync("Was this you?");
        await phone.ShowsAsync("549 STRK");
        await phone.ShowsAsync($"to {purse}");
        await phone.SnapAsync("question");
        var opened = await network.Client.GetStatusAsync(user.Address);
        Assert.Equal(IncidentStage.Open, opened.Incident!.Stage);
        Assert.DoesNotContain(opened.Motions, motion => !motion.IsFinished || motion.Automatic);

        await phone.PressAsync("No, it was not me");
        await phone.HeadlineAsync("Your account is safe");
        await phone.ShowsAsync("The stolen key is locked out.");
        await phone.ShowsAsync($"{network.Guardians[0].Name}: offline");
        await phone.ShowsAsync("set it as the owner key");
        await phone.SnapAsync("safe");
        Assert.Equal(user.Recovery.PublicKey, (await user.Contract.GetStateAsync()).Signer);
        Assert.Empty(phone.Faults);
    }

    [Theory, InlineData(ChainKind.Devnet)]
    public async Task Yes_with_passkeys_leads_past_a_guardian_that_is_down_and_the_grant_lands(ChainKind kind)
    {
        await using var phone = await Phone.OpenAsync();
        var network = await networks.GetAsync(kind);
        var user = await EnrolWithPasskeysAsync(network, phone);
        await network.Guardians[0].KillAsync();
        await user.RobAsync();

        await phone.OpenAsync(
            MailServer.LinkIn(await network.Mail.ReceivesAsync(Network.AddressOf(user), "Was this you?"))
        );
        await phone.PressAsync("Yes, it was me");
        await phone.Page.GetByLabel("Extra STRK").FillAsync("1,000");
        await phone.PressAsync("Continue");
        await phone.Page.GetByRole(AriaRole.Alert).GetByText("is ambiguous").WaitForAsync();
        await phone.Page.GetByLabel("Extra STRK").FillAsync("120.5");
        await phone.PressAsync("Continue");
        await phone.ShowsAsync($"{network.Guardians[0].Name}: offline");
        await phone.SnapAsync("answering");
        await phone.AnswerAsync(network.Guardians[1], "Allow 120.5 STRK more");
        await phone.AnswerAsync(network.Guardians[2], "Allow 120.5 STRK more");
        await phone.HeadlineAsync("Thank you. It was you");

        Assert.Equal(User.Strk(241) / 2u, (await user.Contract.GetHeadroomAsync(user.Token.Address)).Grant);
        Assert.Equal(user.Owner.PublicKey, (await user.Contract.GetStateAsync()).Signer);
        Assert.Empty(phone.Faults);

        // The guardian that was down learns of it too, and so does not freeze the account for silence.
        await network.StartAllAsync();
        await Eventually.True("the news to spread", async () =>
            await Network.StateAsync(network.Guardians[0], user) is { ConfirmedThrough: > 0, Causes: [] }
        );
    }

    [Theory, InlineData(ChainKind.Devnet)]
    public async Task With_the_wallet_stopped_the_guardians_alone_warn_the_user_and_stop_the_thief(ChainKind kind)
    {
        await using var phone = await Phone.OpenAsync();
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        await network.KillWalletAsync();

        await user.RobAsync();
        var link = MailServer.LinkIn(
            await network.Mail.ReceivesAsync(Network.AddressOf(user), "Was this you?", from: network.Guardians[0].Name)
        );
        Assert.Equal(network.Guardians[0].PageUrl.Host, link.Host);
        await phone.OpenAsync(link);
        await phone.PressAsync("No, it was not me");
        await phone.HeadlineAsync("Your account is safe");

        await user.OnChainAsync("the rotation", state => state.Signer == user.Recovery.PublicKey);
    }

    [Theory, InlineData(ChainKind.Devnet)]
    public async Task Neither_the_link_nor_silence_cancels_the_quorums_escape_but_the_users_passkeys_do(ChainKind kind)
    {
        await using var phone = await Phone.OpenAsync();
        var network = await networks.GetAsync(kind);
        var user = await EnrolWithPasskeysAsync(network, phone);
        await network.Chain.ActAsync(
            user,
            new Propose(Party.Quorum, Thief.FreshOwner()),
            network.Guardians[0].Key,
            network.Guardians[1].Key
        );

        await network.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(70));
        await network.CaughtUpAsync(user);
        await phone.OpenAsync(
            MailServer.LinkIn(await network.Mail.ReceivesAsync(Network.AddressOf(user), "new owner key soon"))
        );
        await phone.PressAsync("No, it was not me");
        foreach (var guardian in network.Guardians)
            await phone.ShowsAsync($"{guardian.Name}: waiting for you");
        Assert.NotNull((await user.Contract.GetStateAsync()).ProposalOf(Party.Quorum));
        foreach (var node in network.Operators)
            Assert.DoesNotContain((await Network.StateAsync(node, user))!.Guardianship.Motions, motion =>
                motion.Automatic
            );

        await phone.AnswerAsync(network.Guardians[0], "Cancel what the guardians proposed");
        await phone.AnswerAsync(network.Guardians[1], "Cancel what the guardians proposed");
        Assert.Equal(
            user.Owner.PublicKey,
            (await user.OnChainAsync("the cancellation", state => state.Proposals.Count == 0)).Owner
        );
    }

    [Theory, InlineData(ChainKind.Devnet)]
    public async Task Passkey_answer_given_on_the_clusters_page_gets_no_vote(ChainKind kind)
    {
        await using var phone = await Phone.OpenAsync();
        var network = await networks.GetAsync(kind);
        var guardian = network.Guardians[0];
        var user = await EnrolWithPasskeysAsync(network, phone, [guardian, network.Wallet]);
        var (grant, other) = (await user.DraftAsync(new Unfreeze()), await user.DraftAsync(new Confirm()));

        // A real passkey that the policy lists, tapped by the user on the cluster's own site.
        Assert.Contains(
            "not made at this guardian",
            await PresentAsync(guardian, grant, await TapAsync(phone, network.Wallet.PageUrl, grant))
        );

        // The guardian's own passkey, on a page that the cluster serves under the guardian's host name at another port.
        var lookalike = new UriBuilder(network.Wallet.PageUrl) { Host = guardian.PageUrl.Host }.Uri;
        Assert.Contains("origin", await PresentAsync(guardian, grant, await TapAsync(phone, lookalike, grant)));

        // An answer given at the guardian itself counts for its own ballot only.
        var real = await TapAsync(phone, guardian.PageUrl, other);
        Assert.Contains("challenge", await PresentAsync(guardian, grant, real), StringComparison.OrdinalIgnoreCase);
        Assert.Equal("", await PresentAsync(guardian, other, real));

        // A passkey that anyone may register has no power.
        await using var clusters = await Phone.OpenAsync();
        await clusters.MakePasskeyAsync(guardian);
        Assert.Contains(
            "not in the account",
            await PresentAsync(guardian, grant, await TapAsync(clusters, guardian.PageUrl, grant))
        );

        Assert.Equal(
            AbstentionKind.NeedsAnswer,
            (await Peers.AskAsync(network.Wallet, guardian, new(grant))).Abstention
        );
        Assert.NotNull((await Peers.AskAsync(network.Wallet, guardian, new(other))).Vote);
    }

    [Theory, InlineData(ChainKind.Devnet)]
    public async Task Wrong_link_shows_nothing_of_the_account(ChainKind kind)
    {
        await using var phone = await Phone.OpenAsync();
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        await network.Client.SeenAsync(user, await user.RobAsync());

        await phone.OpenAsync(new Uri(network.Wallet.PageUrl, $"account#{user.Address}.{new string('A', 43)}"));

        await phone.HeadlineAsync("This link does not work");
        Assert.DoesNotContain("STRK", await phone.Page.InnerTextAsync("body"));
    }

    /// <param name="sites">By default every guardian. Chromium's virtual authenticator holds three passkeys.</param>
    private static async Task<User> EnrolWithPasskeysAsync(
        Network network,
        Phone phone,
        IEnumerable<Operator>? sites = null
    )
    {
        List<Felt> passkeys = [];
        foreach (var site in sites ?? network.Guardians)
            passkeys.Add(await phone.MakePasskeyAsync(site));
        await phone.SnapAsync("passkey");
        return await network.EnrolAsync(adjust: policy =>
            policy with
            {
                AnswerKeys = [.. policy.AnswerKeys, .. passkeys],
            }
        );
    }

    private static async Task<Silo.Pages.PasskeyAssertion> TapAsync(Phone phone, Uri site, Ballot ballot)
    {
        await phone.OpenAsync(new Uri(site, "passkey"));
        var parts = await phone.Page.EvaluateAsync<string[]>(
            """
            async challenge => {
              const { toBase64Url } = await import("./assets/page.js");
              const { id, response } = await navigator.credentials.get({ publicKey: { challenge: new Uint8Array(challenge), userVerification: "required" } });
              return [id, ...[response.clientDataJSON, response.authenticatorData, response.signature].map(toBase64Url)];
            }
            """,
            ballot.Hash().ToBigEndian().Select(part => (int)part).ToArray()
        );
        return new(parts[0], parts[1], parts[2], parts[3]);
    }

    private static async Task<string> PresentAsync(
        Operator guardian,
        Ballot ballot,
        Silo.Pages.PasskeyAssertion assertion
    )
    {
        using var reply = await Peers.PostAsync(
            new(guardian.Url, "page/v1/answer"),
            new Silo.Pages.AnswerRequest(ballot, Assertion: assertion)
        );
        return await reply.Content.ReadAsStringAsync();
    }
}
