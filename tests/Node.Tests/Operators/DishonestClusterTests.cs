using System.Text.Json;
using Guardian.Cli.Tests;
using Guardian.Protocol.Answers;
using Guardian.Starknet.Messages;

namespace Guardian.Node.Tests.Operators;

/// <summary>
/// P4: the wallet's operator, who also holds the stolen owner key, gets no vote that lets funds leave.
/// </summary>
[Collection(FourProcesses.Name)]
public sealed class DishonestClusterTests(Networks networks)
{
    [Theory, OnBothChains]
    public async Task No_guardian_votes_for_what_frees_funds_without_the_users_answer(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        var theft = await user.RobAsync();
        var (escape, _) = await network.Chain.ActAsync(
            user,
            new Propose(Party.Quorum, Thief.FreshOwner()),
            network.Guardians[0].Key,
            network.Guardians[1].Key
        );
        await network.CaughtUpAsync(user);
        AccountAction[] actions =
        [
            await GrantAsync(user),
            new Unfreeze(),
            new RunCalls([user.Token.Transfer(Thief.Address, 1u)]),
            new MakeChange(Thief.FreshOwner()),
            new MakeChange(new NewRecoveryKey(PublicKey.Zero)),
            new MakeChange(new NewGuardians(GuardianSet.Of(1, network.Wallet.Key.PublicKey))),
            new MakeChange(new NewPolicy(new([]))),
            new MakeChange(new NewCode(1u)),
            new Propose(Party.Quorum, Thief.FreshOwner()),
            new CancelProposal(Party.Quorum, escape.Hash()),
            new Confirm(),
            new SetContact(new("thief@example.org"), DateTimeOffset.UtcNow),
        ];
        Ballot[] ballots =
        [
            .. await Task.WhenAll(actions.Select(user.DraftAsync)),
            await user.ConfirmingAsync(await user.DraftAsync(new Freeze()), theft.BlockNumber!.Value),
        ];

        foreach (var ballot in ballots)
        {
            await RefusedAsync(
                network,
                new SignedBallot(ballot).With(ballot.Sign(user.Owner)),
                "needs the user's answer"
            );
        }

        // What only locks needs no answer, since each guardian has seen the theft.
        Assert.NotNull(
            (await Peers.AskAsync(network.Wallet, network.Guardians[2], new(await user.DraftAsync(new Freeze())))).Vote
        );
    }

    [Theory, OnBothChains]
    public async Task No_guardian_votes_on_a_forged_altered_expired_or_borrowed_answer(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var (user, other) = (await network.EnrolAsync(), await network.EnrolAsync());
        var grant = await GrantAsync(user);
        var real = await user.AnswerAsync(grant);
        var (ballot, now) = (real.Ballot, (await user.Contract.GetStateAsync()).Now);

        await RefusedAsync(
            network,
            real with
            {
                Answer = new(user.AnswerKey.PublicKey, user.Owner.Sign(ballot.Hash())),
            },
            "not a signature on this ballot"
        );
        await RefusedAsync(
            network,
            real with
            {
                Ballot = ballot with { Action = grant with { Amount = User.Strk(450) } },
            },
            "not a signature on this ballot"
        );
        await RefusedAsync(network, real with { Ballot = ballot with { Salt = 1u } }, "not a signature on this ballot");
        await RefusedAsync(
            network,
            real with
            {
                Ballot = ballot with { Expiry = ballot.Expiry.AddDays(1) },
            },
            "not a signature on this ballot"
        );
        await RefusedAsync(
            network,
            SignedBallot.Answered(ballot with { Expiry = now.AddMinutes(-5) }, user.AnswerKey),
            "expired"
        );
        await RefusedAsync(
            network,
            SignedBallot.Answered(ballot with { ChainId = ChainIds.Mainnet }, user.AnswerKey),
            "another chain"
        );
        await RefusedAsync(network, SignedBallot.Answered(ballot, other.AnswerKey), "not in the account's policy");
        await RefusedAsync(
            network,
            real with
            {
                Ballot = ballot with { Account = other.Address },
            },
            "not in the account's policy"
        );
        await RefusedAsync(network, SignedBallot.Answered(ballot, network.Wallet.Key), "not in the account's policy");
        await RefusedAsync(network, SignedBallot.Answered(ballot, user.Owner), "not in the account's policy");

        Assert.True((await Peers.AskAsync(network.Wallet, network.Guardians[0], real)).Vote?.IsFor(ballot.Hash()));
        using var shell = new Shell();
        var decisions = JsonElement
            .Parse(
                await shell.SucceedsAsync(
                    "decisions",
                    "--config",
                    network.Guardians[0].ConfigPath,
                    "--last",
                    "1000",
                    "--json"
                )
            )
            .EnumerateArray()
            .Where(row => row.GetProperty("hash").GetString() == $"{ballot.Hash()}")
            .ToList();
        Assert.Equal([true, false, false], decisions.Select(row => row.GetProperty("voted").GetBoolean()));
        Assert.Equal("The user answered.", decisions[0].GetProperty("reason").GetString());
    }

    [Theory, OnBothChains]
    public async Task Replayed_answer_frees_nothing_again(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        var (used, held) = (
            await user.AnswerAsync(await GrantAsync(user)),
            await user.AnswerAsync(await GrantAsync(user))
        );
        await network.Client.CarryAsync(used);

        await RefusedAsync(network, used, "carried out already");
        await network.Chain.ActAsync(user, new MakeChange(Thief.FreshOwner()), user.Owner, user.Recovery);
        await RefusedAsync(network, held, "epoch");
    }

    [Theory, OnBothChains]
    public async Task Owner_key_listed_as_an_answer_key_still_cannot_answer(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        var policy = (await user.Contract.GetStateAsync()).Policy with
        {
            AnswerKeys = [AnswerKeys.Hash(user.Owner.PublicKey)],
        };
        await network.Chain.ActAsync(user, new MakeChange(new NewPolicy(policy)), user.Owner, user.Recovery);

        await RefusedAsync(
            network,
            SignedBallot.Answered(await user.DraftAsync(await GrantAsync(user)), user.Owner),
            "also a party's key"
        );
    }

    [Theory, OnBothChains]
    public async Task No_guardian_locks_an_account_whose_chain_shows_no_cause(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        await network.Client.SeenAsync(
            user,
            await user.SendAsync(user.Owner, user.Token.Transfer(new(0x5u), User.Strk(1)))
        );

        await RefusedAsync(network, new(await user.DraftAsync(new Freeze())), "no cause");
        await RefusedAsync(network, new(await user.DraftAsync(new Rotate())), "no cause");
    }

    [Theory, OnBothChains]
    public async Task No_guardian_signs_a_message_in_Guardians_own_domain_even_with_an_answer(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var user = await network.EnrolAsync();
        var vote = (await user.DraftAsync(new Unfreeze())).ToTypedData();
        var respelt = vote.Replace(
            "\"name\":\"Guardian\"",
            $"\"name\":\"0x000{Felt.FromShortString("Guardian").ToString()[2..]}\""
        );
        var outside = vote.Replace(
            "\"name\":\"Guardian\",\"version\":\"1\"",
            "\"name\":\"Account.execute_from_outside\",\"version\":\"2\""
        );

        foreach (var message in new[] { vote, respelt, outside })
        {
            var sign = new SignMessage(TypedData.Parse(message).MessageHash(user.Address), message);
            await RefusedAsync(network, await user.AnswerAsync(sign), "own domains");
            await RefusedAsync(
                network,
                await user.AnswerAsync(sign with { TypedData = null }),
                "comes with its typed data"
            );
        }
    }

    [Theory, OnBothChains]
    public async Task Cluster_cannot_quiet_a_guardians_watch_or_redirect_its_warnings(ChainKind kind)
    {
        var network = await networks.GetAsync(kind);
        var (user, guardian) = (await network.EnrolAsync(), network.Guardians[0]);
        var theft = await user.RobAsync();
        await network.CaughtUpAsync(user);
        var yes = await user.ConfirmingAsync(await user.DraftAsync(new Confirm()), theft.BlockNumber!.Value);
        var contact = await user.DraftAsync(
            new SetContact(new("thief@example.org"), DateTimeOffset.UtcNow.AddMinutes(1))
        );

        foreach (var ballot in new[] { yes, contact })
        {
            // One guardian's vote twice, and another's forged, are no quorum.
            var vote = ballot.Sign(network.Guardians[1].Key);
            var claim = SignedBallot.Answered(ballot, user.Owner) with
            {
                Votes = [vote, vote, vote with { Key = network.Guardians[2].Key.PublicKey }],
            };
            await Assert.ThrowsAsync<IOException>(() =>
                Peers.Reach(network.Wallet.Key, guardian).ForwardAsync(claim, CancellationToken.None)
            );
        }

        // A real answer, signed before its block was known, cannot have named that block's hash.
        var early = SignedBallot.Answered(yes.Confirming(theft.BlockNumber.Value, blockHash: 0x123u), user.AnswerKey);
        var refusal = await Assert.ThrowsAsync<IOException>(() =>
            Peers.Reach(network.Wallet.Key, guardian).ForwardAsync(early, CancellationToken.None)
        );
        Assert.Contains("not on the chain", refusal.Message);

        await network.Mail.ReceivesAsync(Network.AddressOf(user), "Was this you?", from: guardian.Name);
        var record = (await Network.StateAsync(guardian, user))!;
        Assert.Equal(
            (IncidentStage.Open, Network.AddressOf(user)),
            (record.Incident!.Stage, record.Contact!.Contact.Email)
        );
    }

    private static async Task<Grant> GrantAsync(User user) =>
        new(user.Token.Address, User.Strk(10), (await user.Contract.GetStateAsync()).Now.AddHours(2));

    private static async Task RefusedAsync(Network network, SignedBallot request, string reason)
    {
        foreach (var guardian in network.Guardians)
        {
            var reply = await Peers.AskAsync(network.Wallet, guardian, request);
            Assert.Null(reply.Vote);
            Assert.Contains(reason, reply.Reason);
        }
    }
}
