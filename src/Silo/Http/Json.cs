using Guardian.Protocol;
using Guardian.Protocol.Network;
using Microsoft.AspNetCore.Http;

namespace Guardian.Silo.Http;

/// <summary>Request and reply bodies.</summary>
internal static class Json
{
    public static async Task<T> ReadAsync<T>(HttpRequest request) => Packed.Parse<T>(await ReadBytesAsync(request));

    public static async Task<byte[]> ReadBytesAsync(HttpRequest request)
    {
        // Another site's form cannot send this type, and its scripts would have to ask first.
        if (!request.HasJsonContentType())
            throw Refusal.NotJson();

        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        return body.ToArray();
    }

    public static IResult Reply<T>(T value) => Results.Json(value, ProtocolJson.Options);
}
