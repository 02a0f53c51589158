using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>Checks of a ballot from outside. Each failure is a <see cref="GuardianException"/>.</summary>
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

    /// <summary>Requires that the answer, if there is one, and every vote are good.</summary>
    public static void Signatures(SignedBallot signed, Felt hash, AccountState chain)
    {
        if (signed.Answer?.Fault(chain, hash) is { } fault)
            throw new GuardianException(GuardianError.BadSignature, fault);
        if (signed.Votes.FirstOrDefault(vote => chain.PartyOf(vote.Key) is null || !vote.IsFor(hash)) is { } bad)
            throw new GuardianException(GuardianError.BadSignature, $"The vote of {bad.Key} is not a party's signature on this ballot.");
    }
}
