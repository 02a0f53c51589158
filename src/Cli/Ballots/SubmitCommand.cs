using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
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
            [files, flags.Account, .. flags.Signing, .. flags.Paying, .. flags.Locking],
            run => SubmitAsync(run, new([.. run.Parsed.GetRequiredValue(files).Select(BallotFile.Read)]))
        );
    }

    private static async Task SubmitAsync(ChainRun run, BallotCopies copies)
    {
        var ballot = copies.Ballot;
        if (ballot.ChainId != run.ChainId)
        {
            throw new CommandException(
                $"The ballot is for {Wording.Chain(ballot.ChainId)}, but the Starknet node is on {run.ChainName}."
            );
        }

        if (run.Parsed.Read(run.Flags.Account, AccountFile.Resolve) is { } expected && expected != ballot.Account)
            throw new CommandException($"The ballot is for the account {ballot.Account}, not {expected}.");
        if (!ballot.Action.IsOnChain && ballot.Action is not SignMessage)
            throw new CommandException("This ballot is for the guardians' nodes, and no transaction carries it out.");

        var account = await run.ReadAccountAsync(ballot.Account);
        var contract = new AccountContract(run.Rpc, account.Address);
        if (await contract.IsUsedAsync(copies.Hash, cancellation: run.Cancellation))
        {
            run.Report(new { Status = "done_already", ballot.Account }, "This ballot has been carried out already.");
            return;
        }

        copies.RequireCurrent(account);
        await Voting.PresentAsync(run, account, ballot);
        var (signed, dropped) = copies.Merge(account);
        run.Dialog.Warn(dropped);
        var payer = Voting.PayerFor(run, account, ballot.Action);
        run.Dialog.Confirm($"Go ahead with {Wording.Count(signed.Votes.Count, "vote")}?", "Nothing was sent.");
        await Voting.CarryOutAsync(run, payer, signed);
    }
}
