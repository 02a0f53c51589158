using System.Data.Common;
using System.Diagnostics;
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
    [Theory, OnBothDatabases]
    public async Task Of_racing_writes_from_one_version_exactly_one_is_taken(DatabaseKind kind)
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        using var place = await TestDatabase.CreateAsync(kind);
        await using var trial = await Trial.StartAsync(chain.Client, node => node with { Database = place.Settings });
        static GrainState<Stored<Cursor>> State(int block, string? version) =>
            new(new() { Value = new(1u, (ulong)block) }, version);

        // Side by side, so that one commit holds several grains' writes, and several of one grain's.
        await Task.WhenAll(
            Enumerable
                .Range(0, 30)
                .Select(async round =>
                {
                    var grain = GrainId.Create("test", $"round {round}");
                    var storage = trial.Node.Services.GetRequiredKeyedService<IGrainStorage>(
                        round % 3 == 0 ? "Default" : AccountGrain.Storage
                    );
                    foreach (var (version, next) in new[] { (null, "1"), ("1", "2"), ("2", "3") })
                    {
                        var errors = await Task.WhenAll(
                            Enumerable
                                .Range(0, 4)
                                .Select(writer =>
                                    Task.Run(async () =>
                                        await Record.ExceptionAsync(() =>
                                            storage.WriteStateAsync("test", grain, State(writer, version))
                                        )
                                    )
                                )
                        );

                        Assert.Equal(3, errors.Count(error => error is InconsistentStateException));
                        var read = State(9, null);
                        await storage.ReadStateAsync("test", grain, read);
                        Assert.Equal((Array.IndexOf(errors, null), next), ((int)read.State!.Value!.Block, read.ETag));
                    }

                    await Assert.ThrowsAsync<InconsistentStateException>(() =>
                        storage.WriteStateAsync("test", grain, State(9, "2"))
                    );
                })
        );
    }

    [Theory, OnBothDatabases]
    public async Task Account_holds_a_reminder_only_while_something_is_pending(DatabaseKind kind)
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        using var place = await TestDatabase.CreateAsync(kind);

        // With no address for the third guardian, nothing is left waiting to be told to it.
        await using var trial = await Trial.StartAsync(chain.Client, settings =>
            settings with
            {
                Peers = [],
                Database = place.Settings,
            }
        );
        await using var wallet = trial.Connect();
        var user = await User.DeployAsync(chain.Client, trial.Guardians);
        var reminders = trial.Node.Services.GetRequiredService<IReminderTable>();
        async Task<int> CountAsync(uint from, uint to) => (await reminders.ReadRows(from, to)).Reminders.Count;
        await user.EnrolAsync(wallet.Client);

        var status = await wallet.Client.SeenAsync(user, await user.RobAsync());
        var hash = Assert.Single((await reminders.ReadRows(0, 0)).Reminders).GrainId.GetUniformHashCode();
        Assert.Equal((1, 0), (await CountAsync(hash - 1, hash), await CountAsync(hash, hash - 1)));
        await wallet.Client.CarryAsync(await user.ConfirmAsync(status, 1u));

        await Eventually.True("the reminder to go", async () => await CountAsync(0, 0) == 0);
        var database = trial.Node.Services.GetRequiredService<Database>();
        var decision = (await new VoteLog(database).LatestAsync(100)).First(decision => decision.Voted);
        await new VoteLog(database).RecordAsync(decision);
        Assert.True(await new VoteLog(database).HasVotedAsync(decision.Guardian, decision.Hash));
        Assert.Single(await new VoteLog(database).LatestAsync(100), other =>
            (other.Guardian, other.Hash, other.Voted) == (decision.Guardian, decision.Hash, true)
        );
        Assert.Equal([user.Address], await new AccountDirectory(database).LoadAsync());
    }

    [Theory, OnBothDatabases]
    public async Task Silos_that_start_together_run_each_migration_once(DatabaseKind kind)
    {
        using var place = await TestDatabase.CreateAsync(kind);

        var opened = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Run(place.OpenAsync)));

        Assert.Equal(
            Schema.Migrations(place.Settings),
            await opened[0].QueryAsync("select name from migration order by name", row => row.GetString(0))
        );
    }

    [Theory, OnBothDatabases]
    public async Task Database_of_a_later_version_is_refused(DatabaseKind kind)
    {
        using var place = await TestDatabase.CreateAsync(kind);
        await (await place.OpenAsync()).ExecuteAsync("insert into migration values ('999_later.sql', '2040-01-01')");

        var error = await Assert.ThrowsAsync<IOException>(place.OpenAsync);

        Assert.Contains("later version of Guardian, which ran 999_later.sql", error.Message);
    }

    [Theory, OnBothDatabases]
    public async Task Migration_that_fails_leaves_nothing_half_done(DatabaseKind kind)
    {
        using var place = await TestDatabase.CreateAsync(kind);
        using var database = new Database(place.Settings);
        if (place.Settings is SqliteSettings file)
            SqliteSettings.CreatePrivately(file.Path);
        await database.ExecuteAsync("create table undo (in_the_way text)");

        Assert.Contains("undo", (await Assert.ThrowsAsync<IOException>(place.OpenAsync)).Message);

        await Assert.ThrowsAnyAsync<DbException>(() => database.ExecuteAsync("select * from grain_state"));
        await database.ExecuteAsync("drop table undo");
        Assert.Empty(await new AccountDirectory(await place.OpenAsync()).LoadAsync());
    }

    [Fact]
    public void Both_kinds_have_the_same_migrations() =>
        Assert.Equal(
            Schema.Migrations(new SqliteSettings("")),
            Schema.Migrations(new PostgresSettings("", 1, "", "", new("")))
        );

    [Theory, OnBothDatabases]
    public async Task Values_of_each_type_come_back_as_they_went_in(DatabaseKind kind)
    {
        using var place = await TestDatabase.CreateAsync(kind);
        var database = await place.OpenAsync();
        await database.ExecuteAsync("create table sample (words text, number bigint, flag boolean, nothing_ text)");

        await database.ExecuteAsync(
            "insert into sample values ($1, $2, $3, $4)",
            "it's $2 é",
            (ulong)long.MaxValue,
            true,
            null
        );

        Assert.Equal(
            [("it's $2 é", long.MaxValue, true, true)],
            await database.QueryAsync(
                "select * from sample where number > $2 and flag = $1 and number > $2",
                row => (row.GetString(0), row.GetInt64(1), row.GetBoolean(2), row.IsDBNull(3)),
                true,
                7
            )
        );
    }

    [Theory, OnBothDatabases]
    public async Task Journal_keeps_the_last_block_given_for_each_height(DatabaseKind kind)
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        using var place = await TestDatabase.CreateAsync(kind);
        var journal = new ChainJournal(await place.OpenAsync(), new StateSerializer());
        var block = await chain.Client.GetBlockHeaderAsync();
        Assert.Null(await journal.GetRangeAsync());

        await journal.AddBlocksAsync(Enumerable.Range(1, 250).Select(n => block with { Number = (ulong)n }));
        await journal.AddBlocksAsync([block with { Number = 200, Hash = 7u }]);
        await journal.DropBlocksAfterAsync(240);
        await journal.PruneBeforeAsync(5);

        Assert.Equal((5UL, 240UL), await journal.GetRangeAsync());
        Assert.Equal((block.Hash!.Value, block.Fingerprint), await journal.FindBlockAsync(199));
        Assert.Equal((Felt)7u, (await journal.FindBlockAsync(200))!.Value.Hash);
    }

    [Fact]
    public async Task Closing_waits_for_a_connection_in_use_and_then_leaves_the_folder_alone()
    {
        using var place = await TestDatabase.CreateAsync(DatabaseKind.Sqlite);
        var database = await place.OpenAsync();
        var straggler = await database.Source.OpenConnectionAsync();

        var (clock, closing) = (Stopwatch.StartNew(), Task.Run(database.Close));
        await Eventually.True("new connections to be refused", async () =>
            await Record.ExceptionAsync(() => database.ExecuteAsync("select 1")) is ObjectDisposedException
        );
        await using (var command = straggler.CreateCommand())
        {
            command.CommandText = "insert into enrolled_account values ('0x1')";
            await command.ExecuteNonQueryAsync();
        }

        // Its wait is bounded, and a stalled machine may have used that up.
        Assert.True(!closing.IsCompleted || clock.Elapsed >= TimeSpan.FromSeconds(9), "It did not wait.");
        await straggler.DisposeAsync();
        await closing;

        var file = ((SqliteSettings)place.Settings).Path;
        Assert.Equal([file], Directory.GetFiles(Path.GetDirectoryName(file)!));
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
