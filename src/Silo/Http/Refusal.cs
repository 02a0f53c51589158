using System.Text.Json;
using Guardian.Protocol.Network;
using Microsoft.AspNetCore.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Guardian.Silo.Http;

/// <summary>Ends a request with a status, a stable code and a sentence, as problem details.</summary>
internal sealed class Refusal(int status, string code, string detail) : Exception(detail)
{
    /// <summary>Every code that /v1 gives.</summary>
    public static IEnumerable<string> ApiCodes =>
        [.. Enum.GetValues<GuardianError>().Select(Code), "idempotency_key_reused", "not_json", "no_such_route"];

    public static Refusal BadRequest(string detail) => Of(new(GuardianError.BadRequest, detail));

    public static Refusal TooManyRequests() =>
        Of(new(GuardianError.TooManyRequests, "There are too many requests. Try again in a second."));

    public static Refusal NotJson() =>
        new(Status415UnsupportedMediaType, "not_json", "The body must be application/json.");

    /// <summary>For what routing turns away with a status alone; null for any other.</summary>
    public static Refusal? For(int status) =>
        status switch
        {
            Status404NotFound => new(status, "no_such_route", "There is no such route."),
            Status405MethodNotAllowed => new(status, "no_such_route", "The route does not take this method."),
            Status415UnsupportedMediaType => NotJson(),
            _ => null,
        };

    /// <summary>Null for a failure that is not the request's doing.</summary>
    public static Refusal? For(Exception error) =>
        error switch
        {
            Refusal refusal => refusal,
            BadHttpRequestException { StatusCode: Status413PayloadTooLarge } => Of(Packed.TooLarge()),
            BadHttpRequestException => BadRequest(error.Message),
            GuardianException refused => Of(refused),
            _ => null,
        };

    public Task WriteAsync(HttpContext context)
    {
        if (status is Status429TooManyRequests or Status503ServiceUnavailable)
            context.Response.Headers.RetryAfter = "1";
        if (status == Status401Unauthorized && context.Request.Path.StartsWithSegments(Api.ApiMapper.Prefix))
            context.Response.Headers.WWWAuthenticate = "Bearer";
        return Results.Problem(Message, statusCode: status, extensions: [new("code", code)]).ExecuteAsync(context);
    }

    private static Refusal Of(GuardianException refused) =>
        new(Status(refused.Error), Code(refused.Error), refused.Message);

    private static string Code(GuardianError error) => JsonNamingPolicy.SnakeCaseLower.ConvertName(error.ToString());

    private static int Status(GuardianError error) =>
        error switch
        {
            GuardianError.Unauthorized => Status401Unauthorized,
            GuardianError.NotEnrolled or GuardianError.NotAGuardianAccount => Status404NotFound,
            GuardianError.NoSuchIncident or GuardianError.NoSuchMotion => Status404NotFound,
            GuardianError.AccountTaken or GuardianError.AccountBusy => Status409Conflict,
            GuardianError.FeedExpired => Status410Gone,
            GuardianError.TooLarge => Status413PayloadTooLarge,
            GuardianError.TooManyMotions or GuardianError.TooManyRequests => Status429TooManyRequests,
            GuardianError.ChainUnavailable or GuardianError.Unavailable => Status503ServiceUnavailable,
            _ => Status400BadRequest,
        };
}
