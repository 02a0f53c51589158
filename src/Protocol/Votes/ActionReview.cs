using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet.Rpc;

namespace Guardian.Protocol.Votes;

/// <summary>
/// Checks an action against the account's state before votes are gathered. The contract checks it too, but only once
/// all the votes are in, when friends may have been asked for nothing.
/// </summary>
internal static class ActionReview
{
    /// <summary>Refuses what the contract would, and otherwise returns what the user should be warned of.</summary>
    /// <exception cref="InputException">The contract would refuse the action.</exception>
    public static async Task<List<string>> CheckAsync(
        RpcClient rpc,
        AccountState account,
        AccountAction action,
        CancellationToken cancellation
    )
    {
        var change = action.ChangeOrNull;
        var after = Apply(account, change);
        if (
            (
                Fault(account, action)
                ?? PartyLimits.RepeatedKeyFault([after.Owner, after.Recovery, .. after.Guardians.Keys])
            ) is
            { } fault
        )
            throw new InputException(fault);
        if (change is NewCode code && !await rpc.IsDeclaredAsync(code.ClassHash, cancellation).ConfigureAwait(false))
            throw new InputException(
                $"The class {code.ClassHash} is not declared on {Wording.Chain(account.ChainId)}."
            );

        List<string> warnings = [];
        if (change is NewPolicy)
            warnings.AddRange(PolicyWords.Warnings(account.ChainId, after.Policy));
        if (change is NewOwnerKey && after.Owner == account.Owner)
            warnings.Add("This is the present owner key. If it was stolen, the thief can spend again.");
        warnings.AddRange(PartyWarnings(after).Except(PartyWarnings(account)));
        if (change is NewPolicy)
        {
            warnings.AddRange(
                await AbsentTokenWarningsAsync(rpc, account.ChainId, after.Policy, cancellation).ConfigureAwait(false)
            );
            warnings.AddRange(
                await ListedCallReview.CheckOnChainAsync(rpc, after.Policy, cancellation).ConfigureAwait(false)
            );
        }

        if (change is NewCode && account is { IsRotated: true, IsSecondClass: false })
            warnings.Add(
                "Set a new owner key first. If the recovery key is lost after this upgrade, only the guardians can help."
            );
        if (account.IsFrozen && (action is Unfreeze || change is NewOwnerKey))
            warnings.AddRange(
                (await OpenAllowances.FindAsync(rpc, account, cancellation).ConfigureAwait(false)).Warnings(account)
            );
        if (account.IsFrozen && action is SignMessage)
            warnings.Add("No signature of the account is valid while it is frozen.");
        return warnings;
    }

    /// <summary>Why the account's class cannot take the action; null when it can.</summary>
    public static string? ClassFault(AccountState account, AccountAction action) =>
        !account.IsSecondClass && (action is RemoveCall || action.ChangeOrNull is NewPolicy { SetsExtension: true })
            ? "The account's class cannot hold listed calls, trusted recipients, a total or logins. Upgrade it first."
        : account.IsSecondClass && (action.ChangeOrNull as NewCode)?.ClassHash == AccountClass.First.Hash
            ? "The first class cannot read what this account has stored, so there is no way back to it."
        : null;

    /// <summary>Whether the change gives the account a list of calls, where it had none.</summary>
    public static bool StartsList(AccountState account, Change? change) =>
        account.Policy.Calls is null && change is NewPolicy { Policy.Calls: not null };

    /// <summary>A mistyped address would leave the real token without its cap.</summary>
    public static async Task<List<string>> AbsentTokenWarningsAsync(
        RpcClient rpc,
        Felt chainId,
        Policy policy,
        CancellationToken cancellation
    )
    {
        List<string> warnings = [];
        foreach (var cap in policy.Caps)
        {
            if (await rpc.FindClassHashAtAsync(cap.Token, cancellation).ConfigureAwait(false) is null)
                warnings.Add(
                    $"The policy caps {cap.Token}, but no token is deployed there on {Wording.Chain(chainId)}."
                );
        }

        return warnings;
    }

    private static AccountState Apply(AccountState account, Change? change) =>
        change switch
        {
            NewOwnerKey owner => account with { Owner = owner.Key },
            NewRecoveryKey recovery => account with { Recovery = recovery.Key },
            NewGuardians guardians => account with { Guardians = guardians.Guardians },
            NewPolicy policy => account with { Policy = policy.Replacing(account.Policy) },
            _ => account,
        };

    private static IEnumerable<string> PartyWarnings(AccountState state) =>
        PolicyWords.Warnings(state.Policy, state.Owner, state.Recovery, state.Guardians);

    private static string? Fault(AccountState account, AccountAction action) =>
        action switch
        {
            Unfreeze when !account.IsFrozen => "The account is not frozen.",
            Rotate when account.Recovery.IsZero =>
                "The account has no recovery key to rotate to. Freeze it, and then start the guardians' escape.",
            Rotate when account.IsRotated => "The recovery key is the signer already. The next step is set-owner.",
            Grant grant when account.Policy.CapOf(grant.Token) is null =>
                $"The policy has no cap for {Token.Name(account.ChainId, grant.Token)}, so there is none to add to.",
            RemoveCall remove
                when account.Policy.Calls?.Any(call =>
                    (call.Contract, call.Selector) == (remove.Contract, remove.Selector)
                ) != true => $"The policy does not list {ExtensionWords.Name(remove.Contract, remove.Selector)}.",
            RemoveCall when account.IsFrozen => "No call can be removed while the account is frozen.",
            Propose { Party: Party.Owner, Change: NewOwnerKey } when account.DisplacedMayProposeAt is { } from =>
                account.DisplacedMayPropose
                    ? null
                    : $"Since the rotation the owner key can propose an owner key only from {Wording.Of(from)}, if no other key does anything until then.",
            Propose { Party: Party.Owner } when account.IsRotated =>
                "Since the rotation the owner key can propose nothing.",
            Propose { Party: Party.Owner } when account.ProposalOf(Party.Quorum) is not null =>
                "The owner key can propose nothing while the guardians' escape is pending.",
            Propose { Party: Party.Recovery } when account.Recovery.IsZero => "The account has no recovery key.",
            CancelProposal cancel when account.ProposalOf(cancel.Party)?.Id != cancel.Id =>
                "That proposal is no longer pending.",
            _ when action.ChangeOrNull is NewRecoveryKey { Key.IsZero: true } && account.IsRotated =>
                "The recovery key is the signer, so set an owner key before you remove it.",
            _ when ClassFault(account, action) is { } fault => fault,
            _ when action.ChangeOrNull is NewPolicy policy => PolicyLimits.Fault(
                policy.Replacing(account.Policy),
                account.Address
            ),
            _ => null,
        };
}
