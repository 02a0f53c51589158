using System.Collections.Concurrent;
using System.Security.Cryptography;
using Guardian.Sandbox;
using Guardian.Starknet;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Support;

public enum ChainKind
{
    Sandbox,
    Devnet,
}

/// <summary>A new chain of either kind, so that a test is written once and runs on both.</summary>
internal sealed class TestChain : IAsyncDisposable
{
    private readonly IAsyncDisposable server;
    private readonly ConcurrentDictionary<string, Lazy<Task<Felt>>> declared = [];

    // Declares and deploys, one at a time, so that a test's own accounts keep their nonces and balances.
    private readonly SendingAccount setUp;
    private readonly SemaphoreSlim setUpTurn = new(1);

    private TestChain(ChainKind kind, IAsyncDisposable server, Uri url, IReadOnlyList<SendingAccount> accounts)
    {
        (Kind, this.server, Url, Client) = (kind, server, url, accounts[0].Rpc);
        Dev = new(Client);
        Accounts = [.. accounts.SkipLast(1)];
        setUp = accounts[^1];
    }

    /// <summary>
    /// Bounds ample for any invoke, at most 0.3 STRK. With them there is no estimate, so a revert lands on chain.
    /// </summary>
    public static SendOptions Unestimated { get; } =
        new() { Bounds = new(new(0, 2_000_000_000), new(140_000_000, 2_000_000_000), new(100_000, 2_000_000_000)) };

    public ChainKind Kind { get; }

    public Uri Url { get; }

    public RpcClient Client { get; }

    /// <summary>Minting, time and blocks.</summary>
    public DevChain Dev { get; }

    /// <summary>Nine accounts, each of which starts with 1,000 STRK and 1,000 ETH.</summary>
    public IReadOnlyList<SendingAccount> Accounts { get; }

    public SendingAccount Payer => Accounts[0];

    /// <summary>Whole tokens of 18 decimals, in their smallest unit.</summary>
    public static Amount Tokens(ulong whole) => (Amount)whole * 1_000_000_000_000_000_000;

    /// <summary>Starts a chain. For devnet, the test is skipped when starknet-devnet is not on PATH.</summary>
    public static async Task<TestChain> StartAsync(ChainKind kind)
    {
        if (kind == ChainKind.Devnet)
        {
            var devnet = await Devnet.StartAsync();
            return await ConnectAsync(kind, devnet, devnet.Url);
        }

        var sandbox = await SandboxServer.StartAsync(new() { Classes = Artifacts.Fixtures });
        return await ConnectAsync(kind, sandbox, sandbox.Url);
    }

    /// <summary>Declares a contract or fixture by name, unless the chain has it, and returns its class hash.</summary>
    public Task<Felt> DeclareAsync(string name) =>
        declared.GetOrAdd(name, _ => new(() => DeclareOnceAsync(Artifacts.Named(name)))).Value;

    /// <summary>
    /// Declares a contract if need be, and deploys it at a new address through the Universal Deployer.
    /// </summary>
    public async Task<Address> DeployAsync(string name, params Felt[] constructorCalldata)
    {
        var (classHash, salt) = (await DeclareAsync(name), Felt.FromBigEndianModP(RandomNumberGenerator.GetBytes(32)));
        var deploy = UniversalDeployer.Deploy(classHash, salt, constructorCalldata);
        await SetUpAsync(() => setUp.InvokeAsync([deploy], Unestimated));
        return ContractAddress.Compute(classHash, salt, constructorCalldata);
    }

    /// <summary>Deploys an ERC-20 whose <c>mint(recipient, amount)</c> anyone may call.</summary>
    public Task<Address> DeployTokenAsync(string symbol, byte decimals = 18) =>
        DeployAsync("token", Felt.FromShortString(symbol), Felt.FromShortString(symbol), (uint)decimals);

    /// <summary>An address's balance of a token, by default STRK.</summary>
    public async Task<Amount> BalanceAsync(Address holder, Address? token = null, BlockId block = default)
    {
        var halves = await Client.CallAsync(Call.Of(token ?? DevChain.Strk, "balance_of", holder), block);
        return Amount.FromFelts(halves[0], halves[1]);
    }

    /// <summary>
    /// The time that the next transaction or call will see, in Unix seconds: that of the latest block.
    /// </summary>
    public async Task<ulong> NowAsync() => (await Client.GetBlockHeaderAsync()).Timestamp;

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        setUpTurn.Dispose();
    }

    private static async Task<TestChain> ConnectAsync(ChainKind kind, IAsyncDisposable server, Uri url)
    {
        try
        {
            // Devnet compiles a class as it is declared, which takes long on a busy machine.
            var rpc = new RpcClient(url, new() { Timeout = TimeSpan.FromMinutes(3) });
            return new(kind, server, url, await new DevChain(rpc).GetAccountsAsync());
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    private async Task<Felt> DeclareOnceAsync(ContractArtifact artifact)
    {
        try
        {
            await Client.GetClassAsync(artifact.Sierra.Hash);
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.ClassHashNotFound)
        {
            // An estimate would make devnet compile the class twice.
            var bounds = Unestimated.Bounds!.Value with { L2Gas = new(20_000_000_000, 2_000_000_000) };
            await SetUpAsync(() => setUp.DeclareAsync(artifact.Sierra, artifact.Casm, new() { Bounds = bounds }));
        }

        return artifact.Sierra.Hash;
    }

    private async Task SetUpAsync(Func<Task<Receipt>> send)
    {
        await setUpTurn.WaitAsync();
        try
        {
            (await send()).EnsureSucceeded();
        }
        finally
        {
            setUpTurn.Release();
        }
    }
}
