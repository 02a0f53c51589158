using System.Net;
using System.Net.Sockets;
using Guardian.Grains.Guardians;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Sandbox;
using Guardian.Silo;
using Guardian.Silo.Access;
using Guardian.Starknet;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Cli.Demo;

/// <summary>
/// A node on a development chain, with throwaway keys and a throwaway database. It hosts two guardians itself. The
/// third is another operator's, and is offline.
/// </summary>
internal sealed class Trial : IAsyncDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("guardian-");
    private readonly Socket offline = Loopback.Reserve();

    public Node Node { get; private set; } = null!;

    /// <summary>Two of three. The last is the one that is offline.</summary>
    public GuardianSet Guardians { get; private set; } = null!;

    public IPEndPoint Gateway { get; private set; } = null!;

    /// <summary>Of the tenant "trial".</summary>
    public string ApiKey { get; private set; } = null!;

    public AccessKeys Keys => Node.Services.GetRequiredService<AccessKeys>();

    public Inbox Inbox { get; } = new();

    public static async Task<Trial> StartAsync(
        RpcClient rpc,
        Func<NodeSettings, NodeSettings>? adjust = null,
        Action<IServiceCollection>? customize = null,
        CancellationToken cancellation = default
    )
    {
        var payer = await PrepareAsync(rpc, cancellation);
        var keys = Enumerable.Range(0, 3).Select(_ => PrivateKey.Generate()).OrderBy(key => key.PublicKey).ToList();
        var trial = new Trial { Guardians = GuardianSet.Of(2, keys.Select(key => key.PublicKey)) };
        var down = new Uri($"http://{trial.offline.LocalEndPoint}/");
        var settings = new NodeSettings(
            rpc,
            Path.Combine(trial.folder.FullName, "guardian.db"),
            new KeySigner(keys[0]),
            new(payer, User.Strk(10))
        )
        {
            HostedGuardians = [new KeySigner(keys[1])],
            Peers = [new("Guardian 3", keys[2].PublicKey, down, down)],
            Listen = new(IPAddress.Loopback, 0),
            SiloPort = Loopback.FreePort(),
            GatewayPort = Loopback.FreePort(),
            Timing = new() { Poll = TimeSpan.FromMilliseconds(50), Reminder = TimeSpan.FromSeconds(1) },
        };
        settings = adjust?.Invoke(settings) ?? settings;
        trial.Gateway = new(IPAddress.Loopback, settings.GatewayPort);
        try
        {
            trial.Node = await Node.StartAsync(
                settings,
                services =>
                {
                    services.AddSingleton<INoticeChannel>(trial.Inbox);
                    customize?.Invoke(services);
                },
                cancellation
            );
            trial.ApiKey = (await trial.Keys.AddAsync(Role.Tenant, "trial")).Key;
            return trial;
        }
        catch
        {
            trial.Clean();
            throw;
        }
    }

    public Wallet Connect() => new(Gateway, ApiKey);

    public async ValueTask DisposeAsync()
    {
        await Node.DisposeAsync();
        Clean();
    }

    private void Clean()
    {
        offline.Dispose();
        folder.Delete(recursive: true);
    }

    /// <summary>Declares the account's class, and returns a funded account to pay for that and for relaying.</summary>
    private static async Task<SendingAccount> PrepareAsync(RpcClient rpc, CancellationToken cancellation)
    {
        SendingAccount payer;
        try
        {
            payer = (await new DevChain(rpc).GetAccountsAsync(cancellation)) is [var first, ..]
                ? first
                : throw new CommandException($"{rpc} has no predeployed account to pay fees.");
        }
        catch (RpcErrorException)
        {
            throw new CommandException(
                $"{rpc} is neither starknet-devnet nor the sandbox, so it cannot fund accounts for a trial."
            );
        }

        await new DevChain(rpc).MintAsync(payer.Address, User.Strk(1000), cancellation);
        await payer.DeclareOnceAsync(AccountClass.Second.Sierra, AccountClass.Second.Casm, cancellation);

        return payer;
    }
}
