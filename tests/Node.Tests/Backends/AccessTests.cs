using System.Net;
using System.Text;
using System.Text.Json;
using Guardian.Client;
using Guardian.Grains;
using Guardian.Grains.Following;
using Guardian.Protocol.Policies;
using Guardian.Silo.Access;
using Guardian.Silo.Storage;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Node.Tests.Backends;

[Collection(OneOffice.Name)]
public class AccessTests(Office office)
{
    [Fact]
    public async Task These_tests_reach_every_route_and_every_grain_call()
    {
        var operations = await Operation.AllAsync(await office.DeployAsync());
        var routes = office
            .Trial.Node.Services.GetRequiredService<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(route => route.RoutePattern.RawText!.StartsWith("/v1/", StringComparison.Ordinal))
            .Select(route =>
                $"{route.Metadata.GetMetadata<HttpMethodMetadata>()!.HttpMethods[0]} {route.RoutePattern.RawText}"
            );
        var calls = operations.Select(operation => operation.Name).OfType<string>().Order();

        Assert.Equal(routes.Order(), operations.Select(operation => $"{operation.Method} {operation.Route}").Order());
        Assert.Equal(typeof(IWalletGrain).GetMethods().Select(method => method.Name).Order(), calls);
        Assert.Equal(typeof(IGuardianClient).GetMethods().Select(method => method.Name).Order(), calls);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("revoked")]
    [InlineData("guessed")]
    [InlineData("an operator's")]
    public async Task Every_call_is_refused_without_a_good_key(string key)
    {
        var (owner, user) = await office.EnrolAsync();
        var caller = key switch
        {
            "none" => office.WithKey(null),
            "guessed" => office.WithKey(owner.Key![..^43] + new string('A', 43)),
            "revoked" when await office.Trial.Keys.RevokeAsync(Role.Tenant, owner.KeyId) => owner,
            _ => office.WithKey((await office.Trial.Keys.AddAsync(Role.Operator, "wallet-1")).Key),
        };

        foreach (var operation in await Operation.AllAsync(user))
        {
            var reply = await operation.SendAsync(caller, user);
            Assert.Equal(
                (operation.Route, HttpStatusCode.Unauthorized, "unauthorized"),
                (operation.Route, reply.Status, reply.Code)
            );
            if (operation.Call is { } call)
                Assert.Equal(GuardianError.Unauthorized, await Tenant.RefusalAsync(() => call(caller.Client)));
        }
    }

    [Fact]
    public async Task Another_tenant_neither_sees_nor_changes_an_account()
    {
        var (owner, user) = await office.EnrolAsync();
        await owner.Client.SeenAsync(user, await user.RobAsync());
        await owner.FollowUntilAsync(next => next.Kind == FeedKinds.Incident);
        var stranger = await office.AddTenantAsync();

        foreach (
            var operation in (await Operation.AllAsync(user)).Where(operation => operation.ToStrangers is not null)
        )
        {
            var code = JsonNamingPolicy.SnakeCaseLower.ConvertName(operation.ToStrangers.ToString()!);
            Assert.Equal((operation.Route, code), (operation.Route, (await operation.SendAsync(stranger, user)).Code));
            Assert.Equal(operation.ToStrangers, await Tenant.RefusalAsync(() => operation.Call!(stranger.Client)));
        }

        Assert.Empty((await stranger.Client.ListAccountsAsync()).Accounts);
        Assert.Empty(await stranger.Client.GetEventsAsync(0));
        Assert.Empty((await stranger.SendAsync("GET", "/v1/accounts")).As<AccountList>().Accounts);
        Assert.Equal(0, (await stranger.SendAsync("GET", "/v1/events")).Body.GetProperty("events").GetArrayLength());
        var status = await owner.Client.GetStatusAsync(user.Address);
        Assert.Equal((IncidentStage.Open, "user@example.org"), (status.Incident!.Stage, status.Contact!.Email));
        Assert.Single(status.Motions);
    }

    [Fact]
    public async Task Client_cannot_call_internal_grains_nor_Orleans_own()
    {
        var (_, user) = await office.EnrolAsync();
        var cluster = office.Wallet.Services.GetRequiredService<Connection>().Cluster;
        Func<Task>[] calls =
        [
            () => cluster.Account(user.Address).GetStatusAsync(),
            () => cluster.Account(user.Address).RewindAsync(0),
            () =>
                cluster.GetGrain<IRemindable>(cluster.Account(user.Address).GetGrainId()).ReceiveReminder("x", default),
            () => cluster.Guardian(office.Trial.Guardians.Keys[0]).AnswerAsync(null!, 1u),
            () => cluster.GetGrain<Grains.Relaying.IRelayerGrain>($"{office.Chain.Accounts[0].Address}").ResumeAsync(),
            () => cluster.Follower().RemoveAccountAsync(user.Address),
            () => cluster.Feed("wallet-1").ReadAsync(0, 1, default, default),
            () => cluster.GetGrain<IManagementGrain>(0).ForceActivationCollection(TimeSpan.Zero),
        ];

        foreach (var seal in new[] { null, "", Convert.ToBase64String(new byte[32]) })
        {
            if (seal is not null)
                RequestContext.Set("seal", seal);
            foreach (var call in calls)
                Assert.Equal(GuardianError.Unauthorized, await Tenant.RefusalAsync(call));
        }

        var second = await Assert.ThrowsAnyAsync<Exception>(() =>
            cluster.GetGrain<IFollowerGrain>("other").WakeAsync()
        );
        Assert.Contains("one follower", second.ToString());
    }

    [Fact]
    public async Task Oversized_and_over_deep_bodies_are_refused_on_every_route()
    {
        var (tenant, user) = await office.EnrolAsync();
        var (large, deep) = ($"{{\"x\":\"{new string('a', Packed.MaxBytes)}\"}}", $"{{\"x\":{Nest(33)}}}");

        foreach (var operation in (await Operation.AllAsync(user)).Where(operation => operation.Body is not null))
        {
            Assert.Equal("too_large", (await operation.SendAsync(tenant, user, Content(large))).Code);
            var refusal = await operation.SendAsync(tenant, user, Content(deep));
            Assert.Equal("bad_request", refusal.Code);
            Assert.Contains("depth of 32", refusal.Body.GetProperty("detail").GetString());
            Assert.Equal("not_json", (await operation.SendAsync(tenant, user, new StringContent("{}"))).Code);
        }

        static StringContent Content(string json) => new(json, Encoding.UTF8, "application/json");
    }

    [Theory]
    [InlineData(GuardianError.TooLarge)]
    [InlineData(GuardianError.BadRequest)]
    public async Task Oversized_and_over_deep_arguments_are_refused_by_the_silo_on_every_grain_call(
        GuardianError expected
    )
    {
        var (tenant, user) = await office.EnrolAsync();
        var json = Encoding.UTF8.GetBytes(
            expected == GuardianError.TooLarge ? new string(' ', Packed.MaxBytes) + "{}" : $"{{\"x\":{Nest(33)}}}"
        );
        var wallet = office.Wallet.Services.GetRequiredService<Connection>().Cluster.GetGrain<IWalletGrain>(0);
        var (key, account, policy) = (new ApiKey(tenant.Key), user.Address, Packed.Of(new Policy([])));
        Func<Task>[] calls =
        [
            () => wallet.DraftAsync(key, account, new(json), default),
            () => wallet.EnrolAsync(key, new(json), default),
            () => wallet.WatchAsync(key, account, new(json), new(json), default),
            () => wallet.WatchAsync(key, account, policy, new(json), default),
            () => wallet.AnswerAsync(key, account, 1u, new(json), default),
            () => wallet.SubmitAsync(key, new(json), default),
        ];

        foreach (var call in calls)
        {
            var refusal = await Assert.ThrowsAsync<GuardianException>(call);
            Assert.Equal(expected, refusal.Error);
            Assert.Contains(expected == GuardianError.TooLarge ? "192 KiB" : "depth of 32", refusal.Message);
        }

        var packed = typeof(IWalletGrain)
            .GetMethods()
            .SelectMany(method => method.GetParameters())
            .Count(parameter => parameter.ParameterType.Name.StartsWith("Packed", StringComparison.Ordinal));
        Assert.Equal(packed, calls.Length);
    }

    [Fact]
    public async Task Tenant_past_its_rate_is_refused_every_call_and_others_are_not()
    {
        var (other, user) = await office.EnrolAsync();
        var hasty = await office.AddTenantAsync(rate: 1);

        foreach (var operation in await Operation.AllAsync(user))
        {
            await Eventually.True($"429 from {operation.Route}", async () =>
                await operation.SendAsync(hasty, user)
                    is (HttpStatusCode.TooManyRequests, _){ Code: "too_many_requests" }
            );
            if (operation.Call is { } call)
            {
                await Eventually.True($"a refusal of {operation.Name}", async () =>
                    await Record.ExceptionAsync(() => call(hasty.Client))
                        is GuardianException { Error: GuardianError.TooManyRequests }
                );
            }
        }

        Assert.Equal(user.Address, (await other.Client.GetStatusAsync(user.Address)).Chain.Address);
    }

    [Theory]
    [InlineData("127.0.0.0/8", true)]
    [InlineData("10.0.0.0/8", false)]
    public async Task Only_a_listed_proxy_is_believed_about_who_is_calling(string proxies, bool believed)
    {
        await using var trial = await Trial.StartAsync(office.Chain.Client, settings =>
            settings with
            {
                Proxies = [IPNetwork.Parse(proxies)],
            }
        );
        async Task<bool> IsLimitedAsync(int caller)
        {
            using var form = new FormUrlEncodedContent([]) { Headers = { { "X-Forwarded-For", $"192.0.2.{caller}" } } };
            using var reply = await Peers.Http.PostAsync(new Uri(trial.Node.PublicUrl, "console/sign-in"), form);
            return reply.StatusCode == HttpStatusCode.TooManyRequests;
        }

        await Eventually.True("the limit", () => IsLimitedAsync(0));

        var others = await Task.WhenAll(Enumerable.Range(1, 100).Select(IsLimitedAsync));
        Assert.Equal(believed, !others.Contains(true));
    }

    [Fact]
    public async Task Database_holds_no_key()
    {
        var tenant = await office.AddTenantAsync();
        var database = office.Trial.Node.Services.GetRequiredService<Database>();

        var row = (
            await database.QueryAsync(
                "select * from access_key where id = $1",
                row => Enumerable.Range(0, row.FieldCount).Select(row.GetValue).ToList(),
                tenant.KeyId
            )
        ).Single();

        Assert.DoesNotContain(row, value =>
            (value is byte[] bytes ? Encoding.ASCII.GetString(bytes) : $"{value}").Contains(tenant.Key![^43..])
        );
    }

    private static string Nest(int depth) => new string('[', depth) + new string(']', depth);
}
