using System.Globalization;
using Guardian.Grains;
using Guardian.Protocol.Network;
using Orleans.Storage;

namespace Guardian.Silo.Storage;

/// <summary>
/// Wraps Orleans' ADO.NET provider so that accounts which change together share one commit. The commit is most of a
/// write's cost, and a full block touches thousands of accounts. The rows and their versions stay the provider's.
/// </summary>
internal sealed class AccountStorage : IGrainStorage, IDisposable
{
    private readonly IGrainStorage provider;
    private readonly IGrainStorageSerializer serializer;
    private readonly Database database;
    private readonly GroupCommit<Update> updates;

    // A block's crowd of activations would otherwise take every connection from an account that is in an incident.
    private readonly SemaphoreSlim readers = new(6);

    public AccountStorage(IGrainStorage provider, IGrainStorageSerializer serializer, Database database)
    {
        (this.provider, this.serializer, this.database) = (provider, serializer, database);
        updates = new(most: 64, WriteAsync);
    }

    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        await readers.WaitAsync();
        try
        {
            await provider.ReadStateAsync(stateName, grainId, grainState);
        }
        finally
        {
            readers.Release();
        }
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        provider.ClearStateAsync(stateName, grainId, grainState);

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        if (!int.TryParse(grainState.ETag, CultureInfo.InvariantCulture, out var version))
        {
            await provider.WriteStateAsync(stateName, grainId, grainState);
            return;
        }

        var update = new Update((stateName, $"{grainId.Key}"), serializer.Serialize(grainState.State), version + 1);
        await updates.AddAsync(update);
        grainState.ETag = update.IsTaken
            ? update.Version.ToString(CultureInfo.InvariantCulture)
            : throw new InconsistentStateException($"Another activation of {grainId} has written since {version}.");
    }

    public void Dispose() => readers.Dispose();

    private async Task WriteAsync(IReadOnlyList<Update> batch)
    {
        // Two updates of one row come from two activations. The second is rejected as a conflict.
        var rows = batch.DistinctBy(update => update.Row).ToDictionary(update => update.Row);
        var taken = await database.QueryAsync(
            $"""
            insert into grain_state as stored (service, state_name, key_text, key_0, key_1, payload, version)
            values {Database.Tuples(rows.Count, 7)}
            on conflict (service, state_name, key_text, key_0, key_1) do update
            set payload = excluded.payload, version = excluded.version where stored.version = excluded.version - 1
            returning state_name, key_text
            """,
            row => (row.GetString(0), row.GetString(1)),
            [
                .. rows.Values.SelectMany(update =>
                    new object[]
                    {
                        WireFormat.ClusterId,
                        update.Row.State,
                        update.Row.Key,
                        0L,
                        0L,
                        update.Payload.ToArray(),
                        update.Version,
                    }
                ),
            ]
        );
        foreach (var row in taken)
            rows[row].IsTaken = true;
    }

    private sealed record Update((string State, string Key) Row, BinaryData Payload, int Version)
    {
        public bool IsTaken { get; set; }
    }
}
