using System.Collections.Immutable;

namespace Guardian.Grains.Relaying;

/// <summary>A payer's stored pending nonces, and when each was last sent.</summary>
internal sealed class PendingNonceStore(IPersistentState<Stored<PendingNonces>> storage, IGrainBase grain)
{
    private readonly Dictionary<Felt, DateTimeOffset> sent = [];

    public ImmutableList<PendingNonce> All => storage.State.Value?.All ?? [];

    /// <summary>Null when its latest attempt may never have left, as after a crash.</summary>
    public DateTimeOffset? SentAt(PendingNonce pending) => sent.TryGetValue(pending.Nonce, out var at) ? at : null;

    public void Sent(PendingNonce pending, DateTimeOffset at) => sent[pending.Nonce] = at;

    /// <summary>Adds each attempt to the entry for its nonce, or as a new last entry.</summary>
    public async Task AddAsync(params IReadOnlyList<Attempt> attempts)
    {
        await SaveAsync(
            attempts.Aggregate(All, (all, attempt) =>
                all.Find(pending => pending.Nonce == attempt.Signed.Transaction.Nonce) is { } earlier
                    ? all.Replace(earlier, earlier.With(attempt))
                    : all.Add(new([attempt]))
            )
        );
        foreach (var attempt in attempts)
            sent.Remove(attempt.Signed.Transaction.Nonce);
    }

    public async Task RemoveAsync(Predicate<PendingNonce> isOver)
    {
        var over = All.FindAll(isOver);
        await SaveAsync(All.RemoveAll(isOver));
        foreach (var pending in over)
            sent.Remove(pending.Nonce);
    }

    /// <summary>
    /// Drops a nonce and all later ones, which cannot land across the gap. Their jobs are still queued.
    /// </summary>
    public Task AbandonAsync(PendingNonce first) => RemoveAsync(pending => pending.Nonce >= first.Nonce);

    private Task SaveAsync(ImmutableList<PendingNonce> all) =>
        storage.SaveAsync(all.IsEmpty ? null : new PendingNonces(all), grain);
}
