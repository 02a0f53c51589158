using System.Text.Json;
using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Node.Tests.Rules;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Storage;

namespace Guardian.Node.Tests.Storage;

public sealed class DatabaseTests
{
    [Fact]
    public async Task Second_of_two_writes_from_the_same_version_is_refused()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var trial = await Trial.StartAsync(chain.Client);
        var storage = trial.Node.Services.GetRequiredKeyedService<IGrainStorage>("Default");
        var grain = GrainId.Create("test", "one");
        static GrainState<Stored<Cursor>> State(ulong block, string? version) =>
            new(new() { Value = new(1u, block) }, version);

        foreach (var version in new[] { null, "1" })
        {
            await storage.WriteStateAsync("test", grain, State(1, version));
            await Assert.ThrowsAsync<InconsistentStateException>(() =>
                storage.WriteStateAsync("test", grain, State(2, version))
            );
        }

        var read = State(0, null);
        await storage.ReadStateAsync("test", grain, read);
        Assert.Equal((1UL, "2"), (read.State!.Value!.Block, read.ETag));
    }

    [Fact]
    public async Task Idle_account_holds_no_reminder()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);

        // With no address for the third guardian, nothing is left waiting to be told to it.
        await using var trial = await Trial.StartAsync(chain.Client, settings => settings with { Peers = [] });
        await using var wallet = await Wallet.ConnectAsync(trial.Gateway);
        var user = await User.DeployAsync(chain.Client, trial.Guardians);
        var database = trial.Node.Services.GetRequiredService<Database>();
        async Task<int> RemindersAsync() => (await database.QueryAsync("select 1 from reminder", _ => 1)).Count;
        await user.EnrolAsync(wallet.Client);

        var status = await wallet.Client.SeenAsync(user, await user.RobAsync());
        Assert.Equal(1, await RemindersAsync());
        await wallet.Client.CarryAsync(await user.ConfirmAsync(status, 1u));

        await Eventually.True("the reminder to go", async () => await RemindersAsync() == 0);
    }

    [Fact]
    public async Task Database_of_a_later_version_is_refused()
    {
        using var shell = new Cli.Tests.Shell();
        var database = new Database(shell.PathOf("guardian.db"));
        database.Migrate();
        database.Migrate();
        await database.ExecuteAsync(
            "insert into SchemaVersions (ScriptName, Applied) values ('sqlite/999_later.sql', '2040-01-01')"
        );

        Assert.Contains("later version", Assert.Throws<IOException>(database.Migrate).Message);
        database.Close();
    }

    [Fact]
    public void Stored_account_reads_back_whole_and_a_later_format_is_refused()
    {
        var scene = new Scene();
        scene.Happens(Scene.Transfer(100));
        scene.Deny();
        var serializer = new StateSerializer();
        var stored = serializer.Serialize(new Stored<AccountRecord> { Value = scene.Record }).ToString();

        Assert.Equal(
            stored,
            serializer.Serialize(serializer.Deserialize<Stored<AccountRecord>>(new(stored))).ToString()
        );
        Assert.Equal(
            "rotate",
            JsonElement
                .Parse(stored)
                .GetProperty("value")
                .GetProperty("motions")[1]
                .GetProperty("signed")
                .GetProperty("ballot")
                .GetProperty("action")
                .GetProperty("type")
                .GetString()
        );
        Assert.Throws<InvalidDataException>(() =>
            serializer.Deserialize<Stored<AccountRecord>>(new(stored.Replace("\"format\":1", "\"format\":2")))
        );
    }
}
