using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Guardian.Client;
using Guardian.Protocol;
using Guardian.Protocol.Network;
using WalletBackend;

var builder = WebApplication.CreateBuilder(
    new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory }
);
var settings = builder.Configuration;
if (string.IsNullOrWhiteSpace(settings["GUARDIAN_API_KEY"]))
{
    Console.Error.WriteLine("Set GUARDIAN_API_KEY to the key that 'guardian serve' or 'guardian tenant add' printed.");
    return 1;
}

builder.Services.AddGuardianClient(options =>
{
    options.ApiKey = settings["GUARDIAN_API_KEY"];
    options.Gateways = settings["GUARDIAN_GATEWAYS"]?.Split(',') ?? [];
    if (settings["GUARDIAN_TLS"] is { } folder)
    {
        options.Certificate = X509Certificate2.CreateFromPemFile($"{folder}/tls.crt", $"{folder}/tls.key");
        options.Authority.ImportFromPemFile($"{folder}/ca.crt");
    }
});
builder.Services.AddHostedService<FeedFollower>();
builder.Services.ConfigureHttpJsonOptions(http =>
    http.SerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower
);
builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = 64 << 10);

var app = builder.Build();

// A real backend signs its user in first, and checks that the account is that user's.
app.MapGroup("accounts")
    .AddEndpointFilter(
        async (context, next) =>
        {
            try
            {
                return Results.Json(await next(context), ProtocolJson.ForReplies);
            }
            catch (GuardianException refusal)
            {
                var status = refusal.Error is GuardianError.Unavailable or GuardianError.ChainUnavailable ? 503 : 400;
                return Results.Problem(refusal.Message, statusCode: status, title: refusal.Error.ToString());
            }
            catch (FormatException mistake)
            {
                return Results.Problem(mistake.Message, statusCode: 400);
            }
        }
    )
    .MapAccounts();
await app.RunAsync();
return 0;
