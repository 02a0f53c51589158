using Guardian.Grains.Notices;
using Guardian.Starknet.Messages;

namespace Guardian.Node.Tests.Story;

[Collection(OneNode.Name)]
public sealed class AskingAheadTests(Trials trials)
{
    private const string Permit = """
        {"types": {"StarknetDomain": [{"name": "name", "type": "shortstring"}, {"name": "version", "type": "shortstring"},
                                      {"name": "chainId", "type": "shortstring"}, {"name": "revision", "type": "shortstring"}],
                   "Login": [{"name": "Site", "type": "shortstring"}]},
         "primaryType": "Login", "message": {"Site": "shop.example"},
         "domain": {"name": "Shop", "version": "1", "chainId": "SN_SEPOLIA", "revision": "1"}}
        """;

    [Theory, OnBothChains]
    public async Task Large_payment_that_was_asked_ahead_goes_through_and_opens_no_incident(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        var ballot = await user.DraftAsync(
            new Grant(user.Token.Address, User.Strk(900), (await user.Contract.GetStateAsync()).Now.AddHours(2))
        );

        await node.Client.SubmitAsync(new(ballot));
        Assert.Contains("Allow 900 STRK more", (await node.LetterAsync(user, NoticeKind.AnswerNeeded)).Notice.Lines[0]);
        await node.Client.CarryAsync(SignedBallot.Answered(ballot, user.AnswerKey));

        Assert.Null(
            (
                await node.Client.SeenAsync(
                    user,
                    await user.SendAsync(user.Owner, user.Token.Transfer(new(0x5u), User.Strk(900)))
                )
            ).Incident
        );
    }

    [Theory, OnBothChains]
    public async Task Unlimited_approval_takes_the_owner_and_the_answered_quorum(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        var signed = await user.AnswerAsync(new RunCalls([user.Token.Approve(new(0x5u), Amount.MaxValue)]));
        Assert.Contains("UNLIMITED", Protocol.Words.BallotWords.Of(signed.Ballot).Lines[0]);

        await node.Client.CarryAsync(signed.With(signed.Ballot.Sign(user.Owner)));

        Assert.Equal(Amount.MaxValue, await user.Token.GetAllowanceAsync(user.Address, new(0x5u)));
        Assert.Null(
            (
                await node.Client.SeenAsync(user, await user.SendAsync(user.Owner, user.Token.Transfer(new(0x6u), 1u)))
            ).Incident
        );
    }

    [Theory, OnBothChains]
    public async Task Votes_on_a_message_make_a_signature_that_the_account_accepts(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var user = await node.EnrolAsync();
        var hash = TypedData.Parse(Permit).MessageHash(user.Address);
        var signed = await user.AnswerAsync(new SignMessage(hash, Permit));

        var motion = await node.Client.CarryAsync(signed.With(signed.Ballot.Sign(user.Owner)));

        var signature = signed.Ballot.ToMessageSignature(motion.Signed.Votes);
        var valid = await node.Chain.Client.CallAsync(
            Call.Of(user.Address, "is_valid_signature", [hash, (uint)signature.Count, .. signature])
        );
        Assert.Equal([Felt.FromShortString("VALID")], valid);
    }

    [Theory, OnBothChains]
    public async Task Change_of_contact_is_announced_to_the_old_address_and_an_older_one_cannot_be_replayed(
        ChainKind kind
    )
    {
        var node = await trials.GetAsync(kind);
        var user = await User.DeployAsync(node.Chain.Client, node.Trial.Guardians);
        var first = await user.AnswerAsync(
            new SetContact(new("old@example.org"), DateTimeOffset.UtcNow.AddMinutes(-2))
        );
        await node.Client.EnrolAsync(first);

        await user.EnrolAsync(node.Client, new("new@example.org"));
        var replayed = await user.AnswerAsync(first.Ballot.Action);
        Assert.Contains(
            "only a later one replaces it",
            (await Assert.ThrowsAsync<GuardianException>(() => node.Client.EnrolAsync(replayed))).Message
        );

        var letter = await node.LetterAsync(user, NoticeKind.ContactChanged);
        Assert.Equal(("old@example.org", null), (letter.Notice.To, letter.Link));
        Assert.Equal("new@example.org", (await node.Client.GetStatusAsync(user.Address)).Contact?.Email);
    }
}
