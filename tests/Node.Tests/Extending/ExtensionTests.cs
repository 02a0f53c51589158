using Guardian.Grains;
using Guardian.Grains.Following;
using Guardian.Grains.Kinds;
using Guardian.Grains.Notices;
using Guardian.Protocol.Policies;
using Guardian.Silo.Settings;
using Guardian.Starknet.Chain;
using Microsoft.Extensions.DependencyInjection;
using static Guardian.Node.Tests.Fixtures.ScriptedNode;

namespace Guardian.Node.Tests.Extending;

/// <summary>Each toy lives in this folder, and joins a real node by one line of registration.</summary>
public sealed class ExtensionTests(SharedChains chains) : IClassFixture<SharedChains>
{
    private static readonly Address Safe = new(0x5afeu);

    [Fact]
    public async Task New_kind_of_account_is_read_raises_incidents_defends_and_survives_a_restart()
    {
        using var files = new Cli.Tests.Shell();
        await using var chain = await StartAsync();
        var devChain = (await chains.GetAsync(ChainKind.Sandbox)).Client;
        Task<Watcher> StartNodeAsync() =>
            Watcher.StartAsync(
                devChain,
                settings => settings with { Chain = chain.Client, Database = files.PathOf("guardian.db") },
                services => services.AddSingleton<IAccountKind, SafeKind>()
            );

        await using (var node = await StartNodeAsync())
        {
            var status = await node
                .Grains.Account(Safe)
                .EnrolByBackendAsync("safe", "trial", new([Cap.OfAmount(Token, 100u)]), new("ada@example.org"));
            Assert.Contains("It is a toy.", status.Warnings);

            // A watch-only account would raise an incident for this transfer.
            await node.ReachesAsync(Safe, chain.Close(Transaction(1, Transfer(Safe, 100))));
            Assert.Null((await node.Client.GetStatusAsync(Safe)).Incident);
        }

        await using var restarted = await StartNodeAsync();
        chain.Close(Transaction(2, Event(Safe, "Opened", [])));
        await restarted.ReceivesAsync("Was this you?");
        await restarted.Client.DenyAsync(Safe, 1);
        await restarted.ReceivesAsync("Change the combination");
    }

    [Fact]
    public async Task New_channel_has_its_own_settings_and_gets_the_users_notices()
    {
        using var files = new Cli.Tests.Shell();
        var path = files.PathOf("guardian.json");
        await File.WriteAllTextAsync(path, """{ "keystore": "k", "relayer": [], "Pager": { "prefix": "+44-" } }""");
        var section = Assert.Single(NodeConfig.Load(path, [PagerChannel.Type]).Channels);
        await using var chain = await StartAsync();
        await using var node = await Watcher.StartAsync((await chains.GetAsync(ChainKind.Sandbox)).Client, settings =>
            settings with
            {
                Chain = chain.Client,
                Channels = [section.Configure(new(path), new(path, _ => null))],
            }
        );
        await node.WatchAsync(Safe);

        chain.Close(Transaction(1, Transfer(Safe, 100)));

        var pager = (PagerChannel)node.Trial.Node.Services.GetRequiredService<NoticeChannels>().Find("pager")!;
        await Eventually.Found("the page", () => pager.Pages.FirstOrDefault(page => page == "+44-user: Was this you?"));
        await node.ReceivesAsync("Was this you?");
    }

    [Fact]
    public async Task New_subscriber_misses_no_block_across_a_reorg_its_own_failure_and_a_restart()
    {
        using var files = new Cli.Tests.Shell();
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        var (subscriber, log) = (new BlockHashes(), new LogRecorder());
        Task<Watcher> StartNodeAsync() =>
            Watcher.StartAsync(
                chain.Client,
                settings => settings with { Database = files.PathOf("guardian.db"), Logging = log.AddTo },
                services => services.AddSingleton<IBlockSubscriber>(subscriber)
            );
        async Task<ulong> CloseAsync()
        {
            await chain.Dev.AdvanceTimeAsync(TimeSpan.FromSeconds(5));
            return await chain.Client.GetBlockNumberAsync();
        }

        Task HasAsync(ulong block) =>
            Eventually.True($"block {block}", async () =>
                subscriber.Seen.GetValueOrDefault(block)
                == (await chain.Client.GetBlockHeaderAsync(BlockId.Number(block))).Hash
            );

        ulong missed;
        await using (var node = await StartNodeAsync())
        {
            var replaced = await CloseAsync();
            await HasAsync(replaced);
            await chain.Dev.AbortBlocksAsync(replaced);
            await chain.Dev.MintAsync(Safe, 1u);
            await HasAsync(await CloseAsync());
            await HasAsync(replaced);

            subscriber.Fault = new InvalidOperationException("A bug.");
            missed = await CloseAsync();
            await node.ReachesAsync(Safe, await CloseAsync());
            await node.HealthAsync("unhealthy");
            Assert.Contains(log.Entries, entry => entry.Error == subscriber.Fault);
        }

        subscriber.Fault = null;
        await using var restarted = await StartNodeAsync();
        await HasAsync(missed);
        await HasAsync(missed + 1);
    }
}
