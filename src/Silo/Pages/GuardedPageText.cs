using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;

namespace Guardian.Silo.Pages;

/// <summary>It calls an account safe only when the chain shows that it is.</summary>
internal sealed class GuardedPageText(AccountStatus status) : PageText(status)
{
    public override string BalancesTitle => "What is still safe";

    public override bool OffersGrants => true;

    private AccountState Chain => Status.Chain;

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

        if (Denied.Count > 0)
        {
            var spenderDenied = Denied.Any(cause => cause.Key == Chain.Owner || cause.Key == Chain.Signer);
            var canSpend = !Chain.IsFrozen && Denied.Any(cause => cause.Key == Chain.Signer);
            return
                canSpend
                || (spenderDenied && Status.Allowances.Count > 0)
                || Chain.Proposals.Any(proposal => Denied.Any(cause => cause.Proposal == proposal.Id))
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
        : $"At most {Token.Describe(Chain.ChainId, headroom.Token, Amount.Min(headroom.Available, headroom.Balance))} of it can be spent for now.";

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
