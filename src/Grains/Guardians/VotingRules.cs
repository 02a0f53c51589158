using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Guardians;

/// <summary>What a guardian has seen through its own Starknet node. Nothing here comes from the caller.</summary>
/// <param name="Causes">Those of its own open incident on the account.</param>
/// <param name="Followed">The last block that it has applied.</param>
/// <param name="IsUsed">Whether the ballot has been carried out.</param>
internal sealed record OwnView(
    AccountState Chain,
    IReadOnlyList<Cause> Causes,
    ulong Followed,
    bool IsUsed,
    DateTimeOffset Now
);

/// <param name="Abstention">Null for a vote.</param>
internal sealed record Verdict(AbstentionKind? Abstention, string Reason);

/// <summary>
/// When a guardian signs. With no answer it signs only what locks, and only for a cause that it saw itself.
/// </summary>
internal static class VotingRules
{
    public const string NeedsAnswer = "This needs the user's answer.";

    // Whoever holds a vote chooses when to send it, so one given without the user's answer must expire soon.
    private static readonly TimeSpan UnansweredLifetime = TimeSpan.FromHours(2);

    /// <param name="answered">Whether the user's answer on this very ballot has been checked.</param>
    public static Verdict Decide(PublicKey guardian, Ballot ballot, bool answered, OwnView view)
    {
        var chain = view.Chain;
        if (chain.PartyOf(guardian) != Party.Quorum)
            return Refuse("This key is not one of the account's guardians.");
        if (BallotValidity.Fault(ballot, chain, view.Now) is { } fault)
            return Refuse(fault);
        if (view.IsUsed)
            return Refuse("The ballot has been carried out already.");
        if (ballot.Confirms > view.Followed)
            return Refuse("The ballot confirms a block that this guardian has not seen.");

        // A freeze by the recovery key may be the user's own defence, so it only makes the user's answer necessary.
        var doubts =
            ballot.Action is Rotate
                ? view.Causes.Where(cause => cause.Party == Party.Recovery && cause.Key == chain.Recovery).ToList()
                : [];
        if (doubts.Any(cause => cause.Kind != CauseKind.Freeze))
            return Refuse("The recovery key is under suspicion.");
        if (answered)
            return new(null, "The user answered.");

        // Votes on a confirming ballot stand in for the user's word, whatever its action.
        if (ballot.Confirms is not null || doubts.Count > 0 || !OnlyLocks(ballot.Action))
            return new(AbstentionKind.NeedsAnswer, NeedsAnswer);
        if (ballot.Expiry > BallotValidity.Later(chain.Now, view.Now) + UnansweredLifetime)
            return Refuse("With no answer, a ballot lasts two hours at most.");
        return view.Causes.FirstOrDefault(cause => Justifies(cause, ballot.Action, chain)) is { } shown
            ? new(null, $"It only locks, and the chain shows the cause: {shown.Kind} in block {shown.Block}.")
            : new(AbstentionKind.NeedsAnswer, "The chain shows this guardian no cause, so it needs the user's answer.");
    }

    private static bool OnlyLocks(AccountAction action) =>
        action is Freeze or Rotate or CancelProposal { Party: not Party.Quorum };

    public static bool Justifies(Cause cause, AccountAction action, AccountState chain) =>
        action switch
        {
            Freeze => cause.Key == chain.Signer,
            Rotate => cause.Key == chain.Owner,
            CancelProposal cancel => cause.Proposal == cancel.Id && chain.ProposalOf(cancel.Party)?.Id == cancel.Id,
            _ => false,
        };

    private static Verdict Refuse(string reason) => new(AbstentionKind.Refused, reason);
}
