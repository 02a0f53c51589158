using System.Text.Json;
using Guardian.Protocol;
using Guardian.Silo.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Logging;
using Orleans.Dashboard;

namespace Guardian.Silo.Operating;

/// <summary>The operator's console. It only looks: a stolen sign-in can neither vote nor change an account.</summary>
internal sealed partial class ConsoleRoutes(
    Sessions sessions,
    OverviewPage overview,
    AccountView account,
    HandVotes votes,
    ILogger<ConsoleRoutes> logger
)
{
    private const string Home = "/console",
        SignIn = "/console/sign-in";

    public void Map(IEndpointRouteBuilder routes)
    {
        var open = routes.MapGroup(Home).WithMetadata(PagePolicy.Forms).AddEndpointFilter(RefuseOtherSitesAsync);
        open.MapGet("sign-in", () => SignInPage(failed: false));
        open.MapPost("sign-in", SignInAsync).RequireRateLimiting(Limits.Anonymous);

        var inside = open.MapGroup("").AddEndpointFilter(RequireSessionAsync);
        inside.MapGet("", async (HttpRequest request, uint? page) =>
            Layout.Page("Overview", await overview.WriteAsync(page ?? 1), Holder(request))
        );
        inside.MapGet("account", AccountAsync);
        inside.MapGet("ballots/{address}/{hash}", BallotAsync);
        inside.MapPost("sign-out", async (HttpRequest request) =>
        {
            await sessions.EndAsync(request.HttpContext);
            return Results.Redirect(SignIn);
        });
        inside.MapOrleansDashboard("/orleans").WithMetadata(PagePolicy.Scripted);
    }

    private static KeyHolder? Holder(HttpRequest request) => request.HttpContext.Features.Get<KeyHolder>();

    private static IResult SignInPage(bool failed) =>
        Layout.Page(
            "Sign in",
            Html.Of(
                $"""
                <section>
                  <form action="{SignIn}" method="post">
                    <label>Operator key <input name="key" type="password" autocomplete="current-password" maxlength="200" required></label>
                    <small>Whoever runs this node makes one with <span class="code">guardian operator add</span>.</small>
                    <button class="button primary">Sign in</button>
                  </form>
                </section>
                <p id="error" role="alert">{(
                    failed ? "That is not an operator's key, or it has been revoked." : ""
                )}</p>
                """
            ),
            holder: null,
            failed ? StatusCodes.Status401Unauthorized : StatusCodes.Status200OK
        );

    private static ValueTask<object?> RefuseOtherSitesAsync(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    ) =>
        context.HttpContext.Request is var request
        && HttpMethods.IsPost(request.Method)
        && request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "same-origin")
            ? throw new Refusal(StatusCodes.Status403Forbidden, "other_site", "Another site cannot send this form.")
            : next(context);

    private async ValueTask<object?> RequireSessionAsync(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        if (await sessions.FindAsync(context.HttpContext.Request) is not { } holder)
            return Results.Redirect(SignIn);
        context.HttpContext.Features.Set(holder);
        return await next(context);
    }

    private async Task<IResult> SignInAsync(HttpRequest request)
    {
        string? key;
        try
        {
            key = request.HasFormContentType ? (await request.ReadFormAsync())["key"].ToString().Trim() : null;
        }
        catch (InvalidDataException error)
        {
            throw Refusal.BadRequest(error.Message);
        }

        if (await sessions.BeginAsync(request.HttpContext.Response, key) is not { } known)
            return SignInPage(failed: true);
        LogSignIn(known.Holder, known.Id);
        return Results.Redirect(Home);
    }

    private async Task<IResult> AccountAsync(HttpRequest request, string? address)
    {
        var isAddress = Address.TryParse(address?.Trim(), out var parsed);
        return isAddress && await account.WriteAsync(parsed) is { } page
            ? Layout.Page("Account", page, Holder(request))
            : Layout.Page(
                "No such account",
                Html.Of(
                    $"<p>{(isAddress ? $"{parsed} is not enrolled here." : "An address is 0x and up to 64 hex digits.")}</p>"
                ),
                Holder(request),
                StatusCodes.Status404NotFound
            );
    }

    private async Task<IResult> BallotAsync(string address, string hash) =>
        Address.TryParse(address, out var parsed)
        && Felt.TryParse(hash, out var id)
        && await votes.FindAsync(parsed, id) is { } ballot
            ? Results.File(
                JsonSerializer.SerializeToUtf8Bytes(ballot, ProtocolJson.Options),
                "application/json",
                "ballot.json"
            )
            : throw new Refusal(StatusCodes.Status404NotFound, "no_such_motion", "No such ballot waits here.");

    [LoggerMessage(LogLevel.Information, "{Operator} signed in to the console with key {KeyId}")]
    private partial void LogSignIn(string @operator, string keyId);
}
