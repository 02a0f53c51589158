using System.Collections.Immutable;

namespace Guardian.Grains.Relaying;

/// <summary>A payer's stored flights, and when each was last sent.</summary>
internal sealed class FlightBook(IPersistentState<Stored<Flights>> storage, IGrainBase grain)
{
    private readonly Dictionary<Felt, DateTimeOffset> sent = [];

    public ImmutableList<Flight> All => storage.State.Value?.All ?? [];

    /// <summary>Null when its latest attempt may never have left, as after a crash.</summary>
    public DateTimeOffset? SentAt(Flight flight) => sent.TryGetValue(flight.Nonce, out var at) ? at : null;

    public void Sent(Flight flight, DateTimeOffset at) => sent[flight.Nonce] = at;

    /// <summary>Each attempt joins the flight at its nonce, or begins one after the last.</summary>
    public async Task AddAsync(params IReadOnlyList<Attempt> attempts)
    {
        await SaveAsync(
            attempts.Aggregate(All, (all, attempt) =>
                all.Find(flight => flight.Nonce == attempt.Signed.Transaction.Nonce) is { } earlier
                    ? all.Replace(earlier, earlier.With(attempt))
                    : all.Add(new([attempt]))
            )
        );
        foreach (var attempt in attempts)
            sent.Remove(attempt.Signed.Transaction.Nonce);
    }

    public async Task RemoveAsync(Predicate<Flight> isOver)
    {
        var over = All.FindAll(isOver);
        await SaveAsync(All.RemoveAll(isOver));
        foreach (var flight in over)
            sent.Remove(flight.Nonce);
    }

    /// <summary>No later nonce can land across a gap, so those flights go too. Their jobs are still queued.</summary>
    public Task AbandonAsync(Flight first) => RemoveAsync(flight => flight.Nonce >= first.Nonce);

    private Task SaveAsync(ImmutableList<Flight> all) =>
        storage.SaveAsync(all.IsEmpty ? null : new Flights(all), grain);
}
