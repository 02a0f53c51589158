using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>Checks of what comes from outside. Each failure is a <see cref="GuardianException"/>.</summary>
internal static class Checked
{
    public static Felt Hash(SignedBallot signed)
    {
        try
        {
            return BallotChecks.CheckedHash(signed);
        }
        catch (FormatException error)
        {
            throw new GuardianException(GuardianError.BadBallot, error.Message);
        }
    }

    /// <summary>
    /// A policy within the limits of a watch-only account, without what only a contract could honour.
    /// </summary>
    public static Policy Watchable(Policy policy) =>
        policy.Caps.Count is >= 1 and <= 16
        && policy.Caps.All(cap => cap is { Share: <= Cap.Whole })
        && policy.Caps.DistinctBy(cap => cap.Token).Count() == policy.Caps.Count
        && policy.Window >= TimeSpan.FromHours(1)
        && policy.Window <= TimeSpan.FromDays(30)
        && policy is { AlertShare: >= 1 and <= Cap.Whole, DrainShare: >= 1 and <= Cap.Whole }
            ? policy with
            {
                ActOnSilence = false,
                AnswerKeys = [],
            }
            : throw new GuardianException(
                GuardianError.BadPolicy,
                "A policy has 1 to 16 caps of different tokens, a window from an hour to 30 days, and no share above "
                    + "100 %."
            );

    /// <summary>Requires that the answer, if there is one, and every vote are good.</summary>
    public static void Signatures(SignedBallot signed, Felt hash, AccountState chain)
    {
        if (signed.Answer?.Fault(chain, hash) is { } fault)
            throw new GuardianException(GuardianError.BadSignature, fault);
        if (signed.Votes.FirstOrDefault(vote => chain.PartyOf(vote.Key) is null || !vote.IsFor(hash)) is { } bad)
        {
            throw new GuardianException(
                GuardianError.BadSignature,
                $"The vote of {bad.Key} is not a party's signature on this ballot."
            );
        }
    }
}
