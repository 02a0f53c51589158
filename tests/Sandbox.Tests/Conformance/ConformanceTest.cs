using System.Security.Cryptography;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Tests.Conformance;

[CollectionDefinition]
public sealed class OnSharedChains : ICollectionFixture<SharedChains>;

/// <summary>Tests that assert the same of the sandbox and of devnet, with the probe contracts.</summary>
[Collection<OnSharedChains>]
public abstract class ConformanceTest(SharedChains chains)
{
    private TestChain? chain;

    private protected TestChain Chain => chain ?? throw new InvalidOperationException("A test starts with UseAsync.");

    private protected RpcClient Rpc => Chain.Client;

    /// <summary>A probe of this test's own, which holds 1 under key 0.</summary>
    protected Address Probe { get; private set; }

    protected static Felt Text(string text) => Felt.FromShortString(text);

    protected static Felt NewFelt() =>
        Felt.FromBigEndianModP(RandomNumberGenerator.GetBytes(31).Prepend((byte)0).ToArray());

    protected static Felt[] Span(params Felt[] items) => [(uint)items.Length, .. items];

    protected static string Padded(Felt value) => "0x" + value.ToString()[2..].PadLeft(64, '0');

    private protected static SendOptions WithL2Gas(ulong amount) =>
        new() { Bounds = TestChain.Unestimated.Bounds!.Value with { L2Gas = new(amount, 2_000_000_000) } };

    private protected static async Task<RpcErrorException> RefusedAsync(RpcErrorCode code, Task request)
    {
        var error = await Assert.ThrowsAsync<RpcErrorException>(() => request);
        Assert.True(code == error.Code, $"Expected {code}. {error.Message}");
        return error;
    }

    protected async Task UseAsync(ChainKind kind)
    {
        chain = await chains.GetAsync(kind);
        Probe = await chain.DeployAsync("probe", 1);
    }

    protected Call Ask(string entryPoint, params Felt[] calldata) => Call.Of(Probe, entryPoint, calldata);

    /// <summary>A call of one of the probe's entry points that take a target, a selector and calldata.</summary>
    protected Call Via(string relay, Felt target, string entryPoint, params Felt[] calldata) =>
        Ask(relay, [target, Keccak.Selector(entryPoint), .. Span(calldata)]);

    protected Task<Felt[]> CallAsync(string entryPoint, params Felt[] calldata) =>
        Rpc.CallAsync(Ask(entryPoint, calldata));

    private protected async Task<Felt> ReadAsync(Felt key, BlockId block = default) =>
        Assert.Single(await Rpc.CallAsync(Ask("read", key), block));

    private protected Task<Receipt> SendAsync(params Call[] calls) =>
        Chain.Payer.InvokeAsync(calls, TestChain.Unestimated);

    protected async Task<string> RevertAsync(params Call[] calls)
    {
        var receipt = await SendAsync(calls);
        Assert.False(receipt.Succeeded);
        return receipt.RevertReason!.Trace;
    }

    /// <summary>
    /// Sends a call whose outcome the probe reports, and returns that: 'ok' or 'error', then the data.
    /// </summary>
    protected async Task<Felt[]> ReportAsync(Call call)
    {
        var report = (await SendAsync(call)).EnsureSucceeded().Events.Last(emitted => emitted.From == Probe);
        return [.. report.Keys, .. report.Data];
    }

    /// <summary>A new, funded probe account.</summary>
    protected async Task<Address> DeployProbeAccountAsync()
    {
        var address = await Chain.DeployAsync("probe_account");
        await Chain.Dev.MintAsync(address, TestChain.Tokens(10));
        return address;
    }

    /// <summary>Sends from a probe account, with a signature that tells its validation what to do.</summary>
    private protected SendingAccount ScriptedSender(Address account, string order = "pass", Felt argument = default) =>
        new(Rpc, account, new FixedSignature(Text(order), argument));

    protected async Task<(Address Address, Felt ClassHash, Felt Salt)> FundNewAsync(
        string contract,
        params Felt[] calldata
    )
    {
        var (classHash, salt) = (await Chain.DeclareAsync(contract), NewFelt());
        var address = ContractAddress.Compute(classHash, salt, calldata);
        await Chain.Dev.MintAsync(address, TestChain.Tokens(10));
        return (address, classHash, salt);
    }

    private sealed class FixedSignature(params Felt[] signature) : ITransactionSigner
    {
        public IReadOnlyList<Felt> SignTransaction(Felt hash) => signature;
    }
}
