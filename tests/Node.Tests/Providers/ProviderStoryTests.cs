using Guardian.Grains;
using Guardian.Starknet.Rpc;

namespace Guardian.Node.Tests.Providers;

public sealed class ProviderStoryTests(SharedChains chains) : IClassFixture<SharedChains>
{
    public static MatrixTheoryData<ChainKind, Provider> Settings =>
        new(Enum.GetValues<ChainKind>(), Enum.GetValues<Provider>());

    [Theory, MemberData(nameof(Settings))]
    public async Task Theft_rotation_recovery_payment_and_backtest_each_happen_once(ChainKind kind, Provider provider)
    {
        var chain = await chains.GetAsync(kind);
        await using var proxy = await FaultyProxy.StartAsync(chain);
        var rpc = new RpcClient(proxy.Url);
        var payer = (await new Sandbox.DevChain(rpc.Urgent).GetAccountsAsync())[1];
        var profile = proxy.Profile = new(provider);
        var (newOwner, shop) = (PrivateKey.Generate(), new Address(PrivateKey.Generate().PublicKey));
        User user;
        await using (
            var node = await Watcher.StartAsync(chain.Client, settings =>
                settings with
                {
                    Chain = rpc,
                    Payer = new(payer, User.Strk(10)),
                    Timing = new() { Poll = TimeSpan.FromSeconds(1) },
                }
            )
        )
        {
            user = await User.DeployAsync(chain.Client, node.Trial.Guardians);
            await user.EnrolAsync(node.Client);
            var theft = await user.RobAsync();
            await node.ReceivesAsync("Was this you?");
            await node.Client.DenyAsync(user, theft);
            await node.ReceivesAsync("Your owner key is locked out");
            await node.Client.CarryAsync(await user.SetOwnerAsync(newOwner.PublicKey));
            Assert.Equal(1, await chain.CountEventsAsync(user, "Rotated"));
        }

        await chain.Dev.AdvanceTimeAsync(TimeSpan.FromDays(2));
        using var shell = new Cli.Tests.Shell();
        shell.Variables["STARKNET_RPC"] = $"{proxy.Url}";
        shell.Variables["STARKNET_ACCOUNT"] = $"{user.Address}";
        shell.Variables["STARKNET_KEYSTORE"] = shell.Save("key.json", QuickKeystore.Json(newOwner, "secret"));
        shell.Variables["STARKNET_KEYSTORE_PASSWORD"] = "secret";
        var spoilt = profile.SpoiltSends;
        var paid = await shell.RunAsync("account", "transfer", "5 STRK", "--to", $"{shop}", "--yes");
        Assert.True(paid.ExitCode == 0, paid.Error);
        Assert.Equal((User.Strk(5), spoilt + 1), (await chain.BalanceAsync(shop), profile.SpoiltSends));

        var first = (await chain.Client.GetTransactionReceiptAsync(user.Deployment))!.BlockNumber;
        var policy = shell.Save("policy.json", """{ "caps": { "STRK": "100 STRK" } }""");
        var backtest = await shell.RunAsync("backtest", $"{user.Address}", "--policy", policy, "--from", $"{first}");
        Assert.True(backtest.Output.Contains("would have stopped 1"), backtest.Output + backtest.Error);
        Assert.Equal(provider == Provider.Hosted, profile.Refused > 0);
    }

    [Fact]
    public async Task Follower_catches_up_at_a_hosted_providers_rate_and_wastes_few_requests()
    {
        using var files = new Cli.Tests.Shell();
        var chain = await chains.GetAsync(ChainKind.Sandbox);
        await using var proxy = await FaultyProxy.StartAsync(chain);
        Task<Watcher> StartAsync() =>
            Watcher.StartAsync(chain.Client, settings =>
                settings with
                {
                    Chain = new(proxy.Url),
                    Database = files.PathOf("guardian.db"),
                }
            );
        await (await StartAsync()).DisposeAsync();
        for (var block = 0; block < 40; block++)
            await chain.Dev.CreateBlockAsync();
        proxy.Methods.Clear();
        proxy.Profile = new(Provider.Hosted);

        await using var node = await StartAsync();

        await node.ReachesAsync(default, await chain.Client.GetBlockNumberAsync());
        Assert.InRange(proxy.Profile.Refused, 1, proxy.Profile.Served);
    }

    [Fact]
    public async Task Idle_node_makes_under_one_request_a_second_whether_or_not_blocks_come()
    {
        var chain = await chains.GetAsync(ChainKind.Sandbox);
        await using var proxy = await FaultyProxy.StartAsync(chain);

        // Only the test starts polls. Adding an account waits for one.
        var never = new Timing
        {
            Poll = TimeSpan.FromHours(1),
            Reminder = TimeSpan.FromHours(1),
            MaxBlockAge = TimeSpan.FromDays(1),
        };
        await using var node = await Watcher.StartAsync(chain.Client, settings =>
            settings with
            {
                Chain = new(proxy.Url),
                Timing = never,
            }
        );
        async Task<int> RequestsOfAPollAsync()
        {
            proxy.Methods.Clear();
            await node.Grains.Follower().AddAccountAsync(Thief.Address);
            return proxy.Methods.Count;
        }

        await RequestsOfAPollAsync();
        await RequestsOfAPollAsync();
        var still = await RequestsOfAPollAsync();
        await chain.Dev.CreateBlockAsync();
        var moving = await RequestsOfAPollAsync();

        Assert.Equal((2, 2), (still, moving));
        Assert.True(
            still < new Timing().Poll.TotalSeconds
                && new Timing().Poll.TotalSeconds == new Silo.Settings.NodeConfig.TimingSection().PollSeconds
        );
    }
}
