using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Protocol;
using Guardian.Protocol.Policies;
using Guardian.Starknet.Messages;
using Json.Schema;
using Microsoft.Playwright;

namespace Guardian.Node.Tests.Backends;

[Collection(OneOffice.Name)]
public class HttpApiTests(Office office)
{
    [Fact]
    public async Task Reference_speaks_no_csharp()
    {
        var document = (await (await office.AddTenantAsync()).SendAsync("GET", "/openapi/v1.json")).Body.GetRawText();
        var descriptions = System
            .Text.RegularExpressions.Regex.Matches(document, "\"description\": ?\"((?:\\\\.|[^\"])*)\"")
            .Select(match => match.Groups[1].Value)
            .ToList();

        Assert.NotEmpty(descriptions);
        Assert.All(descriptions, text =>
            Assert.DoesNotMatch(@"\b[A-Z][a-z]+\.?[A-Z][a-z]|\b(ulong|ushort|bool|IReadOnly)", text)
        );
    }

    [Fact]
    public async Task Whole_story_runs_over_HTTP_and_every_body_fits_the_reference()
    {
        var (tenant, user) = (await office.AddTenantAsync(), await office.DeployAsync());
        var (account, token) = (user.Address, user.Token.Address);
        var api = new Described(tenant, account, (await tenant.SendAsync("GET", "/openapi/v1.json")).Body);
        const string Own = "/v1/accounts/{account}";

        // The device signs the typed data as any SNIP-12 message, and knows nothing of ballots.
        object Sign(JsonElement signable) =>
            new
            {
                key = user.AnswerKey.PublicKey,
                signature = user.AnswerKey.Sign(
                    TypedData.Parse($"{signable.GetProperty("typed_data")}").MessageHash(account)
                ),
            };
        async Task CarryAsync(JsonElement motion)
        {
            var signable = await api.PostAsync("/v1/typed-data", motion.GetProperty("signed").GetProperty("ballot"));
            await api.PostAsync($"{Own}/answers", new { motion = motion.GetProperty("hash"), answer = Sign(signable) });
            await tenant.Client.UntilDoneAsync(account, done =>
                $"{done.Hash}" == motion.GetProperty("hash").GetString()
            );
        }

        var action = new
        {
            type = "set_contact",
            contact = new { email = "ada@example.org" },
            issued = DateTimeOffset.UtcNow,
        };
        var draft = await api.PostAsync("/v1/ballots", new { account, action });
        await api.PostAsync("/v1/accounts", new { ballot = draft.GetProperty("ballot"), answer = Sign(draft) });
        var payment = new { token, amount = User.Strk(600) };
        Assert.Equal("over_cap", $"{(await api.PostAsync($"{Own}/payment-checks", payment)).GetProperty("verdict")}");
        await CarryAsync(await api.PostAsync($"{Own}/grants", payment));
        var headroom = (await api.GetAsync($"{Own}/headroom")).GetProperty("headrooms")[0];
        Assert.Equal($"{User.Strk(600)}", headroom.GetProperty("grant").GetString());

        var shown = await tenant.Client.SeenAsync(
            user,
            await user.ForceTransferAsync(user.Owner, Thief.Address, User.Strk(5000))
        );
        await api.PostAsync($"{Own}/confirmations", new { block = shown.Block });
        await api.PostAsync($"{Own}/denials", new { incident = 1 });
        await tenant.Client.UntilDoneAsync(account, motion => motion.Signed.Ballot.Action is Rotate);
        var recovery = await api.PostAsync($"{Own}/recoveries", new { NewOwner = Thief.FreshOwner().Key });
        await CarryAsync(recovery);
        Assert.Single((await api.GetAsync(Own)).Deserialize<AccountStatus>(ProtocolJson.Options)!.Chain.Proposals);
        await CarryAsync(await api.PostAsync($"{Own}/cancellations", new { recovery = recovery.GetProperty("hash") }));
        var owner = Thief.FreshOwner().Key;
        await api.PostAsync("/v1/motions", await user.SetOwnerAsync(owner));

        await tenant.FollowUntilAsync(next => next.Incident?.Stage == IncidentStage.Resolved);
        Assert.Equal(owner, (await user.Contract.GetStateAsync()).Signer);
        Assert.True((await api.GetAsync("/v1/events")).GetProperty("next").GetInt64() > 10);
        Assert.Equal($"{account}", (await api.GetAsync("/v1/accounts")).GetProperty("accounts")[0].GetString());
        Assert.Equal(HttpStatusCode.NoContent, (await tenant.SendAsync("DELETE", $"/v1/accounts/{account}")).Status);
    }

    [Fact]
    public async Task Accounts_come_a_page_at_a_time_in_order()
    {
        var tenant = await office.AddTenantAsync();
        Address[] accounts =
        [
            .. office.Chain.Accounts.Take(5).Select(account => account.Address).OrderBy(address => address.Value),
        ];
        var watch = new
        {
            policy = new Policy([Cap.OfShare(new(0x99u), 5000)]),
            contact = new Contact("ada@example.org"),
        };
        await Task.WhenAll(
            accounts.Select(account => tenant.SendAsync("POST", $"/v1/accounts/{account}/watch", watch))
        );
        await Eventually.True("the list", async () => (await tenant.Client.ListAccountsAsync()).Accounts.Count == 5);

        List<Address[]> pages = [];
        for (var after = ""; after is not null; )
        {
            var page = (await tenant.SendAsync("GET", $"/v1/accounts?limit=2&after={after}")).As<AccountList>();
            pages.Add([.. page.Accounts]);
            after = page.Next?.ToString();
        }

        Assert.Equal(accounts.Chunk(2), pages);
    }

    [Fact]
    public async Task Idempotency_key_replays_the_first_reply_to_its_own_tenant_and_request_only()
    {
        var (tenant, user) = await office.EnrolAsync();
        var (path, recovery) = ($"/v1/accounts/{user.Address}/recoveries", new { NewOwner = Thief.FreshOwner().Key });
        var first = (await tenant.SendAsync("POST", path, recovery, "one")).As<Motion>();
        await tenant.Client.CancelRecoveryAsync(user.Address, first.Hash);

        Assert.Equal(first.Hash, (await tenant.SendAsync("POST", path, recovery, "one")).As<Motion>().Hash);
        Assert.Equal(2, (await tenant.Client.GetStatusAsync(user.Address)).Motions.Count);
        Assert.NotEqual(first.Hash, (await tenant.SendAsync("POST", path, recovery, "two")).As<Motion>().Hash);
        Assert.Equal(
            "idempotency_key_reused",
            (await tenant.SendAsync("POST", path, new { NewOwner = "0x5" }, "one")).Code
        );
        Assert.Equal(
            "not_enrolled",
            (await (await office.AddTenantAsync()).SendAsync("POST", path, recovery, "one")).Code
        );
        Assert.Equal("bad_request", (await tenant.SendAsync("POST", path, recovery, new('k', 256))).Code);
    }

    [Theory]
    [InlineData("GET", "/v1/accounts/ada", null, "bad_request", "account must be an address")]
    [InlineData(
        "GET",
        "/v1/accounts/0x04718F5a0fc34cc1af16a1cdee98ffb20c31f5cd61d6ab07201858f4287c938d",
        null,
        "bad_request",
        "wrong checksum"
    )]
    [InlineData("GET", "/v1/accounts?limit=1001", null, "bad_request", "from 1 to 1000")]
    [InlineData("GET", "/v1/events?after=-1", null, "bad_request", "after must be a whole number")]
    [InlineData("GET", "/v1/events?wait=21", null, "bad_request", "0 to 20 s")]
    [InlineData("GET", "/v1/nothing", null, "no_such_route", "no such route")]
    [InlineData("PUT", "/v1/events", null, "no_such_route", "method")]
    [InlineData("POST", "/v1/accounts/0x1/grants", """{"token":"0x1"}""", "bad_request", "amount")]
    [InlineData(
        "POST",
        "/v1/accounts/0x1/watch",
        """{"policy":{"caps":[null]},"contact":{}}""",
        "bad_policy",
        "caps holds a null"
    )]
    [InlineData(
        "POST",
        "/v1/ballots",
        """{"account":"0x1","action":{"type":"freeze"}}""",
        "not_a_guardian_account",
        "0x1"
    )]
    [InlineData("POST", "/v1/ballots", """{"account":"0x1","action":{"type":"steal"}}""", "bad_request", "steal")]
    [InlineData("POST", "/v1/typed-data", """{"expiry":"2030-01-01T00:00:00"}""", "bad_request", "with its zone")]
    public async Task Mistake_gets_a_stable_code_and_its_cause(
        string method,
        string path,
        string? body,
        string code,
        string cause
    )
    {
        var tenant = await office.AddTenantAsync();

        var reply = await tenant.SendAsync(method, path, body is null ? null : JsonElement.Parse(body));

        Assert.Equal(code, reply.Code);
        Assert.Contains(cause, reply.Body.GetProperty("detail").GetString());
    }

    [Fact]
    public async Task Reference_can_be_browsed_and_loads_nothing_from_elsewhere()
    {
        await using var phone = await Phone.OpenAsync();
        await phone.Page.SetViewportSizeAsync(1280, 900);

        await phone.OpenAsync(new Uri(office.Trial.Node.PublicUrl, "reference"));

        await phone.Page.GetByRole(AriaRole.Heading, new() { Name = "Enrol a guarded account" }).First.WaitForAsync();
        await phone.SnapAsync("reference");
        Assert.Empty(phone.Faults);
    }

    /// <summary>
    /// Checks each request and reply against the OpenAPI document, with no member that it does not name.
    /// </summary>
    private sealed record Described(Tenant Tenant, Address Account, JsonElement Document)
    {
        public Task<JsonElement> GetAsync(string route) => SendAsync("get", route, null);

        public Task<JsonElement> PostAsync(string route, object body) => SendAsync("post", route, body);

        private async Task<JsonElement> SendAsync(string method, string route, object? body)
        {
            var operation = Document.GetProperty("paths").GetProperty(route).GetProperty(method);
            if (body is not null)
                Check(operation.GetProperty("requestBody"), Tenant.ToJson(body));
            var reply = await Tenant.SendAsync(method, route.Replace("{account}", $"{Account}"), body);
            Assert.True(reply.Status == HttpStatusCode.OK, $"{route}: {reply.Body}");
            Check(operation.GetProperty("responses").GetProperty("200"), reply.Body);
            return reply.Body;
        }

        private void Check(JsonElement described, JsonElement value)
        {
            static JsonNode Plain(JsonElement part) =>
                JsonNode.Parse(part.GetRawText().Replace("#/components/schemas/", "#/$defs/"))!;

            var schema = Plain(described.GetProperty("content").GetProperty("application/json").GetProperty("schema"));
            schema["$defs"] = Plain(Document.GetProperty("components").GetProperty("schemas"));
            foreach (var type in schema["$defs"]!.AsObject().Select(pair => pair.Value!.AsObject()))
            {
                Assert.True(type.Count > 0, $"{type.GetPropertyName()} is not described.");
                type.Remove("discriminator");
                if (type.ContainsKey("properties"))
                    type["additionalProperties"] = false;
            }

            var result = JsonSchema
                .FromText(schema.ToJsonString(), new() { Dialect = Dialect.Draft202012, SchemaRegistry = new() })
                .Evaluate(value, new() { OutputFormat = OutputFormat.List });
            Assert.True(
                result.IsValid,
                string.Join(
                    '\n',
                    result
                        .Details!.Where(part => part.Errors is not null)
                        .Select(part => $"{part.InstanceLocation}: {string.Join(' ', part.Errors!.Values)}")
                )
            );
        }
    }
}
