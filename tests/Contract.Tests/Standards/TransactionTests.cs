using Guardian.Starknet.Accounts;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Contract.Tests.Standards;

/// <summary>SNIP-5, and SNIP-6 apart from message signatures.</summary>
public sealed class TransactionTests(SharedChains chains) : AccountTest(chains)
{
    private const string Erc721Receiver = "0x3a0dff5f70d80458ad14ae37bb182a728e3c8cdda0402a5daa86620bdf910bc";
    private const string Erc1155Receiver = "0x15e8665b5af20040c3af1670509df02eb916375cdf7d8cbaf7bd553a257515e";

    [Theory, OnBothChains]
    public async Task The_account_names_its_interfaces_and_no_other(ChainKind kind)
    {
        await OpenAsync(kind);
        string[] supported =
        [
            "0x3f918d17e5ee77373b56385708f855659a07f75997f365cf87748628532a055",
            "0x2ceccef7f994940b3962a6c67e0ba4fcd37df7d131417c604f91e03caecc1cd",
            "0x1d1144bb2138366ff28d8e9ab57456b1d332ac42196230c3a602003c89872",
            Erc721Receiver,
            Erc1155Receiver,
        ];
        foreach (var id in supported)
            Assert.Equal(1u, await AskAsync("supports_interface", Felt.Parse(id)));
        Assert.Equal(0u, await AskAsync("supports_interface", 0u));
    }

    [Theory, OnBothChains]
    public async Task The_account_takes_both_kinds_of_nft_even_while_frozen(ChainKind kind)
    {
        await OpenAsync(kind);
        await VoteAsync(new Freeze(), Ann);
        Assert.Equal(Felt.Parse(Erc721Receiver), await AskAsync("on_erc721_received", Puppet, Puppet, 1u, 0u, 0u));
        Assert.Equal(
            Felt.Parse(Erc1155Receiver),
            await AskAsync("on_erc1155_received", Puppet, Puppet, 1u, 0u, 5u, 0u, 0u)
        );
        Assert.Equal(
            Felt.Parse(Erc1155Receiver),
            await AskAsync("on_erc1155_batch_received", Puppet, Puppet, 0u, 0u, 0u)
        );
    }

    [Theory, OnBothChains]
    public async Task Only_the_signers_r_and_s_send_a_transaction(ChainKind kind)
    {
        await OpenAsync(kind);
        ITransactionSigner[] others =
        [
            Thief,
            Recovery,
            Ann,
            new Forger(_ => []),
            new Forger(_ => [0u, 0u]),
            new Forger(hash => [.. Owner.SignTransaction(hash), 0u]),
        ];
        foreach (var other in others)
            await RefusedAsync(BadSignature, () => SignedBy(other).InvokeAsync([Pay(1u)], TestChain.Unestimated));
    }

    [Theory, OnBothChains]
    public async Task Version_zero_which_skips_validation_is_refused(ChainKind kind)
    {
        await OpenAsync(kind);

        // Starknet nodes take no old transactions, but a view call looks like one: it has no caller, and an old
        // version.
        foreach (var entryPoint in new[] { "__execute__", "__validate__" })
        {
            await RefusedAsync("Guardian: only v3 transactions", () =>
                Chain.Client.CallAsync(Call.Of(Me, entryPoint, Call.Multicall(Pay(1u))))
            );
        }
    }

    [Theory, OnBothChains]
    public async Task A_signed_query_is_good_for_an_estimate_only(ChainKind kind)
    {
        await OpenAsync(kind);
        var draft = new InvokeTransaction(Me, Call.Multicall(Pay(1u)))
        {
            IsQuery = true,
            Bounds = TestChain.Unestimated.Bounds!.Value,
        };
        var query = (await SignedBy(Owner).SignAsync(draft)).Transaction;
        Assert.NotEqual(
            0u,
            (await SignedBy(Owner).EstimateAsync([Pay(1u)], new() { EstimateWithValidation = true })).OverallFee
        );
        await Assert.ThrowsAsync<RpcErrorException>(() => Chain.Client.AddTransactionAsync(query));
        await RefusedAsync(BadSignature, () => Chain.Client.AddTransactionAsync(query with { IsQuery = false }));
        await HoldsAsync();
    }

    private async Task<Felt> AskAsync(string view, params Felt[] arguments) =>
        Assert.Single(await Chain.Client.CallAsync(Call.Of(Me, view, arguments)));

    private sealed class Forger(Func<Felt, Felt[]> sign) : ITransactionSigner
    {
        public IReadOnlyList<Felt> SignTransaction(Felt hash) => sign(hash);
    }
}
