using Guardian.Protocol.Keys;

namespace Guardian.Contract.Tests.Actions;

/// <summary>A kind of key is one class. The toy kind here is known to no other code.</summary>
public sealed class KeyKindTests
{
    private static readonly KeyKinds Kinds = new([new BadgeKind()]);
    private static readonly PublicKey Badge = new(5u);
    private static readonly Ballot Ballot = new(
        ChainIds.Sepolia,
        new(0xaccu),
        new Rotate(),
        0,
        1u,
        DateTimeOffset.UnixEpoch
    );

    [Fact]
    public void Each_kind_reads_and_writes_its_own_keys()
    {
        Assert.Equal(Badge, Kinds.Parse("Badge:5"));
        Assert.Equal("badge:5", Kinds.Format(Badge));
        Assert.Equal(Ann.PublicKey, Kinds.Parse(Kinds.Format(Ann.PublicKey)));
        Assert.Equal($"{Ann.PublicKey}", Kinds.Format(Ann.PublicKey));
        Assert.Throws<FormatException>(() => KeyKinds.Known.Parse("badge:5"));
    }

    [Fact]
    public void Each_kind_says_which_of_its_keys_can_be_guardians()
    {
        var mixed = GuardianSet.Of(2, Ann.PublicKey, Badge);
        Assert.Null(PartyLimits.GuardiansFault(mixed, Kinds));
        Assert.StartsWith("The guardian 0x5 is not", PartyLimits.GuardiansFault(mixed));
        Assert.StartsWith(
            "The guardian badge:0 is not",
            PartyLimits.GuardiansFault(GuardianSet.Of(1, PublicKey.Zero), Kinds)
        );
    }

    [Fact]
    public void Each_kind_verifies_its_own_votes()
    {
        var vote = BadgeKind.Sign(Badge, Ballot);
        Assert.True(Kinds.Verify(vote, Ballot.Hash()));
        Assert.False(Kinds.Verify(vote, (Ballot with { Epoch = 1 }).Hash()));
        Assert.False(vote.IsFor(Ballot.Hash()));
        Assert.True(Kinds.Verify(Ballot.Sign(Ann), Ballot.Hash()));
        Assert.False(Kinds.Verify(BadgeKind.Sign(Ann.PublicKey, Ballot), Ballot.Hash()));
    }

    [Fact]
    public void A_vote_that_needs_its_own_call_gets_it_before_the_action()
    {
        var ann = Ballot.Sign(Ann);
        var calls = Ballot.ToCalls([ann, BadgeKind.Sign(Badge, Ballot)], Kinds);
        Assert.Equal(2, calls.Count);
        Assert.Equal([Badge, Ballot.Hash()], calls[0].Calldata);
        Assert.Equal(Call.Of(Ballot.Account, "rotate").Selector, calls[1].Selector);
        Assert.Equal([2u, Badge, 0u, 0u, ann.Key, ann.Signature.R, ann.Signature.S], calls[1].Calldata.Skip(2));
        Assert.Equal(Ballot.ToCall(ann).Calldata, Assert.Single(Ballot.ToCalls([ann], Kinds)).Calldata);
    }

    /// <summary>A key is a number from 1 to 99, and its signature is the hash and that number.</summary>
    private sealed class BadgeKind : IKeyKind
    {
        public string Prefix => "badge:";

        public static Vote Sign(PublicKey key, Ballot ballot) => new(key, new(ballot.Hash(), key));

        public bool Owns(PublicKey key) => key.Value < 100u;

        public bool IsValid(PublicKey key) => !key.IsZero;

        public PublicKey Parse(string text) => new(Felt.Parse(text));

        public string Format(PublicKey key) => $"{key.Value.ToBigInteger()}";

        public bool Verify(Vote vote, Felt ballotHash) => vote.Signature == new Signature(ballotHash, vote.Key);

        public VoteSubmission Submit(Vote vote, Ballot ballot) =>
            new(default, Call.Of(ballot.Account, "approve_by_badge", vote.Key, vote.Signature.R));
    }
}
