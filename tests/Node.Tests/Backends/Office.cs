using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Guardian.Client;
using Guardian.Protocol;
using Guardian.Protocol.Policies;
using Guardian.Silo.Access;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Node.Tests.Backends;

/// <summary>One node on the sandbox, whose tests each make tenants of their own.</summary>
public sealed class Office : IAsyncLifetime
{
    private int tenants;

    internal TestChain Chain { get; private set; } = null!;

    internal Trial Trial { get; private set; } = null!;

    internal Wallet Wallet { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Chain = await TestChain.StartAsync(ChainKind.Sandbox);
        Trial = await Trial.StartAsync(Chain.Client);
        Wallet = Trial.Connect();
    }

    public async ValueTask DisposeAsync()
    {
        await Wallet.DisposeAsync();
        await Trial.DisposeAsync();
        await Chain.DisposeAsync();
    }

    internal async Task<Tenant> AddTenantAsync(int? rate = null)
    {
        var (id, key) = await Trial.Keys.AddAsync(Role.Tenant, $"wallet-{++tenants}", rate);
        return WithKey(key) with { KeyId = id };
    }

    internal Tenant WithKey(string? key) =>
        new(key, new GuardianClient(Wallet.Services.GetRequiredService<Connection>(), new(key)), Trial.Node.PublicUrl);

    internal Task<User> DeployAsync(bool withRecoveryKey = true, Func<Policy, Policy>? adjust = null) =>
        User.DeployAsync(Chain.Client, Trial.Guardians, withRecoveryKey, adjust);

    internal async Task<(Tenant Tenant, User User)> EnrolAsync(bool withRecoveryKey = true)
    {
        var (tenant, user) = (await AddTenantAsync(), await DeployAsync(withRecoveryKey));
        await user.EnrolAsync(tenant.Client);
        return (tenant, user);
    }
}

[CollectionDefinition(Name)]
public sealed class OneOffice : ICollectionFixture<Office>
{
    public const string Name = "backends";
}

/// <summary>A backend, by both routes.</summary>
internal sealed record Tenant(string? Key, IGuardianClient Client, Uri Node)
{
    public string KeyId { get; init; } = "";

    public static async Task<GuardianError> RefusalAsync(Func<Task> call) =>
        (await Assert.ThrowsAsync<GuardianException>(call)).Error;

    /// <summary>ProtocolJson leaves out read-only members, which are all that an anonymous type has.</summary>
    public static JsonElement ToJson(object body) =>
        JsonSerializer.SerializeToElement(
            body.GetType().Namespace is null
                ? body.GetType()
                    .GetProperties()
                    .ToDictionary(
                        member => JsonNamingPolicy.SnakeCaseLower.ConvertName(member.Name),
                        member => ToJson(member.GetValue(body)!)
                    )
                : body,
            body is AccountAction ? typeof(AccountAction) : typeof(object),
            ProtocolJson.Options
        );

    public async Task<Reply> SendAsync(string method, string path, object? body = null, string? idempotencyKey = null)
    {
        using var request = new HttpRequestMessage(new(method), new Uri(Node, path))
        {
            Content = body as HttpContent ?? (body is null ? null : JsonContent.Create(ToJson(body))),
        };
        request.Headers.Authorization = Key is null ? null : new("Bearer", Key);
        if (idempotencyKey is not null)
            request.Headers.Add("Idempotency-Key", idempotencyKey);
        using var response = await Peers.Http.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        return new(response.StatusCode, text == "" ? default : JsonElement.Parse(text));
    }

    /// <summary>Follows the feed up to the first such event, and returns all of them.</summary>
    public async Task<List<FeedEvent>> FollowUntilAsync(Func<FeedEvent, bool> isIt, long after = 0)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        List<FeedEvent> seen = [];
        await foreach (var next in Client.FollowAsync(after, patience.Token))
        {
            seen.Add(next);
            if (isIt(next))
                break;
        }

        return seen;
    }
}

internal sealed record Reply(HttpStatusCode Status, JsonElement Body)
{
    public string? Code =>
        Body.ValueKind == JsonValueKind.Object && Body.TryGetProperty("code", out var code) ? code.GetString() : null;

    public T As<T>() => Body.Deserialize<T>(ProtocolJson.Options)!;
}
