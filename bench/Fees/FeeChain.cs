using Guardian.Protocol.Contract;
using Guardian.Sandbox;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Classes;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Bench.Fees;

/// <summary>A devnet with the tokens and the exchange that every measured account uses.</summary>
internal sealed class FeeChain
{
    private const ulong Price = 2_000_000_000;

    // An estimate leaves validation out, which is most of the cost of some accounts.
    private static readonly ResourceBounds Ample = new(new(0, Price), new(100_000_000, Price), new(100_000, Price));

    private readonly IReadOnlyList<SendingAccount> funded;
    private readonly CancellationToken cancellation;
    private readonly DevChain dev;
    private readonly List<Address> tokens = [DevChain.Strk, DevChain.Eth];

    private FeeChain(DevChain dev, IReadOnlyList<SendingAccount> funded, CancellationToken cancellation) =>
        (this.dev, this.funded, this.cancellation) = (dev, funded, cancellation);

    /// <summary>Devnet's own accounts are OpenZeppelin's.</summary>
    public SendingAccount OpenZeppelin => funded[1];

    /// <summary>Sixteen, of which the first is STRK.</summary>
    public IReadOnlyList<Address> Tokens => tokens;

    /// <summary>To an address that holds STRK already, since a new balance costs any account the same extra.</summary>
    public Call[] Transfer => [Call.Of(DevChain.Strk, "transfer", Payee, 1000u, 0u)];

    public Address Payee => funded[2].Address;

    public Address Exchange { get; private set; }

    public static async Task<FeeChain> SetUpAsync(RpcClient rpc, CancellationToken cancellation)
    {
        var dev = new DevChain(rpc);
        var chain = new FeeChain(dev, await dev.GetAccountsAsync(cancellation), cancellation);
        var token = ContractArtifact.BuiltIn.Single(artifact => artifact.Name == "token");
        var puppet = ContractArtifact.ReadFolder(Path.Combine(AppContext.BaseDirectory, "fixtures")).Single();
        await chain.DeclareAsync(AccountClass.Second.Sierra, AccountClass.Second.Casm);
        await chain.DeclareAsync(token.Sierra, token.Casm);
        await chain.DeclareAsync(puppet.Sierra, puppet.Casm);
        while (chain.tokens.Count < 16)
            chain.tokens.Add(await chain.DeployAsync(token.Sierra.Hash, (uint)chain.tokens.Count, 0u, 18u));
        chain.Exchange = await chain.DeployAsync(puppet.Sierra.Hash);
        await chain.FundAsync(chain.Exchange);
        return chain;
    }

    /// <summary>Approves STRK to the exchange, which pulls it and pays ETH back.</summary>
    /// <param name="unlimited">Approves 2^256 - 1, as many dapps ask, and not the amount that is pulled.</param>
    public Call[] Swap(Address trader, bool unlimited = false) =>
        [
            unlimited
                ? Call.Of(DevChain.Strk, "approve", Exchange, UInt128.MaxValue, UInt128.MaxValue)
                : Call.Of(DevChain.Strk, "approve", Exchange, 1000u, 0u),
            Call.Of(
                Exchange,
                "play",
                Call.Multicall(
                    Call.Of(DevChain.Strk, "transfer_from", trader, Exchange, 1000u, 0u),
                    Call.Of(DevChain.Eth, "transfer", trader, 10u, 0u)
                )
            ),
        ];

    public async Task<SendingAccount> OpenAsync(DeployAccountTransaction deploy, ITransactionSigner signer)
    {
        await FundAsync(deploy.Account);
        var account = new SendingAccount(funded[0].Rpc, deploy.Account, signer);
        var signed = await account.PrepareAsync(deploy, new() { Bounds = Ample }, cancellation);
        var hash = await account.SendAsync(signed, cancellation);
        (await account.Rpc.WaitForReceiptAsync(hash, cancellation: cancellation)).EnsureSucceeded();
        return account;
    }

    public async Task<Receipt> SendAsync(SendingAccount account, Call[] calls) =>
        (await account.InvokeAsync(calls, new() { Bounds = Ample }, cancellation)).EnsureSucceeded();

    /// <summary>Moves to the very start of the next six hours of the day.</summary>
    public async Task NextQuarterAsync()
    {
        const long Quarter = 6 * 3600;
        var now = (long)(await funded[0].Rpc.GetBlockHeaderAsync(cancellation: cancellation)).Timestamp;
        await dev.SetTimeAsync(DateTimeOffset.FromUnixTimeSeconds((now / Quarter + 1) * Quarter), cancellation);
    }

    private async Task FundAsync(Address address)
    {
        var hundred = Amount.Parse("100000000000000000000");
        await dev.MintAsync(address, hundred, cancellation);
        await dev.MintEthAsync(address, hundred, cancellation);
    }

    private async Task DeclareAsync(SierraClass sierra, CasmClass casm)
    {
        var options = new SendOptions { Bounds = Ample with { L2Gas = new(20_000_000_000, Price) } };
        (await funded[0].DeclareAsync(sierra, casm, options, cancellation)).EnsureSucceeded();
    }

    private async Task<Address> DeployAsync(Felt classHash, params Felt[] arguments)
    {
        Felt[] calldata = [classHash, 0u, 0u, (uint)arguments.Length, .. arguments];
        await SendAsync(funded[0], [Call.Of(UniversalDeployer.Address, "deploy_contract", calldata)]);
        return ContractAddress.Compute(classHash, 0u, arguments);
    }
}
