using Guardian.Silo;

namespace Guardian.Node.Tests.Operators;

/// <summary>A wallet's node and two guardians', all each other's peers, for an account that needs both guardians.</summary>
public abstract class TwoGuardiansTest : IAsyncLifetime
{
    private protected TestChain Chain { get; private set; } = null!;

    private protected LocalNode Wallet { get; private set; } = null!;

    private protected LocalNode[] Guardians { get; private set; } = null!;

    private protected User User { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await Chain.DeclareAsync("account_v2");
        Wallet = new(Chain, "Wallet", Chain.Accounts[0]);
        Guardians = [new(Chain, "Acme", Chain.Accounts[1]), new(Chain, "Globex", Chain.Accounts[2])];
        LocalNode[] all = [Wallet, .. Guardians];
        foreach (var node in all)
            node.Peers = [.. all.Except([node])];
        User = await User.DeployAsync(
            Chain.Client,
            GuardianSet.Of(2, Guardians.Select(guardian => guardian.Key.PublicKey))
        );
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Guardians.Append(Wallet).Select(node => node.DisposeAsync().AsTask()));
        await Chain.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    private protected static NodeSettings WithEmptyPayer(NodeSettings settings) =>
        settings with
        {
            Payer = new(new(settings.Chain, new(0x404u), PrivateKey.Generate()), User.Strk(10)),
        };

    private protected async Task EnrolAsync(
        Func<NodeSettings, NodeSettings>? wallet = null,
        Func<NodeSettings, NodeSettings>? guardians = null
    )
    {
        await Task.WhenAll([
            Wallet.StartAsync(wallet),
            .. Guardians.Select(guardian => guardian.StartAsync(guardians)),
        ]);
        await User.EnrolAsync(Wallet.Client);
        await SeenByAllAsync((await Chain.Client.GetTransactionReceiptAsync(User.Deployment))!);
    }

    private protected Task SeenByAllAsync(Starknet.Chain.Receipt receipt) =>
        Task.WhenAll(Guardians.Append(Wallet).Select(node => node.SeesAsync(User, receipt)));
}
