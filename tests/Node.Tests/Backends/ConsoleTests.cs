using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Guardian.Grains;
using Guardian.Protocol;
using Guardian.Silo.Access;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;

namespace Guardian.Node.Tests.Backends;

[Collection(OneOffice.Name)]
public class ConsoleTests(Office office)
{
    private Uri Console => new(office.Trial.Node.PublicUrl, "console");

    [Fact]
    public async Task Every_page_needs_a_session_which_ends_with_its_key_or_at_sign_out()
    {
        var cookies = new CookieContainer();
        using var http = new HttpClient(
            new SocketsHttpHandler { AllowAutoRedirect = false, CookieContainer = cookies }
        );
        var (first, second) = (await AddOperatorAsync(), await AddOperatorAsync());
        var routes = office
            .Trial.Node.Services.GetRequiredService<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Select(route =>
                (route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods[0], route.RoutePattern.RawText!)
            )
            .Where(route =>
                route.Item2.StartsWith("/console", StringComparison.Ordinal)
                && !route.Item2.EndsWith("sign-in", StringComparison.Ordinal)
            )
            .ToList();
        Assert.Contains(routes, route => route.Item2.Contains("orleans/DashboardCounters"));

        async Task LockedOutAsync()
        {
            foreach (var (method, route) in routes)
            {
                using var reply = await http.SendAsync(
                    new(new(method!), new Uri(Console, Regex.Replace(route, "{.*?}", "1")))
                );
                Assert.Equal((route, "/console/sign-in"), (route, reply.Headers.Location?.ToString()));
            }
        }

        async Task<HttpStatusCode> PostAsync(string path, string key = "", string site = "same-origin")
        {
            using var form = new FormUrlEncodedContent([new("key", key)]) { Headers = { { "Sec-Fetch-Site", site } } };
            using var reply = await http.PostAsync($"{Console}/{path}", form);
            return reply.StatusCode;
        }

        Assert.Equal(HttpStatusCode.Unauthorized, await PostAsync("sign-in", (await office.AddTenantAsync()).Key!));
        Assert.Equal(HttpStatusCode.Forbidden, await PostAsync("sign-in", first.Key, "cross-site"));
        await LockedOutAsync();

        await PostAsync("sign-in", first.Key);
        Assert.Contains("Overview", await http.GetStringAsync(Console));
        await office.Trial.Keys.RevokeAsync(Role.Operator, first.Id);
        await LockedOutAsync();

        await PostAsync("sign-in", second.Key);
        var stolen = Assert.Single(cookies.GetAllCookies());
        Assert.True(stolen.HttpOnly);
        var copy = new System.Net.Cookie(stolen.Name, stolen.Value, stolen.Path);
        await PostAsync("sign-out");
        cookies.Add(Console, copy);
        await LockedOutAsync();
    }

    [Fact]
    public async Task Operator_sees_what_needs_attention_and_an_accounts_chart_and_timeline()
    {
        await using var phone = await Phone.OpenAsync();
        var page = phone.Page;
        var (tenant, user) = (await office.AddTenantAsync(), await office.DeployAsync());
        await user.EnrolAsync(tenant.Client, new("ada@example.org", "https://wallet.example/hook"));
        await tenant.Client.SeenAsync(
            user,
            await user.SendAsync(user.Owner, user.Token.Transfer(new(0xcafeu), User.Strk(120)))
        );
        var theft = await user.SendAsync(user.Owner, user.Token.Transfer(Thief.Address, User.Strk(420)));
        var stuck = (await tenant.Client.SeenAsync(user, theft)).Undelivered.Single(message =>
            message.Channel == "webhook"
        );
        var recovery = await tenant.Client.StartRecoveryAsync(user.Address, Thief.FreshOwner().Key);
        await page.SetViewportSizeAsync(1280, 900);

        await phone.OpenAsync(Console);
        await page.GetByLabel("Operator key").FillAsync($" {(await AddOperatorAsync()).Key} ");
        await phone.SnapAsync("console-sign-in");
        await phone.PressAsync("Sign in");
        await phone.HeadlineAsync("Overview");

        var name = Protocol.Words.Wording.Short(user.Address);
        ILocator Row(string section) =>
            page.GetByRole(AriaRole.Region, new() { Name = section })
                .GetByRole(AriaRole.Row)
                .Filter(new() { HasText = name });
        await Eventually.True("the failed delivery", async () =>
        {
            await office
                .Trial.Node.Services.GetRequiredService<IGrainFactory>()
                .Account(user.Address)
                .ReportDeliveryAsync(stuck.Id, "<b>refused</b>");
            await page.ReloadAsync();
            return await Row("Failed deliveries").Filter(new() { HasText = "<b>refused</b>" }).CountAsync() > 0;
        });
        Assert.Contains("Waiting for the user", await Row("Open incidents").InnerTextAsync());
        Assert.Matches(
            @"\d+ blocks? behind",
            await page.GetByRole(AriaRole.Region, new() { Name = "Chain" }).InnerTextAsync()
        );
        Assert.Matches(
            @"Guardian 3.*Unreachable",
            await page.GetByRole(AriaRole.Region, new() { Name = "Guardians" }).InnerTextAsync()
        );
        Assert.Matches(
            @"\d STRK\s+10 STRK",
            await page.GetByRole(AriaRole.Region, new() { Name = "Relayers" }).InnerTextAsync()
        );
        var file = await page.RunAndWaitForDownloadAsync(() =>
            Row("Votes waiting").GetByText("Ballot file").ClickAsync()
        );
        var ballot = JsonSerializer.Deserialize<SignedBallot>(
            File.ReadAllText(await file.PathAsync()),
            ProtocolJson.Options
        )!;
        Assert.Equal(recovery.Hash, ballot.Ballot.Hash());
        await phone.SnapAsync("console");

        await tenant.Client.DenyAsync(user.Address, 1);
        await tenant.FollowUntilAsync(next => next.Motion is { Stage: MotionStage.Done, Signed.Ballot.Action: Rotate });
        await Row("Open incidents").GetByRole(AriaRole.Link).ClickAsync();
        await page.GetByRole(AriaRole.Img, new() { Name = "At most 540 STRK left in a window of 24 hours" })
            .WaitForAsync();
        Assert.Matches(
            "(?s)Frozen.*said \"not me\".*was this you.*Enrolled",
            await page.GetByRole(AriaRole.Region, new() { Name = "Timeline" }).InnerTextAsync()
        );
        Assert.DoesNotContain("ada@example.org", await page.ContentAsync());
        await phone.SnapAsync("console-account");

        await page.GetByRole(AriaRole.Link, new() { Name = "Orleans dashboard" }).ClickAsync();
        await phone.ShowsAsync("Total Activations");
        await phone.SnapAsync("console-orleans");
        Assert.Empty(phone.Faults);
    }

    [Fact]
    public async Task Guardians_node_lists_a_recovery_that_it_was_asked_for_with_no_answer_until_it_has_voted()
    {
        var user = await office.DeployAsync();
        var (services, ballot) = (
            office.Trial.Node.Services,
            await user.DraftAsync(new Propose(Party.Quorum, Thief.FreshOwner()))
        );
        var guardian = services.GetRequiredService<IGrainFactory>().Guardian(office.Trial.Guardians.Keys[0]);
        var votes = services.GetRequiredService<Silo.Operating.HandVotes>();

        await guardian.AskAsync(new(ballot));
        Assert.Contains(await votes.AskedAsync(), vote => vote.Hash == ballot.Hash());

        await guardian.AskAsync(SignedBallot.Answered(ballot, user.AnswerKey));
        Assert.DoesNotContain(await votes.AskedAsync(), vote => vote.Hash == ballot.Hash());
    }

    private Task<(string Id, string Key)> AddOperatorAsync() => office.Trial.Keys.AddAsync(Role.Operator, "ops");
}
