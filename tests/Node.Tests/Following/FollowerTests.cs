using System.Text.Json.Nodes;
using Guardian.Grains;
using static Guardian.Node.Tests.Fixtures.ScriptedNode;

namespace Guardian.Node.Tests.Following;

public sealed class FollowerTests(SharedChains chains) : IClassFixture<SharedChains>
{
    private static readonly Address Ada = new(0xadau),
        Bob = new(0xb0bu);

    [Fact]
    public async Task Pre_confirmed_theft_warns_at_once_and_counts_once_when_its_block_changes_and_closes()
    {
        await using var chain = await StartAsync();
        await using var node = await FollowAsync(chain);
        await node.WatchAsync(Ada);

        chain.PreConfirm(Transaction(1, Transfer(Ada, 90)));
        var letter = await Eventually.Found("the warning", () => node.Trial.Inbox.Alerts().FirstOrDefault());
        Assert.Contains(letter.Notice.Lines, line => line.StartsWith("90 units", StringComparison.Ordinal));
        var early = await node.Client.GetStatusAsync(Ada);
        Assert.Equal((true, Amount.Zero), (Assert.Single(early.Incident!.Causes).Pending, early.Headrooms[0].Spent));

        chain.PreConfirm(Transaction(2, Transfer(Ada, 3)), Transaction(1, Transfer(Ada, 90)));
        await node.Client.UntilAsync(Ada, "the changed block", status => status.Outflows.Count == 2);
        await node.ReachesAsync(Ada, chain.Close(Transaction(1, Transfer(Ada, 90))));

        var status = await node.Client.UntilAsync(Ada, "the outbox to empty", status => status.Undelivered.Count == 0);
        Assert.Equal(((Amount)90u, (Amount)90u), (status.Headrooms[0].Spent, Assert.Single(status.Outflows).Amount));
        Assert.Equal((1, false), (status.Incident!.Number, Assert.Single(status.Incident.Causes).Pending));
        Assert.Single(node.Trial.Inbox.Alerts());
    }

    [Fact]
    public async Task Pre_confirmed_theft_that_vanishes_counts_for_nothing()
    {
        await using var chain = await StartAsync();
        await using var node = await FollowAsync(chain);
        await node.WatchAsync(Ada);
        chain.PreConfirm(Transaction(1, Transfer(Ada, 90)));
        await node.Client.UntilAsync(Ada, "the incident", status => status.Incident is not null);

        chain.Close();

        var status = await node.Client.UntilAsync(Ada, "its end", status =>
            status.Incident!.Stage == IncidentStage.Undone
        );
        Assert.Equal((0, Amount.Zero), (status.Outflows.Count, status.Headrooms[0].Spent));
    }

    [Fact]
    public async Task Unknown_fields_and_types_and_malformed_or_borrowed_events_neither_stop_it_nor_count()
    {
        await using var chain = await StartAsync();
        await using var node = await FollowAsync(chain);
        await node.WatchAsync(Ada);
        var odd = Transaction(
            1,
            JsonNode.Parse("""{"from_address": "0x70", "keys": ["no felt"], "data": 7}""")!,
            JsonValue.Create(3),
            Event(Token, "Transfer", [Ada, Bob], 1u),
            Event(Token, "Transfer", [Ada, Bob], -Felt.One, 0u),
            Event(new(0x666u), "Transfer", [Ada, Bob], 99u, 0u),
            Event(new(0x666u), "EscapeOwnerTriggeredGuid", [Ada]),
            Event(Ada, "Spent", [], Token, 99u),
            Transfer(Ada, 7)
        );
        odd["transaction"] = new JsonObject
        {
            ["type"] = "TELEPORT",
            ["version"] = "0x9",
            ["novelty"] = new JsonArray(1, 2),
        };

        await node.ReachesAsync(Ada, chain.Close(odd));

        var status = await node.Client.GetStatusAsync(Ada);
        Assert.Equal((7u, null), (status.Headrooms[0].Spent, status.Incident));
    }

    [Fact]
    public async Task Failing_account_holds_up_no_other_and_loses_nothing_across_a_restart()
    {
        using var files = new Cli.Tests.Shell();
        await using var chain = await StartAsync();
        await using (var node = await FollowAsync(chain, files.PathOf("guardian.db")))
        {
            await node.WatchAsync(Ada);
            await node.WatchAsync(Bob);
            chain.Fails = request => request.Contains($"\"{Ada}\"");

            // An approval makes the account read the chain, which a plain transfer does not.
            var approval = Event(Token, "Approval", [Ada, Bob], 0u, 0u);
            var first = chain.Close(Transaction(1, approval, Transfer(Ada, 1), Transfer(Bob, 1)));
            await node.ReachesAsync(Bob, chain.Close(Transaction(2, Transfer(Ada, 2), Transfer(Bob, 2))));
            await node.HealthAsync("unhealthy");
            Assert.Equal(first - 1, await node.Grains.Follower().GetPositionAsync(Ada));
        }

        // It also catches up on what it missed while it was down.
        chain.Fails = _ => false;
        var last = Enumerable
            .Range(10, 100)
            .Select(hash => chain.Close(Transaction((uint)hash, Transfer(Bob, hash % 10 == 0 ? 1u : 0u))))
            .ToList()[^1];
        await using var restarted = await FollowAsync(chain, files.PathOf("guardian.db"));
        await restarted.ReachesAsync(Ada, last);
        await restarted.ReachesAsync(Bob, last);

        Assert.Equal((Amount)3u, (await restarted.Client.GetStatusAsync(Ada)).Headrooms[0].Spent);
        Assert.Equal((Amount)13u, (await restarted.Client.GetStatusAsync(Bob)).Headrooms[0].Spent);
        await restarted.HealthAsync("healthy");
    }

    [Fact]
    public async Task Node_that_fails_or_stalls_is_a_failed_health_check()
    {
        await using var chain = await StartAsync();
        await using var node = await FollowAsync(chain);
        await node.HealthAsync("healthy");

        chain.Fails = _ => true;
        await node.HealthAsync("unhealthy");
        Assert.Equal(
            GuardianError.ChainUnavailable,
            (await Assert.ThrowsAsync<GuardianException>(() => node.WatchAsync(Ada))).Error
        );
        chain.Fails = _ => false;
        await node.HealthAsync("healthy");

        chain.Now -= TimeSpan.FromHours(1);
        await node.ReachesAsync(Ada, chain.Close());
        await node.HealthAsync("unhealthy");
        Assert.Contains("may have stalled", await node.Grains.Follower().GetAlarmAsync());
    }

    [Fact]
    [Trait("Chain", "Devnet")]
    public async Task WebSocket_tells_of_blocks_and_reorgs_with_no_polling()
    {
        var chain = await chains.GetAsync(ChainKind.Devnet);
        var socket = new UriBuilder(chain.Url) { Scheme = "ws", Path = "ws" }.Uri;
        await using var node = await Watcher.StartAsync(chain.Client, settings =>
            settings with
            {
                ChainSocket = socket,
                Timing = new() { Poll = TimeSpan.FromHours(1) },
            }
        );
        var user = await User.DeployAsync(chain.Client, node.Trial.Guardians);
        await user.EnrolAsync(node.Client);

        var theft = await user.RobAsync();
        await node.Client.SeenAsync(user, theft);
        await chain.Dev.AbortBlocksAsync(theft.BlockNumber!.Value);

        // With no polling, only another block tries again what a passing fault has stopped.
        await Eventually.True("the reorg", async () =>
        {
            await chain.Dev.CreateBlockAsync();
            return (await node.Client.GetStatusAsync(user.Address)).Incident!.Stage == IncidentStage.Undone;
        });
    }

    [Fact]
    public async Task With_its_WebSocket_down_it_polls()
    {
        using var closed = Loopback.Reserve();
        await using var chain = await StartAsync();
        await using var node = await Watcher.StartAsync((await chains.GetAsync(ChainKind.Sandbox)).Client, settings =>
            settings with
            {
                Chain = chain.Client,
                ChainSocket = new($"ws://{closed.LocalEndPoint}/"),
            }
        );
        await node.WatchAsync(Ada);

        chain.Close(Transaction(1, Transfer(Ada, 90)));

        await node.Client.UntilAsync(Ada, "the incident", status => status.Incident is not null);
    }

    private async Task<Watcher> FollowAsync(ScriptedNode chain, string? database = null) =>
        await Watcher.StartAsync((await chains.GetAsync(ChainKind.Sandbox)).Client, settings =>
            settings with
            {
                Chain = chain.Client,
                Database = database ?? settings.Database,
                Timing = settings.Timing with { MaxBlockAge = TimeSpan.FromMinutes(30) },
            }
        );
}
