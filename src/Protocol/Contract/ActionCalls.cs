using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Votes;

namespace Guardian.Protocol.Contract;

/// <summary>The entry point and arguments of each signed action.</summary>
internal static class ActionCalls
{
    /// <param name="votes">Sent in the order given.</param>
    public static Call For(Ballot ballot, IReadOnlyList<Vote> votes)
    {
        var (entryPoint, arguments) = Arguments(ballot.Action);
        return Call.Of(ballot.Account, entryPoint, [.. arguments, .. Calldata.Of(ballot, votes)]);
    }

    private static (string EntryPoint, Felt[] Arguments) Arguments(AccountAction action) =>
        action switch
        {
            Freeze => ("freeze", []),
            Unfreeze => ("unfreeze", []),
            Rotate => ("rotate", []),
            Grant grant => ("grant", [grant.Token, Calldata.Of(grant.Amount), Calldata.Of(grant.Until)]),
            RunCalls run => ("run_calls", Call.Multicall(run.Calls)),
            MakeChange make when Calldata.Of(make.Change) is var change => (change.EntryPoint, change.Value),
            Propose { Change: NewOwnerKey owner } escape => (
                "trigger_signer_escape",
                [Calldata.Of(escape.Party), owner.Key]
            ),
            Propose { Party: Party.Owner, Change: NewPolicy { SetsExtension: true } policy } => (
                "propose_extended_policy",
                Calldata.Of(policy).Value
            ),
            Propose { Party: Party.Owner } propose when Calldata.Of(propose.Change) is var change => (
                "propose_change",
                [change.Variant, .. change.Value]
            ),
            Propose => throw new InvalidOperationException("Only the owner can propose anything but a new owner key."),
            CancelProposal cancel => ("cancel_proposal", [Calldata.Of(cancel.Party), cancel.Id]),
            RemoveCall remove => ("remove_call", [remove.Contract, remove.Selector]),
            _ => throw new InvalidOperationException("This action is not carried out by a transaction."),
        };
}
