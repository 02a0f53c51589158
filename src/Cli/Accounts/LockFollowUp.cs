using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;
using Guardian.Starknet.Chain;

namespace Guardian.Cli.Accounts;

/// <summary>
/// Lists the proposals and allowances that a lock does not stop, and offers to end them. It runs once the lock has
/// landed, so that no search or question delays that.
/// </summary>
internal sealed class LockFollowUp(ChainRun run, Ballot ballot)
{
    private readonly List<string> failures = [];
    private List<Proposal>? proposals;
    private OpenAllowances? allowances;

    public static bool AppliesTo(AccountAction action) => action is Freeze or Rotate or Propose { Party: Party.Quorum };

    /// <summary>Ends the command with the lock's result, and with what is still open.</summary>
    public async Task RunAsync(Receipt receipt)
    {
        await TryAsync("Run 'guardian account status' to see what is still open", async () =>
        {
            var account = await run.ReadAccountAsync(ballot.Account, BlockId.PreConfirmed);
            await EndProposalsAsync(account);
            await EndAllowancesAsync(account);
        });
        run.Report(
            new
            {
                Status = "done",
                ballot.Account,
                Transaction = receipt.TransactionHash,
                Fee = receipt.ActualFee,
                Proposals = proposals,
                Allowances = allowances?.Found,
            },
            PreparedTransaction.Summary(receipt)
        );
        if (failures.Count > 0 && run.Flags.Locking.Any(flag => run.Parsed.GetResult(flag) is { Implicit: false }))
            throw new CommandException($"The lock has landed, but not all that was to follow it. {failures[0]}");
    }

    private async Task EndProposalsAsync(AccountState account)
    {
        var own = ballot.Hash();
        proposals = [.. account.Proposals.Where(proposal => proposal.Id != own)];
        foreach (var proposal in proposals.ToList())
        {
            var command = $"guardian account cancel --of {proposal.Party.ToString().ToLowerInvariant()}";
            run.Dialog.Say(ProposalCommands.Words(run, proposal, "Still pending"));
            run.Dialog.Warn(
                $"The lock has landed, but anyone can complete this from {Wording.Of(proposal.ReadyAt)}. If it is not yours, stop it: {command}"
            );
            if (!run.Parsed.GetValue(run.Flags.CancelProposals) && !run.Dialog.Offer("Cancel it now?"))
                continue;

            await TryAsync($"The proposal is still pending, so run '{command}'", async () =>
            {
                await CancelAsync(account, proposal);
                proposals.Remove(proposal);
            });
        }
    }

    private async Task CancelAsync(AccountState account, Proposal proposal)
    {
        var action = new CancelProposal(proposal.Party, proposal.Id);
        var keys = Ballots.Voting.KeysFor(run, account);
        var voters = keys.ConvertAll(key => key.PublicKey);
        if (!Authority.IsMet(account, action, voters))
            throw new CommandException($"Cancelling it needs {MissingVotes.Describe(account, action, voters)}.");

        var cancel = Ballot.For(account, action, TimeSpan.FromHours(1));
        var prepared = await PreparedTransaction.EstimateUrgentAsync(
            run,
            Payers.For(run, account, isOneAction: true),
            cancel.ToCalls(keys.ConvertAll(cancel.Sign))
        );
        run.Dialog.Show($"Cancelled. {PreparedTransaction.Summary(await prepared.SendAsync())}");
    }

    private async Task EndAllowancesAsync(AccountState account)
    {
        var open = allowances = await OpenAllowances.FindAsync(run.Rpc, account, run.Cancellation);
        run.Dialog.Warn(open.Warnings(account));
        if (open.Found.Count == 0)
            return;
        if (
            !run.Parsed.GetValue(run.Flags.RevokeAllowances)
            && !run.Dialog.Offer($"Revoke {Wording.Count(open.Found.Count, "allowance")} now?")
        )
            return;

        await TryAsync("Allowances are still open, so run 'guardian account revoke'", async () =>
        {
            var (prepared, batch) = await RevokeCommand.PrepareAsync(run, account, open);
            var receipt = await prepared.SendAsync();
            allowances = open with { Found = [.. open.Found.Except(batch)] };
            run.Dialog.Show($"Revoked. {PreparedTransaction.Summary(receipt)}");
        });
    }

    // A failure here must not read as a failure of the lock.
    private async Task TryAsync(string advice, Func<Task> step)
    {
        try
        {
            await step();
        }
        catch (Exception error) when (GuardianCommand.IsExpected(error))
        {
            failures.Add($"{error.Message} {advice}.");
            run.Dialog.Warn(failures[^1]);
        }
    }
}
