using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol;
using Guardian.Silo.Storage;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Node.Tests.Storage;

/// <summary>Every version must open what each earlier one wrote. See docs/contributors/contributing.md.</summary>
public sealed class StoredDatabaseTests
{
    public static TheoryData<string, DatabaseKind> Stored =>
        [
            .. Directory
                .GetDirectories(StoredDatabase.Root)
                .Select(folder => Path.GetFileName(folder))
                .Union([StoredDatabase.ThisVersion])
                .SelectMany(version => Enum.GetValues<DatabaseKind>().Select(kind => (version, kind))),
        ];

    [Theory, MemberData(nameof(Stored))]
    public async Task Stored_database_opens_whole_and_its_reminder_sends_what_was_in_the_outbox(
        string version,
        DatabaseKind kind
    )
    {
        var folder = StoredDatabase.Folder(version, kind);
        var stored = JsonSerializer.Deserialize<StoredDatabase>(
            await File.ReadAllTextAsync(Path.Combine(folder, StoredDatabase.FileName)),
            ProtocolJson.Options
        )!;
        using var place = await Backups.RestoreAsync(kind, Path.Combine(folder, Backups.FileName(kind)));
        var database = await place.OpenAsync();
        await ReadsWholeAsync<AccountRecord>(database, "select payload from grain_state where state_name = 'account'");
        await ReadsWholeAsync<Cursor>(database, "select payload from grain_state where state_name = 'follower'");
        await ReadsWholeAsync<Spending>(database, "select payload from grain_state where state_name = 'spending'");
        await ReadsWholeAsync<Undo>(database, "select state from undo");
        Assert.Contains(await new VoteLog(database).LatestAsync(100), decision => decision.Voted);

        // Its chain is gone, so the node runs as in an outage, ten minutes after the database was written.
        using var nothing = Loopback.Reserve();
        var (chain, key, inbox) = (
            new RpcClient(new($"http://{nothing.LocalEndPoint}/")),
            PrivateKey.Generate(),
            new Inbox()
        );
        var settings = new Silo.NodeSettings(
            chain,
            place.Settings,
            new Grains.Guardians.KeySigner(key),
            new(new(chain, new(1u), key, 1u), 1u)
        )
        {
            StartsWithoutChain = true,
            Listen = new(System.Net.IPAddress.Loopback, 0),
            SiloPort = Loopback.FreePort(),
            GatewayPort = Loopback.FreePort(),
            Timing = new() { Reminder = TimeSpan.FromSeconds(1) },
        };

        // With a clock that is ahead, Orleans takes its own heartbeat for a dead silo's.
        var (then, now) = (stored.WrittenAt.AddMinutes(10), DateTimeOffset.UtcNow);
        var clock = new ShiftedClock(then < now ? then - now : TimeSpan.Zero);
        await using var node = await Silo.Node.StartAsync(settings, services =>
            services.AddSingleton<INoticeChannel>(inbox).AddSingleton<TimeProvider>(clock)
        );

        await Eventually.Found("the stored message", () =>
            inbox.Alerts().FirstOrDefault(letter => letter.Notice.Id == stored.Undelivered)
        );
        await using var wallet = new Wallet(new(settings.Address, settings.GatewayPort), stored.ApiKey);
        foreach (var account in stored.Accounts)
            Assert.Equal("user@example.org", (await wallet.Client.GetStatusAsync(account)).Contact?.Email);
        Assert.Equal(IncidentStage.Open, (await wallet.Client.GetStatusAsync(stored.Robbed)).Incident?.Stage);
    }

    /// <summary>A member that was renamed would be dropped in silence, and the next write would lose it.</summary>
    private static async Task ReadsWholeAsync<T>(Database database, string sql)
        where T : class
    {
        var (serializer, payloads) = (new StateSerializer(), await database.QueryAsync(sql, row => (byte[])row[0]));
        Assert.NotEmpty(payloads);
        foreach (var payload in payloads)
        {
            var written = serializer.Serialize(serializer.Deserialize<Stored<T>>(new(payload)));
            Assert.Empty(Leaves(JsonNode.Parse(payload)).Except(Leaves(JsonNode.Parse(written))));
        }
    }

    private static IEnumerable<string> Leaves(JsonNode? node) =>
        node switch
        {
            null => [],
            JsonObject members => members.SelectMany(member => Leaves(member.Value)),
            JsonArray items => items.SelectMany(Leaves),
            _ => [$"{node.GetPath()} = {node.ToJsonString()}"],
        };

    private sealed class ShiftedClock(TimeSpan shift) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + shift;
    }
}
