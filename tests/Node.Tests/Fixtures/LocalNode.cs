using System.Net;
using Guardian.Client;
using Guardian.Grains;
using Guardian.Grains.Guardians;
using Guardian.Grains.Notices;
using Guardian.Silo;
using Guardian.Silo.Access;
using Guardian.Starknet.Accounts;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>One of several operators' nodes in this process, which a test can stop and start again.</summary>
internal sealed class LocalNode(TestChain chain, string name, SendingAccount payer) : IAsyncDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("guardian-");
    private readonly int port = Loopback.FreePort();
    private Silo.Node? node;
    private Wallet? backend;

    public PrivateKey Key { get; } = PrivateKey.Generate();

    public Inbox Inbox { get; } = new();

    public Peer AsPeer => new(name, Key.PublicKey, new($"http://127.0.0.1:{port}/"), new($"http://localhost:{port}/"));

    public IReadOnlyList<LocalNode> Peers { get; set; } = [];

    public IGuardianClient Client => backend!.Client;

    public IEnumerable<string> Titles => Inbox.Alerts().Select(letter => letter.Notice.Title);

    public async Task StartAsync(Func<NodeSettings, NodeSettings>? adjust = null, bool hasMail = true)
    {
        var settings = new NodeSettings(
            chain.Client,
            Path.Combine(folder.FullName, "guardian.db"),
            new KeySigner(Key),
            new(payer, User.Strk(10))
        )
        {
            Peers = [.. Peers.Select(peer => peer.AsPeer)],
            Listen = new(IPAddress.Loopback, port),
            SiloPort = Loopback.FreePort(),
            GatewayPort = Loopback.FreePort(),

            // No reminder comes, so nothing that these tests see has waited for one.
            Timing = new()
            {
                Poll = TimeSpan.FromMilliseconds(100),
                Reminder = TimeSpan.FromHours(1),
                LockBackup = TimeSpan.FromSeconds(1),
            },
        };
        node = await Silo.Node.StartAsync(
            adjust?.Invoke(settings) ?? settings,
            hasMail ? services => services.AddSingleton<INoticeChannel>(Inbox) : null
        );
        var (_, apiKey) = await node.Services.GetRequiredService<AccessKeys>().AddAsync(Role.Tenant, "wallet");
        backend = new(new(IPAddress.Loopback, settings.GatewayPort), apiKey);
    }

    public Task<Letter> ReceivesAsync(string title) =>
        Eventually.Found($"the message '{title}' from {name}", () =>
            Inbox.Letters.FirstOrDefault(letter => letter.Notice.Title == title)
        );

    /// <summary>Waits until this node has applied a transaction of an account that it guards.</summary>
    public Task SeesAsync(User user, Starknet.Chain.Receipt receipt) =>
        Eventually.True($"{name} to see it", async () =>
            (await node!.Services.GetRequiredService<IGrainFactory>().Account(user.Address).GetSummaryAsync())
                ?.Status
                .Block >= receipt.BlockNumber
        );

    public async Task StopAsync()
    {
        if (backend is not null)
            await backend.DisposeAsync();
        if (node is not null)
            await node.DisposeAsync();
        (node, backend) = (null, null);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        folder.Delete(recursive: true);
    }
}
