using System.Collections.Concurrent;
using System.Security.Cryptography;
using Guardian.Silo.Storage;

namespace Guardian.Silo.Access;

/// <summary>Random values that all silos share through their database. The first to need one makes it.</summary>
internal sealed class ClusterSecrets(Database database)
{
    private readonly ConcurrentDictionary<string, byte[]> known = [];

    public async ValueTask<byte[]> GetAsync(string name)
    {
        if (known.TryGetValue(name, out var secret))
            return secret;
        await database.ExecuteAsync(
            "insert into cluster_secret (name, value) values ($1, $2) on conflict do nothing",
            name,
            RandomNumberGenerator.GetBytes(32)
        );
        var stored = await database.QueryAsync(
            "select value from cluster_secret where name = $1",
            row => (byte[])row[0],
            name
        );
        return known[name] = stored.Single();
    }
}
