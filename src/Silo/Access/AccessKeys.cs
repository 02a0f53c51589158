using System.Buffers.Text;
using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Guardian.Silo.Storage;

namespace Guardian.Silo.Access;

/// <summary>
/// A tenant's key opens the client and /v1. An operator's opens the console. Neither opens the other.
/// </summary>
internal enum Role
{
    Tenant,
    Operator,
}

/// <summary>A key, without its secret.</summary>
/// <param name="CallsASecond">The tenant's, over all its keys; null for an operator.</param>
internal sealed record KeyInfo(
    string Id,
    string Holder,
    DateTimeOffset CreatedAt,
    DateTimeOffset? RevokedAt,
    int? CallsASecond
);

/// <summary>The keys of tenants and operators. Each use reads the database, so a revocation holds at once.</summary>
internal sealed partial class AccessKeys(Database database, TimeProvider clock)
{
    public const int DefaultCallsASecond = 500;

    private const string Select = """
        select id, holder, created_at, revoked_at, calls_a_second, hash
        from access_key left join tenant on role = 'tenant' and tenant.name = holder where role = $1
        """;

    /// <summary>Makes a further key, and the tenant if it is new. This is the only time that the key is seen.</summary>
    /// <param name="callsASecond">Null keeps a tenant's rate, or gives a new one the default.</param>
    /// <exception cref="FormatException">The name is not fit for one.</exception>
    public async Task<(string Id, string Key)> AddAsync(Role role, string holder, int? callsASecond = null)
    {
        if (!Name().IsMatch(holder))
            throw new FormatException("A name has 1 to 40 letters, digits, dots and dashes, and begins with a letter.");
        if (role == Role.Tenant)
        {
            await database.ExecuteAsync(
                "insert into tenant (name, calls_a_second) values ($1, $2) on conflict (name) do "
                    + (callsASecond is null ? "nothing" : "update set calls_a_second = excluded.calls_a_second"),
                holder,
                callsASecond ?? DefaultCallsASecond
            );
        }

        var id = RandomNumberGenerator.GetHexString(12, lowercase: true);
        var key = $"gdn_{id}_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";
        await database.ExecuteAsync(
            "insert into access_key (id, role, holder, hash, created_at) values ($1, $2, $3, $4, $5)",
            id,
            Text(role),
            holder,
            Hash(key),
            clock.GetUtcNow().ToUnixTimeSeconds()
        );
        return (id, key);
    }

    /// <summary>False when the role has no such key.</summary>
    public async Task<bool> RevokeAsync(Role role, string id) =>
        await database.QueryAsync(
            "update access_key set revoked_at = coalesce(revoked_at, $3) where role = $1 and id = $2 returning id",
            _ => true,
            Text(role),
            id,
            clock.GetUtcNow().ToUnixTimeSeconds()
        )
            is [_];

    public Task<List<KeyInfo>> ListAsync(Role role) =>
        database.QueryAsync($"{Select} order by holder, created_at", Read, Text(role));

    /// <summary>Null for a key that is malformed, unknown, revoked or another role's.</summary>
    public async Task<KeyInfo?> CheckAsync(Role role, string? key) =>
        key is not null
        && Form().Match(key) is { Success: true } match
        && await FindAsync(role, match.Groups[1].Value) is var (info, hash)
        && CryptographicOperations.FixedTimeEquals(hash, Hash(key))
            ? info
            : null;

    /// <summary>A key that is not revoked, for a caller who has shown it before.</summary>
    public async Task<KeyInfo?> GetAsync(Role role, string id) => (await FindAsync(role, id))?.Info;

    private async Task<(KeyInfo Info, byte[] Hash)?> FindAsync(Role role, string id) =>
        await database.QueryAsync(
            $"{Select} and id = $2 and revoked_at is null",
            row => (Read(row), (byte[])row[5]),
            Text(role),
            id
        )
            is [var one]
            ? one
            : null;

    private static KeyInfo Read(DbDataReader row) =>
        new(
            row.GetString(0),
            row.GetString(1),
            DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(2)),
            row.IsDBNull(3) ? null : DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(3)),
            row.IsDBNull(4) ? null : row.GetInt32(4)
        );

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.ASCII.GetBytes(key));

    private static string Text(Role role) => role == Role.Tenant ? "tenant" : "operator";

    [GeneratedRegex(@"\A[a-z][a-z0-9.-]{0,39}\z")]
    private static partial Regex Name();

    [GeneratedRegex(@"\Agdn_([0-9a-f]{12})_[A-Za-z0-9_-]{43}\z")]
    private static partial Regex Form();
}
