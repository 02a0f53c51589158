using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Guardian.Sandbox.Rpc;

/// <summary>Carries JSON-RPC over HTTP, at / and /rpc.</summary>
internal sealed class HttpEndpoint(Dispatcher dispatcher) : IHttpApplication<HttpContext>
{
    /// <summary>Twice the largest class that Starknet accepts.</summary>
    public const int MaxBodyBytes = 8 << 20;

    public const int MaxDepth = 32;

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception) { }

    public async Task ProcessRequestAsync(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        response.StatusCode = request switch
        {
            { Path.Value: not ("/" or "/rpc") } => StatusCodes.Status404NotFound,
            { Method: not "POST" } => StatusCodes.Status405MethodNotAllowed,
            // A web page can post a form or plain text to loopback unasked, but not JSON.
            _ when !request.HasJsonContentType() => StatusCodes.Status415UnsupportedMediaType,
            _ => StatusCodes.Status200OK,
        };
        if (response.StatusCode != StatusCodes.Status200OK)
            return;

        JsonNode? reply;
        try
        {
            using var body = await JsonDocument.ParseAsync(
                request.Body,
                new() { MaxDepth = MaxDepth },
                context.RequestAborted
            );
            reply = dispatcher.Handle(body.RootElement);
        }
        catch (JsonException)
        {
            reply = Dispatcher.Failure(null, RpcError.ParseError());
        }
        catch (BadHttpRequestException error)
        {
            response.StatusCode = error.StatusCode;
            reply = Dispatcher.Failure(null, RpcError.InvalidRequest(error.Message));
        }

        if (reply is null)
        {
            response.StatusCode = StatusCodes.Status204NoContent;
            return;
        }

        response.ContentType = "application/json";
        await using var writer = new Utf8JsonWriter(response.BodyWriter);
        reply.WriteTo(writer);
    }
}
