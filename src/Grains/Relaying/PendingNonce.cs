using System.Collections.Immutable;
using Guardian.Starknet.Accounts;

namespace Guardian.Grains.Relaying;

/// <summary>
/// Every transaction signed for one nonce, of which any one may land. Each is stored before it is sent.
/// </summary>
internal sealed record PendingNonce(ImmutableList<Attempt> Attempts)
{
    // At the usual pace of replacement, the mempool dropped older ones long ago.
    private const int MaxAttempts = 64;

    public Attempt Latest => Attempts[^1];

    public Felt Nonce => Latest.Signed.Transaction.Nonce;

    public PendingNonce With(Attempt attempt)
    {
        var others = Attempts.Where(earlier => earlier.Signed.Hash != attempt.Signed.Hash);
        return new([.. others.TakeLast(MaxAttempts - 1), attempt]);
    }
}

/// <summary>One payer's nonces that are in no closed block yet, in ascending order.</summary>
internal sealed record PendingNonces(ImmutableList<PendingNonce> All);

internal sealed record Attempt(RelayJob Job, SignedTransaction Signed, DateTimeOffset SignedAt)
{
    public Bid Bid => new(Signed.Transaction.Bounds, Signed.Transaction.Tip);
}
