using System.Text.Json;
using Guardian.Protocol;
using Microsoft.AspNetCore.Http;

namespace Guardian.Silo.Http;

/// <summary>Request and reply bodies.</summary>
internal static class Json
{
    public static async Task<T> ReadAsync<T>(HttpRequest request) => Parse<T>(await ReadBytesAsync(request));

    public static async Task<byte[]> ReadBytesAsync(HttpRequest request)
    {
        // Another site's form cannot send this type, and its scripts would have to ask first.
        if (!request.HasJsonContentType())
        {
            throw new Refusal(
                StatusCodes.Status415UnsupportedMediaType,
                "not_json",
                "The body must be application/json."
            );
        }

        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        return body.ToArray();
    }

    public static T Parse<T>(ReadOnlySpan<byte> body)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(body, ProtocolJson.Options)
                ?? throw Refusal.BadRequest("The body is null.");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or FormatException)
        {
            throw Refusal.BadRequest($"The body is not what this route takes: {error.Message}");
        }
    }

    public static IResult Reply<T>(T value) => Results.Json(value, ProtocolJson.Options);
}
