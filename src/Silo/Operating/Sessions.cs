using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Guardian.Silo.Access;
using Guardian.Silo.Http;
using Guardian.Silo.Storage;
using Microsoft.AspNetCore.Http;

namespace Guardian.Silo.Operating;

/// <summary>Sign-ins. They are in the database, so every silo knows them, and they end with their key.</summary>
internal sealed class Sessions(Database database, AccessKeys keys, Site site, TimeProvider clock)
{
    private const string Cookie = "guardian_console";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    private long Now => clock.GetUtcNow().ToUnixTimeSeconds();

    private CookieOptions Options =>
        new()
        {
            HttpOnly = true,
            Path = "/console",
            SameSite = SameSiteMode.Strict,
            Secure = site.Url.Scheme == Uri.UriSchemeHttps,
        };

    /// <summary>Null for anything but an operator's key.</summary>
    public async Task<KeyInfo?> BeginAsync(HttpResponse response, string? key)
    {
        if (await keys.CheckAsync(Role.Operator, key) is not { } known)
            return null;
        var token = Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));
        await database.ExecuteAsync("delete from console_session where expires_at < $1", Now);
        await database.ExecuteAsync(
            "insert into console_session (hash, key_id, expires_at) values ($1, $2, $3)",
            Hash(token),
            known.Id,
            Now + (long)Lifetime.TotalSeconds
        );
        response.Cookies.Append(Cookie, token, Options);
        return known;
    }

    public async Task<KeyHolder?> FindAsync(HttpRequest request) =>
        request.Cookies[Cookie] is { } token
        && await database.QueryAsync(
            "select key_id from console_session where hash = $1 and expires_at >= $2",
            row => row.GetString(0),
            Hash(token),
            Now
        )
            is [var id]
        && await keys.GetAsync(Role.Operator, id) is { } key
            ? new(key.Holder)
            : null;

    public async Task EndAsync(HttpContext context)
    {
        if (context.Request.Cookies[Cookie] is { } token)
            await database.ExecuteAsync("delete from console_session where hash = $1", Hash(token));
        context.Response.Cookies.Delete(Cookie, Options);
    }

    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));
}
