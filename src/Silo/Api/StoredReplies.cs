using System.Security.Cryptography;
using System.Text;
using Guardian.Silo.Http;
using Guardian.Silo.Storage;
using Microsoft.AspNetCore.Http;

namespace Guardian.Silo.Api;

/// <summary>
/// Idempotency keys: a request that has succeeded is answered again with its first reply, and not run again. Each
/// operation is safe to repeat while it is under way, so two that race need no lock, and both get the first reply.
/// </summary>
internal sealed class StoredReplies(Database database, TimeProvider clock)
{
    public const string Header = "Idempotency-Key";
    public const int MaxKeyLength = 255;

    private const long KeptSeconds = 24 * 3600,
        PruneSeconds = 60;

    private long pruned;

    public async Task<byte[]> OnceAsync(string tenant, HttpRequest request, byte[] body, Func<Task<byte[]>> run)
    {
        if (HttpMethods.IsGet(request.Method) || !request.Headers.TryGetValue(Header, out var keys))
            return await run();
        if (keys is not [{ Length: >= 1 and <= MaxKeyLength } key] || key.AsSpan().ContainsAnyExceptInRange('!', '~'))
            throw Refusal.BadRequest($"{Header} must be 1 to {MaxKeyLength} ASCII characters, with no spaces.");

        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        if (now > Interlocked.Read(ref pruned) + PruneSeconds)
        {
            Interlocked.Exchange(ref pruned, now);
            await database.ExecuteAsync("delete from stored_reply where stored_at < $1", now - KeptSeconds);
        }

        var hash = SHA256.HashData([.. Encoding.UTF8.GetBytes($"{request.Method} {request.Path}\n"), .. body]);
        if (await FindAsync(tenant, key, hash) is { } first)
        {
            request.HttpContext.Response.Headers["Idempotent-Replayed"] = "true";
            return first;
        }

        var reply = await run();
        await database.ExecuteAsync(
            """
            insert into stored_reply (tenant, idempotency_key, request_hash, body, stored_at)
            values ($1, $2, $3, $4, $5) on conflict do nothing
            """,
            tenant,
            key,
            hash,
            reply,
            now
        );
        return await FindAsync(tenant, key, hash) ?? reply;
    }

    private async Task<byte[]?> FindAsync(string tenant, string key, byte[] hash) =>
        await database.QueryAsync(
            "select request_hash, body from stored_reply where tenant = $1 and idempotency_key = $2",
            row => (Hash: (byte[])row[0], Body: (byte[])row[1]),
            tenant,
            key
        ) switch
        {
            [] => null,
            [var stored] when stored.Hash.SequenceEqual(hash) => stored.Body,
            _ => throw new Refusal(
                StatusCodes.Status422UnprocessableEntity,
                "idempotency_key_reused",
                $"This {Header} was used for another request."
            ),
        };
}
