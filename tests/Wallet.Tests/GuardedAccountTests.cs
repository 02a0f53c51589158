using System.Reflection;
using System.Runtime.CompilerServices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Wallets;
using static Guardian.Support.WalletChain;

namespace Guardian.Wallet.Tests;

/// <summary>A .NET wallet's whole use of the chain, with public types alone.</summary>
public sealed class GuardedAccountTests(SharedChains chains) : IClassFixture<SharedChains>, IDisposable
{
    private static readonly PrivateKey Friend = PrivateKey.Parse("0x103");

    private readonly PrivateKey owner = PrivateKey.Generate();
    private readonly Address shop = new(BitConverter.ToUInt128(Guid.NewGuid().ToByteArray()));

    private NewAccount Plan =>
        new(
            owner.PublicKey,
            PublicKey.Zero,
            GuardianSet.Of(1, Friend.PublicKey),
            new([Cap.OfAmount(Strk, Tokens(10))]),
            Salt: 0u
        );

    public void Dispose() => owner.Dispose();

    [Fact]
    public void These_tests_can_see_no_internal_type()
    {
        var friends = new[] { typeof(Felt), typeof(Policy) }
            .SelectMany(type => type.Assembly.GetCustomAttributes<InternalsVisibleToAttribute>())
            .Select(friend => friend.AssemblyName)
            .ToList();
        Assert.Contains("Guardian.Contract.Tests", friends);
        Assert.DoesNotContain(GetType().Assembly.GetName().Name, friends);
    }

    [Theory, OnBothChains]
    public async Task A_wallet_deploys_spends_up_to_the_cap_and_freezes(ChainKind kind)
    {
        var (chain, account) = await DeployAsync(kind);
        Assert.Equal(owner.PublicKey, (await account.GetStateAsync()).Signer);

        var before = await chain.BalanceAsync(account.Address);
        var receipt = await account.WaitForReceiptAsync(await account.TransferAsync(Strk, shop, Tokens(7), owner));
        Assert.True(receipt.Succeeded);
        Assert.Equal(before - Tokens(7) - receipt.Fee, await chain.BalanceAsync(account.Address));
        Assert.Equal(Tokens(3), (await account.GetHeadroomAsync(Strk)).Available);
        await RefusedAsync("Guardian: over the cap", account.TransferAsync(Strk, shop, Tokens(3) + 1u, owner));
        await RefusedAsync("Guardian: bad signature", account.TransferAsync(Strk, shop, 1u, Friend));

        var freeze = Ballot.For(await account.GetStateAsync(), new Freeze());
        await account.WaitForReceiptAsync(await account.SendAsync([freeze.ToCall(freeze.Sign(owner))], owner));
        Assert.True((await account.GetStateAsync()).IsFrozen);
        await RefusedAsync("Guardian: account is frozen", account.TransferAsync(Strk, shop, 1u, owner));
        Assert.Equal(Tokens(7), await chain.BalanceAsync(shop));
    }

    [Theory, OnBothChains]
    public async Task Each_mistake_before_deployment_has_its_own_error(ChainKind kind)
    {
        var chain = await OfAsync(chains, kind);
        var account = new GuardedAccount(chain.Url, ChainIds.Sepolia, Plan.Address);
        await FailsAsync(GuardianError.NotAGuardianAccount, account.GetStateAsync());
        await FailsAsync(
            GuardianError.NotAGuardianAccount,
            new GuardedAccount(chain.Url, ChainIds.Sepolia, Strk).GetStateAsync()
        );
        await FailsAsync(
            GuardianError.ChainUnavailable,
            new GuardedAccount(chain.Url, ChainIds.Mainnet, Plan.Address).DeployAsync(Plan, owner)
        );
        await Assert.ThrowsAsync<ArgumentException>(() => account.DeployAsync(Plan with { Salt = 1u }, owner));
        await Assert.ThrowsAsync<TransactionRefusedException>(() => account.DeployAsync(Plan, owner));
        await Assert.ThrowsAsync<TransactionRefusedException>(() => account.TransferAsync(Strk, shop, 1u, owner));
        await Assert.ThrowsAsync<TimeoutException>(() => account.WaitForReceiptAsync(1u, TimeSpan.Zero));
    }

    [Fact]
    public async Task Nothing_is_sent_that_could_cost_more_than_the_wallet_allows()
    {
        var (chain, account) = await DeployAsync(ChainKind.Sandbox);
        var frugal = new GuardedAccount(chain.Url, ChainIds.Sepolia, account.Address) { MaxFee = 1u };
        await RefusedAsync(null, frugal.TransferAsync(Strk, shop, 1u, owner));
        Assert.Equal(Amount.Zero, await chain.BalanceAsync(shop));
    }

    [Fact]
    public async Task A_token_with_no_cap_has_no_headroom()
    {
        var (_, account) = await DeployAsync(ChainKind.Sandbox);
        await FailsAsync(GuardianError.BadRequest, account.GetHeadroomAsync(shop));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(52)]
    [InlineData(59)]
    [InlineData(63)]
    [InlineData(-32603)]
    public async Task A_payment_that_arrived_gives_its_hash_although_the_reply_is_an_error(int? code)
    {
        var (chain, deployed) = await DeployAsync(ChainKind.Sandbox);
        await using var proxy = await FailingProxy.StartAsync(chain.Url, "starknet_addInvokeTransaction", code);
        var account = new GuardedAccount(proxy.Url, ChainIds.Sepolia, deployed.Address);
        var receipt = await account.WaitForReceiptAsync(await account.TransferAsync(Strk, shop, 5u, owner));
        Assert.True(receipt.Succeeded);
        Assert.Equal(5u, await chain.BalanceAsync(shop));
    }

    private static async Task RefusedAsync(string? reason, Task sending) =>
        Assert.Equal(reason, (await Assert.ThrowsAsync<TransactionRefusedException>(() => sending)).Reason);

    private static async Task FailsAsync(GuardianError error, Task call) =>
        Assert.Equal(error, (await Assert.ThrowsAsync<GuardianException>(() => call)).Error);

    private async Task<(WalletChain Chain, GuardedAccount Account)> DeployAsync(ChainKind kind)
    {
        var chain = await OfAsync(chains, kind);
        await chain.FundAsync(Plan.Address, Tokens(100));
        var account = new GuardedAccount(chain.Url, ChainIds.Sepolia, Plan.Address);
        Assert.True((await account.WaitForReceiptAsync(await account.DeployAsync(Plan, owner))).Succeeded);
        return (chain, account);
    }
}
