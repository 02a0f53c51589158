using Guardian.Client;
using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Grains.Kinds;
using Guardian.Protocol.Policies;
using Guardian.Silo.Storage;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>
/// A wallet's node and three guardians' as four processes, with a mail server. On devnet the bus is RabbitMQ.
/// </summary>
internal sealed class Network : IAsyncDisposable
{
    private Wallet? backend;
    private string? apiKey;

    private Network(TestChain chain, RabbitMq? rabbit) => (Chain, Rabbit) = (chain, rabbit);

    public TestChain Chain { get; }

    public RabbitMq? Rabbit { get; }

    public MailServer Mail { get; } = new();

    public Operator Wallet { get; } = new("wallet");

    /// <summary>In the order of their keys.</summary>
    public IReadOnlyList<Operator> Guardians { get; } =
    [
        .. new Operator[] { new("guardian-a"), new("guardian-b"), new("guardian-c") }.OrderBy(guardian =>
            guardian.Key.PublicKey
        ),
    ];

    public IReadOnlyList<Operator> Operators => [Wallet, .. Guardians];

    public IGuardianClient Client => backend!.Client;

    public static string AddressOf(User user) => $"{user.Address.ToString()[^10..]}@example.org";

    public static async Task<Network> CreateAsync(ChainKind kind)
    {
        if (kind == ChainKind.Devnet)
            RabbitMq.Require();
        var chain = await TestChain.StartAsync(kind);
        var network = new Network(chain, kind == ChainKind.Devnet ? new() : null);
        await Task.WhenAll(chain.DeclareAsync("account_v2"), network.Rabbit?.StartAsync() ?? Task.CompletedTask);
        network.Mail.Start();

        var payers = await chain.Client.RequestAsync("devnet_getPredeployedAccounts", new { });
        foreach (var (index, each) in network.Operators.Index())
        {
            each.Configure(
                chain,
                payers[index],
                network.Operators.Where(peer => peer != each),
                network.Mail,
                network.Rabbit
            );
        }

        return network;
    }

    /// <summary>Starts whoever is not running.</summary>
    public async Task StartAllAsync()
    {
        await Task.WhenAll(Operators.Select(each => each.StartAsync()));
        if (apiKey is null)
        {
            using var shell = new Cli.Tests.Shell();
            apiKey = (await shell.RunAsync("tenant", "add", "wallet", "--config", Wallet.ConfigPath)).Output.Trim();
        }

        backend ??= new(Wallet.Gateway, apiKey);
    }

    public async Task KillWalletAsync()
    {
        if (backend is not null)
            await backend.DisposeAsync();
        backend = null;
        await Wallet.KillAsync();
    }

    public async Task<User> DeployAsync(bool withRecoveryKey = true, Func<Policy, Policy>? adjust = null) =>
        await User.DeployAsync(
            Chain.Client,
            GuardianSet.Of(2, Guardians.Select(guardian => guardian.Key.PublicKey)),
            withRecoveryKey,
            adjust
        );

    /// <summary>Returns once every guardian watches the account too.</summary>
    public async Task<User> EnrolAsync(bool withRecoveryKey = true, Func<Policy, Policy>? adjust = null)
    {
        var user = await DeployAsync(withRecoveryKey, adjust);
        await user.EnrolAsync(Client, new(AddressOf(user)));
        await Client.DeliveredAsync(user.Address);
        await Eventually.True("the guardians' enrolment", async () =>
            (await Task.WhenAll(Guardians.Select(guardian => StateAsync(guardian, user)))).All(state =>
                state is not null
            )
        );
        return user;
    }

    /// <summary>What an operator's database holds of an account.</summary>
    public static Task<AccountRecord?> StateAsync(Operator node, User user) => StateAsync(DatabaseOf(node), user);

    public static Task<AccountRecord?> StateAsync(Database database, User user) => StateAsync(database, user.Address);

    public static async Task<AccountRecord?> StateAsync(Database database, Address account) =>
        await StoredAsync<AccountRecord>(database, "account", $"{account}") is { } record
            ? new AccountKinds([]).Bind(record)
            : null;

    /// <summary>
    /// Waits until every node has taken in the chain up to now, for an account that has something pending.
    /// </summary>
    public async Task CaughtUpAsync(User user)
    {
        var head = await Chain.Client.GetBlockNumberAsync();
        foreach (var node in Operators)
        {
            await Eventually.True($"{node.Name} to catch up", async () =>
                (await StoredAsync<Cursor>(DatabaseOf(node), "follower", IFollowerGrain.Key))!.Block >= head
                && (await StateAsync(node, user))!.ChainBlock >= head
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        await KillWalletAsync();
        foreach (var each in Operators)
            await each.DisposeAsync();
        await Mail.DisposeAsync();
        if (Rabbit is not null)
            await Rabbit.DisposeAsync();
        await Chain.DisposeAsync();
    }

    private static Database DatabaseOf(Operator node) => new(Path.Combine(node.Folder.FullName, "guardian.db"));

    private static async Task<T?> StoredAsync<T>(Database database, string state, string key)
        where T : class
    {
        var rows = await database.QueryAsync(
            "select payload from grain_state where state_name = $1 and key_text = $2",
            row => (byte[])row[0],
            state,
            key
        );
        database.Close();
        return rows is [var payload] ? new StateSerializer().Deserialize<Grains.Stored<T>>(new(payload)).Value : null;
    }
}

/// <summary>One network on each kind of chain, with everybody running at the start of each test.</summary>
public sealed class Networks : IAsyncDisposable
{
    private readonly Dictionary<ChainKind, Network> started = [];

    internal async Task<Network> GetAsync(ChainKind kind)
    {
        if (!started.TryGetValue(kind, out var network))
            started[kind] = network = await Network.CreateAsync(kind);
        await network.StartAllAsync();
        return network;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var network in started.Values)
            await network.DisposeAsync();
    }
}

[CollectionDefinition(Name)]
public sealed class FourProcesses : ICollectionFixture<Networks>
{
    public const string Name = "four processes";
}
