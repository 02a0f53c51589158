namespace Guardian.Grains;

/// <summary>What a grain stores: its state, and the version of the format that the state is in.</summary>
internal sealed class Stored<T>
    where T : class
{
    public int Format { get; init; } = StoredFormat.Current;

    /// <summary>Null until the first write.</summary>
    public T? Value { get; set; }
}

internal static class StoredFormat
{
    public const int Current = 1;

    /// <summary>Writes a new state. If that fails the old one stays, and the grain reloads at its next call.</summary>
    public static async Task SaveAsync<T>(this IPersistentState<Stored<T>> storage, T? value, IGrainBase grain)
        where T : class
    {
        var old = storage.State;
        storage.State = new() { Value = value };
        try
        {
            await storage.WriteStateAsync();
        }
        catch
        {
            storage.State = old;
            grain.DeactivateOnIdle();
            throw;
        }
    }
}
