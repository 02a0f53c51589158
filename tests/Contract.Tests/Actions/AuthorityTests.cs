namespace Guardian.Contract.Tests.Actions;

/// <summary>The whole table of authority: every action, by every mix of voters, before and after a rotation.</summary>
public sealed class AuthorityTests(SharedChains chains) : AccountTest(chains)
{
    private const string TwoParties = "or, ogg, rgg";
    private const string NeedsQuorum = "Guardian: needs the quorum";
    private const string CannotCancel = "Guardian: cannot cancel this";

    // One guardian is g, and the quorum gg.
    private static readonly (string Name, PrivateKey Key)[] Letters =
    [
        ("o", Owner),
        ("r", Recovery),
        ("g", Ann),
        ("gg", Bob),
    ];

    private static readonly string[] Mixes = ["", "g", "gg", "o", "og", "ogg", "r", "rg", "rgg", "or", "org", "orgg"];

    [Theory, OnBothChains(false), OnBothChains(true)]
    public async Task The_contract_and_IsMet_both_follow_the_table(ChainKind kind, bool rotated)
    {
        await OpenAsync(kind);
        await VoteAsync(rotated ? new Rotate() : new Freeze(), Ann, Bob);
        var ownerAlone = rotated ? "" : "o, ";
        var displaced = rotated ? "Guardian: owner was displaced" : null;

        await CheckAsync(new Freeze(), ownerAlone + "r, g", "Guardian: needs one key", displaced);
        await CheckAsync(new Unfreeze(), TwoParties, NeedsTwo);
        await CheckAsync(new RunCalls([Pay(1000u)]), TwoParties, NeedsTwo);
        await CheckAsync(new MakeChange(ToFresh), TwoParties, NeedsTwo);
        await VoteAsync(new Unfreeze(), Owner, Recovery);
        await CheckAsync(new SignMessage(7u), TwoParties, "invalid");
        await CheckAsync(new Grant(Coin.Address, 1u, Start + Day), "gg, or", NeedsQuorum);
        await CheckAsync(
            new Propose(Party.Owner, ToFresh),
            rotated ? "-" : "o",
            "Guardian: needs the owner",
            displaced
        );
        await CheckAsync(
            new Propose(Party.Owner, ThiefAsGuardian),
            rotated ? "-" : "o",
            "Guardian: needs the owner",
            displaced
        );
        await CheckAsync(new Propose(Party.Recovery, ToFresh), "r", "Guardian: needs recovery key");
        await CheckAsync(new Propose(Party.Quorum, ToFresh), "gg", NeedsQuorum);
        if (!rotated)
        {
            await CheckAsync(new Rotate(), "gg", NeedsQuorum);
            await CheckAsync(await CancelAsync(Party.Owner), "o, r, gg", CannotCancel);
        }

        await CheckAsync(await CancelAsync(Party.Recovery), ownerAlone + "r, gg", CannotCancel);
        await CheckAsync(await CancelAsync(Party.Quorum), "og, r, gg", CannotCancel);
    }

    private static PrivateKey[] Voters(string mix) =>
        [.. Letters.Where(key => mix.Contains(key.Name)).Select(key => key.Key)];

    private async Task<CancelProposal> CancelAsync(Party party) => new(party, (await ProposeAsync(party, ToFresh)).Id);

    /// <summary>Tries each mix in a view call, which leaves the account as it is for the next.</summary>
    /// <param name="enough">The smallest mixes that carry the action, or "-" for none.</param>
    /// <param name="ownersError">The error when the owner is among too few, if it is another.</param>
    private async Task CheckAsync(AccountAction action, string enough, string error, string? ownersError = null)
    {
        var state = await StateAsync();
        var ballot = Ballot.For(state, action);
        var votes = Voters("orgg").ToDictionary(key => key, ballot.Sign);
        foreach (var mix in Mixes)
        {
            var voters = Voters(mix);
            var met = enough != "-" && enough.Split(", ").Any(least => Voters(least).All(voters.Contains));
            var expected =
                met ? null
                : voters.Contains(Owner) ? ownersError ?? error
                : error;
            Assert.Equal(
                (action, mix, expected),
                (action, mix, await TryAsync(ballot, voters.Select(key => votes[key])))
            );
            Assert.Equal(
                (action, mix, met),
                (action, mix, Authority.IsMet(state, action, voters.Select(key => key.PublicKey)))
            );
        }
    }

    private async Task<string?> TryAsync(Ballot ballot, IEnumerable<Vote> votes)
    {
        if (ballot.Action is not SignMessage message)
            return await ErrorOfAsync(() => Chain.Client.CallAsync(ballot.ToCall(votes)));
        var signature = ballot.ToMessageSignature(votes);
        var answer = await Chain.Client.CallAsync(
            Call.Of(Me, "is_valid_signature", [message.Hash, (uint)signature.Count, .. signature])
        );
        return Assert.Single(answer) == Felt.FromShortString("VALID") ? null : "invalid";
    }
}
