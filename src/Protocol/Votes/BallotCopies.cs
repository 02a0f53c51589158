using Guardian.Protocol.Accounts;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Votes;

/// <summary>The copies of one ballot that came back from its voters.</summary>
internal sealed class BallotCopies
{
    private readonly IReadOnlyList<BallotFile> files;

    /// <exception cref="InputException">They are not all of one ballot.</exception>
    public BallotCopies(IReadOnlyList<BallotFile> files)
    {
        this.files = files;
        if (files.FirstOrDefault(file => file.Hash != Hash) is { } other)
            throw new InputException(
                $"{files[0].Path} and {other.Path} are different ballots, so their votes do not add up."
            );
    }

    public Ballot Ballot => files[0].Ballot;

    public Felt Hash => files[0].Hash;

    /// <summary>Refuses a ballot whose votes no longer count.</summary>
    public void RequireCurrent(AccountState account)
    {
        if (Ballot.Epoch != account.Epoch)
            throw new InputException(
                "The account's keys, policy or code have changed since this ballot was made. Start a new one."
            );
        if (Ballot.Expiry < account.Now)
            throw new InputException($"The ballot expired on {Wording.Of(Ballot.Expiry)}. Start a new one.");
    }

    /// <summary>
    /// The ballot with every good vote, and a sentence for each bad one. Those are left out, since the contract refuses
    /// a ballot over one bad vote, which would let one guardian hold up the others.
    /// </summary>
    /// <exception cref="InputException">The good votes are too few.</exception>
    public (SignedBallot Signed, List<string> Dropped) Merge(AccountState account)
    {
        var (signed, dropped) = (new SignedBallot(Ballot), new List<string>());
        foreach (var (file, vote) in files.SelectMany(file => file.Signed.Votes.Select(vote => (file, vote))))
        {
            var leftOut = $"The vote of {Wording.Of(vote.Key)} in {file.Path} is left out";
            if (account.PartyOf(vote.Key) is null)
                dropped.Add($"{leftOut}: that is no key of this account.");
            else if (!vote.IsFor(Hash))
                dropped.Add($"{leftOut}: it is no signature on this ballot.");
            else
                signed = signed.With(vote);
        }

        var voters = signed.Votes.Select(vote => vote.Key).ToList();
        if (Authority.IsMet(account, Ballot.Action, voters))
            return (signed, dropped);
        var missing = MissingVotes.Describe(account, Ballot.Action, voters);
        var shortfall = $"With {Wording.Count(voters.Count, "vote")}, the ballot still needs {missing}.";
        throw new InputException(string.Join(' ', [shortfall, .. dropped.Take(3)]));
    }
}
