using Guardian.Protocol.Actions;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Votes;

/// <summary>What a person who is sent a ballot can check before signing it, with no network.</summary>
internal static class VoterChecks
{
    /// <summary>Refuses a ballot that has expired, lasts too long, or holds a signature on something else.</summary>
    public static void RequireSignable(BallotFile file, DateTimeOffset now)
    {
        var expiry = file.Ballot.Expiry;
        var clock = $"This machine's clock says {Wording.Of(now)}.";
        if (expiry < now)
            throw new InputException($"The ballot expired on {Wording.Of(expiry)}, so ask for a new one. {clock}");

        // The extra day is for a clock that is set to the wrong time zone.
        if (expiry > now + BallotFile.MaxLifetime + TimeSpan.FromDays(1))
        {
            throw new InputException($"A vote would count until {Wording.Of(expiry)}, more than 30 days away. {clock}");
        }

        var badAnswer = file.Signed.Answer is { } given && !given.Key.Verify(file.Hash, given.Signature);
        if (badAnswer || file.Signed.Votes.Any(vote => !vote.IsFor(file.Hash)))
        {
            throw new InputException(
                $"{file.Path} holds a signature that is not on this ballot, so it was altered. Ask for a fresh copy."
            );
        }
    }

    /// <summary>
    /// Requires that a new owner key is the one that the user told the voter directly. No error shows the ballot's key,
    /// since the voter could then copy it from there.
    /// </summary>
    public static void RequireNewKey(Ballot ballot, PublicKey? told)
    {
        var fault = ((ballot.Action.ChangeOrNull as NewOwnerKey)?.Key, told) switch
        {
            (null, not null) =>
                "You gave --new-key, but this ballot does something other than set an owner key. Do not sign it.",
            (not null, null) =>
                "This ballot hands the account to a new owner key. Ask the user for that key directly, by voice or in "
                    + "person, and give it as --new-key. Do not copy it from the file or the message that it came in.",
            var (named, given) when named != given => "The ballot names another owner key than --new-key. Check your "
                + "typing; if that is right, someone else is after the account, so tell the user.",
            _ => null,
        };
        if (fault is not null)
            throw new InputException(fault);
    }

    public static IEnumerable<string> Warnings(Ballot ballot) =>
        ballot.Action.ChangeOrNull switch
        {
            NewOwnerKey when ballot.Action is MakeChange =>
            [
                "This takes effect at once: no waiting period protects the user. "
                    + "A thief who holds one of their keys would ask for just this.",
                "A user who has lost every key gets only the slow escape, never this ballot.",
            ],
            NewPolicy policy => PolicyWords.Warnings(ballot.ChainId, policy.Policy),
            NewGuardians guardians => PolicyWords.Warnings(hasRecoveryKey: true, guardians.Guardians),
            _ => [],
        };
}
