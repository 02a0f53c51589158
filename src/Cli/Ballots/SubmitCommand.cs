using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;

namespace Guardian.Cli.Ballots;

/// <summary><c>guardian account submit</c>: merges the copies of a ballot that came back, and sends it.</summary>
internal static class SubmitCommand
{
    private const int MaxFiles = 32;

    public static Command Create(ChainFlags flags)
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = $"Up to {MaxFiles} copies of one ballot, each up to 1 MiB.",
            Arity = new(1, MaxFiles),
        };
        return flags.Define(
            "submit",
            "Merge the votes of ballot files, check them and send the action.",
            [files, flags.Account, .. flags.Paying],
            run => SubmitAsync(run, [.. run.Parsed.GetRequiredValue(files).Select(BallotFile.Read)])
        );
    }

    private static async Task SubmitAsync(ChainRun run, List<BallotFile> files)
    {
        var (first, ballot) = (files[0], files[0].Ballot);
        if (files.Find(file => file.Hash != first.Hash) is { } other)
        {
            throw new CommandException(
                $"{first.Path} and {other.Path} are different ballots, so their votes do not add up."
            );
        }

        if (ballot.ChainId != run.ChainId)
        {
            throw new CommandException(
                $"The ballot is for {Wording.Chain(ballot.ChainId)}, but the node is on {run.ChainName}."
            );
        }

        if (run.Parsed.Read(run.Flags.Account, AccountFile.Resolve) is { } expected && expected != ballot.Account)
            throw new CommandException($"The ballot is for the account {ballot.Account}, not {expected}.");
        if (!ballot.Action.IsOnChain && ballot.Action is not SignMessage)
            throw new CommandException("This ballot is for the guardians' nodes, and no transaction carries it out.");

        var account = await run.ReadAccountAsync(ballot.Account);
        var contract = new AccountContract(run.Node, account.Address);
        if (await contract.IsUsedAsync(first.Hash, cancellation: run.Cancellation))
        {
            run.Report(new { Status = "done_already", ballot.Account }, "This ballot has been carried out already.");
            return;
        }

        if (ballot.Epoch != account.Epoch)
        {
            throw new CommandException(
                "The account's keys, policy or code have changed since this ballot was made. Start a new one."
            );
        }

        if (ballot.Expiry < account.Now)
            throw new CommandException($"The ballot expired on {Wording.Of(ballot.Expiry)}. Start a new one.");

        await ActionReview.PresentAsync(run, account, ballot);
        var (signed, dropped) = Merge(account, files);
        var voters = signed.Votes.Select(vote => vote.Key).ToList();
        if (!Authority.IsMet(account, ballot.Action, voters))
        {
            var missing = MissingVotes.Describe(account, ballot.Action, voters);
            throw new CommandException(
                string.Join(
                    ' ',
                    [
                        $"With {Wording.Count(voters.Count, "vote")}, the ballot still needs {missing}.",
                        .. dropped.Take(3),
                    ]
                )
            );
        }

        run.Dialog.Warn(dropped);
        var payer = Voting.PayerFor(run, account, ballot.Action);
        run.Dialog.Confirm($"Go ahead with {Wording.Count(voters.Count, "vote")}?", "Nothing was sent.");
        await Voting.CarryOutAsync(run, payer, signed);
    }

    // The contract refuses a ballot over one bad vote, which would let one guardian hold up the others.
    private static (SignedBallot Signed, List<string> Dropped) Merge(AccountState account, List<BallotFile> files)
    {
        var (signed, dropped) = (new SignedBallot(files[0].Ballot), new List<string>());
        foreach (var (file, vote) in files.SelectMany(file => file.Signed.Votes.Select(vote => (file, vote))))
        {
            if (account.PartyOf(vote.Key) is null)
                dropped.Add($"The vote of {vote.Key} in {file.Path} is left out: that is no key of this account.");
            else if (!vote.IsFor(file.Hash))
                dropped.Add($"The vote of {vote.Key} in {file.Path} is left out: it is no signature on this ballot.");
            else
                signed = signed.With(vote);
        }

        return (signed, dropped);
    }
}
