using System.CommandLine;
using Guardian.Cli.Ballots;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Input;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;

namespace Guardian.Cli.Accounts;

/// <summary>The commands that start an escape, and that complete or cancel any proposal.</summary>
internal static class ProposalCommands
{
    public static Command[] Create(ChainFlags flags, Voting voting)
    {
        var key = new Argument<string>("KEY") { Description = "The new owner's public key." };
        var by = Flags.Text(
            "--by",
            "PARTY",
            "Who proposes: owner, recovery or quorum. By default the keystores' party, and with none the quorum."
        );
        var of = Flags.Text(
            "--of",
            "PARTY",
            "Whose proposal: owner, recovery or quorum. Needed when several are pending."
        );
        return
        [
            voting.Define(
                "escape",
                "Propose a new owner key, which takes effect after the security period. Any one party.",
                [key, by, .. flags.Locking],
                (run, account) =>
                    new Propose(
                        Change: new NewOwnerKey(Identifiers.Key(run.Parsed.GetRequiredValue(key).Trim())),
                        Party: run.Parsed.Read(by, Identifiers.Party) ?? PartyOfKeystores(run, account)
                    )
            ),
            flags.Define(
                "complete",
                "Carry out a proposal whose security period has passed. Needs no key.",
                [of, flags.Account, .. flags.Signing, .. flags.Paying],
                run => CompleteAsync(run, run.Parsed.Read(of, Identifiers.Party))
            ),
            voting.Define(
                "cancel",
                "Cancel a proposal. Any one party; against the quorum, the owner key needs a guardian beside it.",
                [of],
                (run, account) =>
                {
                    var proposal = Pending(account, run.Parsed.Read(of, Identifiers.Party));
                    run.Dialog.Say(Words(run, proposal, "Pending"));
                    return new CancelProposal(proposal.Party, proposal.Id);
                }
            ),
        ];
    }

    private static Party PartyOfKeystores(ChainRun run, AccountState account) =>
        Voting.KeysFor(run, account).Select(key => account.PartyOf(key.PublicKey)!.Value).Distinct().ToList() switch
        {
            [] => Party.Quorum,
            [var only] => only,
            _ => throw new CommandException(
                "The keystores are of several parties. Say with --by which one proposes; "
                    + "two parties can also use set-owner at once."
            ),
        };

    private static async Task CompleteAsync(ChainRun run, Party? party)
    {
        var account = await run.ReadAccountAsync();
        var proposal = Pending(account, party);
        if (account.Now < proposal.ReadyAt)
        {
            throw new CommandException(
                $"The proposal is not ready until {Wording.Of(proposal.ReadyAt)}. "
                    + $"The chain's time is {Wording.Of(account.Now)}."
            );
        }

        run.Dialog.Say(Words(run, proposal, "Complete"));
        if (account.IsFrozen && proposal.Change is NewOwnerKey)
            run.Dialog.Warn((await OpenAllowances.FindAsync(run.Rpc, account, run.Cancellation)).Warnings(account));
        if (ActionReview.StartsList(account, proposal.Change))
            run.Dialog.Warn(await OldAllowances.ZeroAsync(run, account));
        var call = new AccountContract(run.Rpc, account.Address).Complete(proposal);
        await (
            await PreparedTransaction.EstimateAsync(run, Payers.For(run, account, isOneAction: true), call)
        ).SendAndReportAsync(account.Address);
    }

    private static Proposal Pending(AccountState account, Party? party) =>
        (party, account.Proposals) switch
        {
            ({ } named, _) => account.ProposalOf(named)
                ?? throw new CommandException($"No proposal of {Wording.Of(named)} is pending."),
            (_, [var only]) => only,
            (_, []) => throw new CommandException("No proposal is pending."),
            _ => throw new CommandException(
                "Several proposals are pending. Choose one with --of owner, recovery or quorum."
            ),
        };

    public static BallotWords Words(ChainRun run, Proposal proposal, string lead)
    {
        var words = BallotWords.Of(run.ChainId, proposal.Change);
        return words with { Title = $"{lead}: \"{words.Title}\", proposed by {Wording.Of(proposal.Party)}" };
    }
}
