using System.Text.Json;
using Guardian.Protocol;
using Guardian.Protocol.Network;
using Guardian.Silo.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Guardian.Silo.Api;

/// <summary>How the reference names and describes a route.</summary>
internal sealed record About(string Id, string Summary, string Description);

internal sealed record QueryParameter(string Name, string Description, bool IsAddress = false);

/// <summary>
/// The only way to add a route to /v1, so that none lacks the key's check or its place in the reference.
/// </summary>
internal sealed record ApiMapper(IEndpointRouteBuilder Routes, Backends Backends, StoredReplies Replies)
{
    public const string Prefix = "/v1";

    private const string JsonType = "application/json";

    public string Tag { get; init; } = "";

    public void Get<TReply>(string path, About about, Func<ApiCall, Task<TReply>> run, params QueryParameter[] query) =>
        Map(HttpMethods.Get, path, about, async (call, _) => Write(await run(call)))
            .Produces<TReply>()
            .WithMetadata(query);

    public void Post<TBody, TReply>(string path, About about, Func<ApiCall, TBody, Task<TReply>> run)
        where TBody : notnull =>
        Map(HttpMethods.Post, path, about, async (call, body) => Write(await run(call, Packed.Parse<TBody>(body))))
            .Accepts<TBody>(JsonType)
            .Produces<TReply>();

    public void Delete(string path, About about, Func<ApiCall, Task> run) =>
        Map(HttpMethods.Delete, path, about, async (call, _) =>
            {
                await run(call);
                return [];
            })
            .Produces(StatusCodes.Status204NoContent);

    private static byte[] Write<T>(T reply) => JsonSerializer.SerializeToUtf8Bytes(reply, ProtocolJson.Options);

    private static string? KeyOf(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries)
            is [var scheme, var key]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            ? key
            : null;

    private RouteHandlerBuilder Map(string method, string path, About about, Func<ApiCall, byte[], Task<byte[]>> run) =>
        Routes
            .MapMethods($"{Prefix}/{path}", [method], async (HttpRequest request, CancellationToken aborted) =>
            {
                var reply = await Backends.RunAsync(
                    KeyOf(request),
                    backend => AnswerAsync(backend, request, run),
                    aborted
                );
                return reply.Length == 0 ? Results.NoContent() : Results.Bytes(reply, JsonType);
            })
            .WithGroupName(Reference.Name)
            .WithName(about.Id)
            .WithSummary(about.Summary)
            .WithDescription(about.Description)
            .WithTags(Tag);

    private async Task<byte[]> AnswerAsync(
        Backend backend,
        HttpRequest request,
        Func<ApiCall, byte[], Task<byte[]>> run
    )
    {
        var body = HttpMethods.IsPost(request.Method) ? await Json.ReadBytesAsync(request) : [];
        return await Replies.OnceAsync(backend.Tenant, request, body, () => run(new(backend, request), body));
    }
}
