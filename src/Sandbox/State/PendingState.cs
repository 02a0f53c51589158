using Guardian.Starknet.Chain;

namespace Guardian.Sandbox.State;

/// <summary>Writes and events on top of some other state, until they are kept or dropped as a whole.</summary>
internal sealed class PendingState(Func<StateKey, Felt> below)
{
    private readonly Dictionary<StateKey, Felt> writes = [];
    private readonly List<(StateKey Key, Felt Before)> journal = [];
    private readonly List<Event> events = [];

    public IReadOnlyList<Event> Events => events;

    /// <summary>The writes that leave a different value than they found.</summary>
    public IEnumerable<KeyValuePair<StateKey, Felt>> Changes => writes.Where(write => write.Value != below(write.Key));

    public Felt this[StateKey key]
    {
        get => writes.TryGetValue(key, out var value) ? value : below(key);
        set
        {
            journal.Add((key, this[key]));
            writes[key] = value;
        }
    }

    /// <summary>A new layer on top of this one.</summary>
    public PendingState Fork() => new(key => this[key]);

    public Felt Original(StateKey key) => below(key);

    public void Emit(Event emitted) => events.Add(emitted);

    public Savepoint Save() => new(journal.Count, events.Count);

    public void RollBack(Savepoint savepoint)
    {
        for (var i = journal.Count - 1; i >= savepoint.Writes; i--)
            writes[journal[i].Key] = journal[i].Before;
        journal.RemoveRange(savepoint.Writes, journal.Count - savepoint.Writes);
        events.RemoveRange(savepoint.Events, events.Count - savepoint.Events);
    }

    internal readonly record struct Savepoint(int Writes, int Events);
}
