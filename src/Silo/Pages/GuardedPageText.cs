using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;

namespace Guardian.Silo.Pages;

/// <summary>It calls an account safe only when the chain shows that it is.</summary>
internal sealed class GuardedPageText(AccountStatus status, DateTimeOffset now) : PageText(status)
{
    /// <summary>By then the guardians would have sent the lock themselves.</summary>
    private static readonly TimeSpan LockDeadline = TimeSpan.FromSeconds(20);

    public override string BalancesTitle => "What is still safe";

    public override bool OffersGrants => true;

    private AccountState Chain => Status.Chain;

    /// <summary>Whether a denied key can still spend, or something that it started still stands.</summary>
    private bool IsExposed =>
        (!Chain.IsFrozen && Denied.Any(cause => cause.Key == Chain.Signer))
        || (Status.Allowances.Count > 0 && Denied.Any(cause => cause.Key == Chain.Owner || cause.Key == Chain.Signer))
        || Chain.Proposals.Any(proposal => Denied.Any(cause => cause.Proposal == proposal.Id));

    /// <summary>A lock that is overdue, or that failed and is being tried again.</summary>
    private Motion? StuckLock =>
        IsExposed
            ? Status.Motions.LastOrDefault(motion =>
                motion.Automatic
                && motion.Signed.Ballot.Epoch == Chain.Epoch
                && motion.Stage != MotionStage.Done
                && motion.Failure != MotionWords.NoLongerNeeded
                && (motion.Obstacle is not null || now - motion.StartedAt > LockDeadline)
            )
            : null;

    public override (Tone Tone, string Headline, string Summary) Heading()
    {
        if (Awaiting is not null)
        {
            return (
                Tone.Working,
                "Your guardians need your answer",
                "Each guardian checks for itself that this is you."
            );
        }

        if (Status.Incident?.Stage == IncidentStage.Open)
        {
            return (
                Tone.Alarm,
                "Was this you?",
                IncidentWords.Silence(Status).FirstOrDefault() ?? "Nothing changes until you choose."
            );
        }

        if (Status.Incident?.Stage == IncidentStage.Undone)
        {
            return (
                Tone.Alarm,
                "Was this you?",
                "The chain has dropped it, so nothing left. But it was signed with your key, and could be sent again."
            );
        }

        if (StuckLock is { } stuck)
        {
            return (
                Tone.Alarm,
                "Your account is not locked yet",
                stuck.Stage == MotionStage.Voting
                    ? "Not enough guardians have voted. They are still being asked."
                    : "Your guardians have voted, but the lock has not reached the chain. They keep trying."
            );
        }

        if (Denied.Count > 0)
        {
            return IsExposed
                ? (
                    Tone.Working,
                    "Protecting your account",
                    "Your guardians are acting now. They carry on if you close this page."
                )
                : (
                    Tone.Safe,
                    "Your account is safe",
                    Chain.IsRotated && !Denied.Any(cause => cause.Key == Chain.Signer) ? "The stolen key is locked out."
                    : Chain.FrozenUntil is { } until
                        ? $"It is frozen until {Wording.Of(until)}, so nothing can be spent."
                    : "What that key started has been stopped."
                );
        }

        if (Status.Motions.Any(motion => !motion.IsFinished))
            return (Tone.Working, "Your guardians are voting", "They carry on if you close this page.");
        return Chain.Proposals.Count > 0
                ? (Tone.Working, "A change to your account is pending", "If it is not yours, cancel it.")
            : Status.Incident?.Stage == IncidentStage.Confirmed
                ? (Tone.Safe, "Thank you. It was you", "No key has changed.")
            : (Tone.Safe, "Your account is safe", "Nothing needs your answer.");
    }

    public override string Exposure(Headroom headroom) =>
        Chain.IsFrozen ? "None of it can be spent while the account is frozen."
        : headroom.Available.IsZero
            ? $"No more can be spent{(headroom.ReturnsAt is { } at ? $" before {Wording.Of(at)}" : "")}."
        : $"At most {Token.Rounded(Chain.ChainId, headroom.Token, Amount.Min(headroom.Available, headroom.Balance))} of it can be spent for now.";

    public override IEnumerable<string> NextSteps()
    {
        var (owner, recovery) = (
            Denied.Any(cause => cause.Key == Chain.Owner),
            Denied.Any(cause => cause.Key == Chain.Recovery && !cause.Key.IsZero)
        );
        if (recovery && Awaiting?.Signed.Ballot.Action is Rotate)
        {
            yield return "If it was you who froze the account with your recovery key, confirm above to lock the owner "
                + "key out. If not, confirm nothing.";
            yield break;
        }

        if (StuckLock is not null)
            yield return "Do not wait: freeze the account from your wallet. Any one of your keys can do that.";

        if (owner)
        {
            yield return "Stop using the device that held your owner key, and make a new key on one that you trust.";
            yield return Chain.Recovery.IsZero || recovery
                ? $"In your wallet, ask the guardians to recover the account to that key. It takes "
                    + $"{Wording.Of(Chain.Policy.SecurityPeriod)}, and the account stays frozen meanwhile."
                : "In your wallet, set it as the owner key, using your recovery key. That lifts the freeze.";
        }

        if (recovery)
            yield return "Make a new recovery key, and set it in your wallet with your owner key and your guardians.";
        if (Denied.Any(cause => cause.Party == Party.Quorum))
        {
            yield return "In your wallet, replace the guardians who did this. Your recovery key, or your owner key "
                + "with any one guardian, cancels their recovery.";
        }
    }
}
