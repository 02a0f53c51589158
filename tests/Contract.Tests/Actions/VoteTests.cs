using System.Numerics;

namespace Guardian.Contract.Tests.Actions;

/// <summary>What makes a signature count, and count once.</summary>
public sealed class VoteTests(SharedChains chains) : AccountTest(chains)
{
    private const string Unsorted = "Guardian: votes must ascend";

    private static readonly BigInteger CurveOrder = Felt.Parse(
            "0x800000000000010ffffffffffffffffb781126dcae7b2321e66a241adc64d2f"
        )
        .ToBigInteger();

    [Theory, OnBothChains]
    public async Task One_guardian_does_not_count_twice_even_by_its_signatures_mirror(ChainKind kind)
    {
        await OpenAsync(kind);
        var ballot = await BallotAsync(new RunCalls([Pay(1000u)]));
        var (owner, vote) = (ballot.Sign(Owner), ballot.Sign(Ann));
        var mirror = Mirror(vote);
        await RefusedAsync(Unsorted, () => RelayAsync(ballot.ToCall(owner, vote, vote)));
        await RefusedAsync(Unsorted, () => RelayAsync(ballot.ToCall(owner, vote, mirror)));
        await RefusedAsync(Unsorted, () => RelayAsync(ActionCalls.For(ballot, [vote, owner, mirror])));
        await RefusedAsync(BadVote, () => RelayAsync(ballot.ToCall(owner, vote, mirror with { Key = Bob.PublicKey })));
    }

    [Theory, OnBothChains]
    public async Task A_ballot_works_once_even_with_mirrored_or_other_votes(ChainKind kind)
    {
        await OpenAsync(kind);
        var ballot = await BallotAsync(new RunCalls([Pay(300u)]));
        await RelayAsync(Signed(ballot, Owner, Recovery));
        Call[] replays =
        [
            Signed(ballot, Owner, Recovery),
            Signed(ballot, Owner, Ann, Bob),
            ballot.ToCall(Mirror(ballot.Sign(Owner)), ballot.Sign(Recovery)),
        ];
        foreach (var replay in replays)
            await RefusedAsync("Guardian: vote already used", () => RelayAsync(replay));
        await HoldsAsync(coin: 700);
    }

    [Theory, OnBothChains]
    public async Task A_vote_is_no_good_on_another_account_chain_action_salt_or_expiry(ChainKind kind)
    {
        await OpenAsync(kind);
        var ballot = await BallotAsync(new RunCalls([Pay(1000u)]));
        Ballot[] others =
        [
            ballot with
            {
                Account = Stranger,
            },
            ballot with
            {
                ChainId = ChainIds.Mainnet,
            },
            ballot with
            {
                Action = new Freeze(),
            },
            ballot with
            {
                Action = new RunCalls([Pay(1u)]),
            },
            ballot with
            {
                Action = new RunCalls([Coin.Transfer(Me, 1000u)]),
            },
            ballot with
            {
                Epoch = 1,
            },
            ballot with
            {
                Salt = 1u,
            },
            ballot with
            {
                Expiry = Start,
            },
        ];
        foreach (var other in others)
            await RefusedAsync(BadVote, () => RelayAsync(ballot.ToCall(ballot.Sign(Owner), other.Sign(Recovery))));
    }

    [Theory, OnBothChains]
    public async Task Votes_to_propose_a_key_do_not_set_it_at_once(ChainKind kind)
    {
        await OpenAsync(kind);
        var slow = await BallotAsync(new Propose(Party.Quorum, ToFresh));
        var fast = slow with { Action = new MakeChange(ToFresh) };
        await RefusedAsync(BadVote, () => RelayAsync(fast.ToCall(fast.Sign(Owner), slow.Sign(Ann), slow.Sign(Bob))));
    }

    [Theory, OnBothChains]
    public async Task A_vote_ends_with_its_epoch(ChainKind kind)
    {
        await OpenAsync(kind);
        var call = Signed(await BallotAsync(new RunCalls([Pay(1000u)])), Owner, Recovery);
        await VoteAsync(new MakeChange(new NewPolicy(DefaultPolicy)), Owner, Recovery);
        await RefusedAsync(BadVote, () => RelayAsync(call));
    }

    [Theory, OnBothChains]
    public async Task A_vote_counts_up_to_its_expiry_and_not_a_second_after(ChainKind kind)
    {
        await OpenAsync(kind);
        var ballot = await BallotAsync(new RunCalls([Pay(300u)])) with { Expiry = Start + Hour };
        await AtAsync(ballot.Expiry);
        await RelayAsync(Signed(ballot, Owner, Recovery));
        await AtAsync(ballot.Expiry + Second);
        await RefusedAsync("Guardian: vote expired", () =>
            RelayAsync(Signed(ballot with { Salt = 1u }, Owner, Recovery))
        );
    }

    [Theory, OnBothChains]
    public async Task Nobody_voids_votes_in_flight_by_using_their_salt_first(ChainKind kind)
    {
        await OpenAsync(kind);
        var escape = await BallotAsync(new Propose(Party.Quorum, ToFresh));
        await RelayAsync(Signed(escape with { Action = new Propose(Party.Owner, ToFresh) }, Owner));
        await RelayAsync(Signed(escape with { Action = new Freeze() }, Owner));
        await RefusedAsync("Guardian: needs the quorum", () => RelayAsync(Signed(escape, Ann)));
        await RelayAsync(Signed(escape, Ann, Bob));
        Assert.Equal(escape.Hash(), Assert.Single((await StateAsync()).Proposals).Id);
    }

    [Theory, OnBothChains]
    public async Task Neither_a_stranger_nor_the_key_zero_nor_nobody_votes(ChainKind kind)
    {
        await OpenAsync(kind, recoveryKey: false);
        var ballot = await BallotAsync(new Freeze());
        await RefusedAsync("Guardian: unknown key", () => RelayAsync(Signed(ballot, Thief)));
        await RefusedAsync(Unsorted, () => RelayAsync(ballot.ToCall(new Vote(default, new(1u, 1u)))));
        await RefusedAsync(BadVote, () => RelayAsync(ballot.ToCall(new Vote(Ann.PublicKey, default))));
        await RefusedAsync("Guardian: needs one key", () => RelayAsync(ballot.ToCall()));
    }

    private static Vote Mirror(Vote vote) =>
        new(vote.Key, new(vote.Signature.R, Felt.FromBigInteger(CurveOrder - vote.Signature.S.ToBigInteger())));
}
