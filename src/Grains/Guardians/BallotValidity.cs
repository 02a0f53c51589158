using Guardian.Protocol.Accounts;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Guardians;

/// <summary>Whether a ballot can still count for an account.</summary>
internal static class BallotValidity
{
    public static readonly TimeSpan MaxLifetime = TimeSpan.FromDays(30);

    /// <summary>Why it cannot; null when it can.</summary>
    public static string? Fault(Ballot ballot, AccountState chain, DateTimeOffset wallClock) =>
        ballot.ChainId != chain.ChainId ? "The ballot is for another chain."
        : ballot.Account != chain.Address ? "The ballot is for another account."
        : ballot.Epoch != chain.Epoch
            ? $"The ballot is for epoch {ballot.Epoch}, and the account is in epoch {chain.Epoch}."
        : ballot.Expiry < Later(chain.Now, wallClock) ? "The ballot has expired."
        : ballot.Expiry > Later(chain.Now, wallClock) + MaxLifetime ? "A ballot lasts 30 days at most."
        : ActionReview.ClassFault(chain, ballot.Action);

    /// <summary>
    /// The time that the next block will have: a quiet chain's clock is behind, and a test chain's ahead.
    /// </summary>
    public static DateTimeOffset Later(DateTimeOffset chain, DateTimeOffset wallClock) =>
        chain > wallClock ? chain : wallClock;
}
