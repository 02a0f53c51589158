using Guardian.Cli.Accounts;
using Guardian.Cli.Policies;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;

namespace Guardian.Cli.Ballots;

/// <summary>
/// Holds an action against the account's state. The contract has the last word, but it speaks only once all the votes
/// are in, which may be after friends have been called for nothing.
/// </summary>
internal static class ActionReview
{
    public static Change? ChangeOf(AccountAction action) =>
        (action as MakeChange)?.Change ?? (action as Propose)?.Change;

    /// <summary>Refuses what the contract would, and else tells the user what the ballot does and risks.</summary>
    public static async Task PresentAsync(ChainRun run, AccountState account, Ballot ballot)
    {
        var change = ChangeOf(ballot.Action);
        if (Fault(account, ballot.Action) is { } fault)
            throw new CommandException(fault);
        if (change is NewCode code && !await run.IsDeclaredAsync(code.ClassHash))
            throw new CommandException($"The class {code.ClassHash} is not declared on {run.ChainName}.");

        run.Dialog.Say(BallotWords.Of(ballot));
        if (change is not null)
            Review(run, account, change);
        if (change is NewPolicy policy)
            await WarnOfAbsentTokensAsync(run, policy.Policy);
        if (account.IsFrozen && (ballot.Action is Unfreeze || change is NewOwnerKey))
            run.Dialog.Warn((await OpenAllowances.FindAsync(run, account)).Warnings(account));
        if (account.IsFrozen && ballot.Action is SignMessage)
            run.Dialog.Warn("No signature of the account is valid while it is frozen.");
    }

    /// <summary>A mistyped address would leave the real token without its cap.</summary>
    public static async Task WarnOfAbsentTokensAsync(ChainRun run, Policy policy)
    {
        foreach (var cap in policy.Caps)
        {
            if (await run.ClassAtAsync(cap.Token) is null)
                run.Dialog.Warn($"The policy caps {cap.Token}, but no token is deployed there on {run.ChainName}.");
        }
    }

    private static void Review(ChainRun run, AccountState account, Change change)
    {
        var after = change switch
        {
            NewOwnerKey owner => account with { Owner = owner.Key },
            NewRecoveryKey recovery => account with { Recovery = recovery.Key },
            NewGuardians guardians => account with { Guardians = guardians.Guardians },
            NewPolicy policy => account with { Policy = policy.Policy },
            _ => account,
        };
        PartyFlags.RequireDistinct([after.Owner, after.Recovery, .. after.Guardians.Keys]);
        if (change is NewPolicy)
            run.Dialog.Warn(PolicyWords.Warnings(run.ChainId, after.Policy));
        if (change is NewOwnerKey && after.Owner == account.Owner)
            run.Dialog.Warn("This is the present owner key. If it was stolen, the thief can spend again.");
        run.Dialog.Warn(PartyWarnings(after).Except(PartyWarnings(account)));

        static IEnumerable<string> PartyWarnings(AccountState state) =>
            PartyFlags.Warnings(state.Policy, state.Owner, state.Recovery, state.Guardians);
    }

    private static string? Fault(AccountState account, AccountAction action) =>
        action switch
        {
            Unfreeze when !account.IsFrozen => "The account is not frozen.",
            Rotate when account.Recovery.IsZero =>
                "The account has no recovery key to rotate to. Freeze it, and then start the guardians' escape.",
            Rotate when account.IsRotated => "The recovery key is the signer already. The next step is set-owner.",
            Grant grant when account.Policy.CapOf(grant.Token) is null =>
                $"The policy has no cap for {Token.Name(account.ChainId, grant.Token)}, so there is none to add to.",
            Propose { Party: Party.Owner } when account.IsRotated =>
                "Since the rotation the owner key can propose nothing.",
            Propose { Party: Party.Owner } when account.ProposalOf(Party.Quorum) is not null =>
                "The owner key can propose nothing while the guardians' escape is pending.",
            Propose { Party: Party.Recovery } when account.Recovery.IsZero => "The account has no recovery key.",
            CancelProposal cancel when account.ProposalOf(cancel.Party)?.Id != cancel.Id =>
                "That proposal is no longer pending.",
            _ when ChangeOf(action) is NewRecoveryKey { Key.IsZero: true } && account.IsRotated =>
                "The recovery key is the signer, so set an owner key before you remove it.",
            _ => null,
        };
}
