using System.Text.Json;
using Guardian.Protocol.Network;
using Microsoft.AspNetCore.Http;

namespace Guardian.Silo.Http;

/// <summary>Ends a request with a status, a stable code and a sentence, as problem details.</summary>
internal sealed class Refusal(int status, string code, string detail) : Exception(detail)
{
    public static Refusal BadRequest(string detail) => new(StatusCodes.Status400BadRequest, "bad_request", detail);

    public static Refusal TooManyRequests() =>
        new(
            StatusCodes.Status429TooManyRequests,
            "too_many_requests",
            "There are too many requests. Try again in a second."
        );

    /// <summary>Null for a failure that is not the request's doing.</summary>
    public static Refusal? For(Exception error) =>
        error switch
        {
            Refusal refusal => refusal,
            BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge } => new(
                StatusCodes.Status413PayloadTooLarge,
                "too_large",
                $"A request's body holds at most {Limits.MaxBodyBytes >> 10} KiB."
            ),
            GuardianException refused => new(
                Status(refused.Error),
                JsonNamingPolicy.SnakeCaseLower.ConvertName(refused.Error.ToString()),
                refused.Message
            ),
            _ => null,
        };

    public Task WriteAsync(HttpContext context)
    {
        if (status == StatusCodes.Status429TooManyRequests)
            context.Response.Headers.RetryAfter = "1";
        return Results.Problem(Message, statusCode: status, extensions: [new("code", code)]).ExecuteAsync(context);
    }

    private static int Status(GuardianError error) =>
        error switch
        {
            GuardianError.NotEnrolled or GuardianError.NotAGuardianAccount or GuardianError.NoSuchIncident =>
                StatusCodes.Status404NotFound,
            GuardianError.TooManyMotions => StatusCodes.Status429TooManyRequests,
            GuardianError.ChainUnavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status400BadRequest,
        };
}
