using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Tests.Conformance;

/// <summary>What a transaction pays, and what it keeps when it reverts.</summary>
public sealed class FeeTests(SharedChains chains) : ConformanceTest(chains)
{
    private static ResourceBounds Ample => TestChain.Unestimated.Bounds!.Value;

    [Theory, OnBothChains]
    public async Task The_fee_is_a_last_transfer_to_the_sequencer(ChainKind kind)
    {
        await UseAsync(kind);
        var (payer, recipient) = (Chain.Payer.Address, new Address(NewFelt()));
        var sequencer = (await Rpc.GetBlockHeaderAsync()).Sequencer!.Value;
        var (held, collected) = (await Chain.BalanceAsync(payer), await Chain.BalanceAsync(sequencer));

        var receipt = (
            await Chain.Payer.InvokeAsync([Call.Of(DevChain.Strk, "transfer", recipient, 500, 0)])
        ).EnsureSucceeded();
        var (transfer, fee) = (Keccak.Selector("Transfer"), receipt.ActualFee);
        Assert.Equal(
            [
                [DevChain.Strk, transfer, payer, recipient, 500, 0],
                [DevChain.Strk, transfer, payer, sequencer, fee.Low, 0],
            ],
            receipt.Events.Select(emitted => (Felt[])[emitted.From, .. emitted.Keys, .. emitted.Data])
        );
        Assert.Equal(held - 500 - fee, await Chain.BalanceAsync(payer));
        Assert.Equal(collected + fee, await Chain.BalanceAsync(sequencer));
        Assert.Equal(500u, await Chain.BalanceAsync(recipient));
    }

    [Theory, OnBothChains]
    public async Task An_estimate_with_validation_is_the_fee_and_a_tip_adds_to_each_unit_of_l2_gas(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await DeployProbeAccountAsync());
        var estimate = await account.EstimateAsync([Ask("write", 1, 2)], new() { EstimateWithValidation = true });
        Assert.Equal(0u, await ReadAsync(1));
        var receipt = await account.InvokeAsync([Ask("write", 1, 2)], new() { Bounds = estimate.Resources, Tip = 7 });
        Assert.Equal(estimate.OverallFee + 7 * receipt.EnsureSucceeded().L2Gas!.Value, receipt.ActualFee);
    }

    [Theory, OnBothChains]
    public async Task Each_transaction_of_an_estimate_runs_after_the_one_before(ChainKind kind)
    {
        await UseAsync(kind);
        var account = await DeployProbeAccountAsync();
        var first = new InvokeTransaction(account, Call.Multicall(Ask("write", 1, 2))) { IsQuery = true };
        var second = first with { Nonce = 1, Calldata = Call.Multicall(Ask("write", 1, 3)) };
        var estimates = await Rpc.EstimateFeeAsync([first, second]);
        Assert.True(
            estimates[1].OverallFee < estimates[0].OverallFee,
            "Only the first write to a slot pays for its place."
        );
        var error = await RefusedAsync(RpcErrorCode.TransactionExecutionError, Rpc.EstimateFeeAsync([first, first]));
        Assert.Contains("\"transaction_index\":1", error.Reason!.Trace);
    }

    [Theory, OnBothChains]
    public async Task A_revert_pays_uses_its_nonce_and_keeps_only_what_validation_did(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await DeployProbeAccountAsync());
        var receipt = await account.InvokeAsync(
            [Ask("write", 1, 2), Ask("write_and_fail", 3, 4)],
            TestChain.Unestimated
        );

        Assert.False(receipt.Succeeded || receipt.ActualFee.IsZero);
        Assert.Equal([account.Address, DevChain.Strk], receipt.Events.Select(emitted => emitted.From));
        Assert.Equal(TestChain.Tokens(10) - receipt.ActualFee, await Chain.BalanceAsync(account.Address));
        Assert.Equal((Felt.One, Felt.Zero), (await account.GetNonceAsync(), await ReadAsync(1)));
        Assert.Equal([1], await Rpc.CallAsync(Call.Of(account.Address, "validations")));
    }

    [Theory, OnBothChains]
    public async Task Running_out_of_gas_reverts_and_costs_no_more_than_the_bounds(ChainKind kind)
    {
        await UseAsync(kind);
        var (account, options) = (ScriptedSender(await DeployProbeAccountAsync()), WithL2Gas(3_000_000));
        var receipt = await account.InvokeAsync(
            [Ask("write", 1, 2), Via("try_call", Probe, "spin", 1_000_000)],
            options
        );
        Assert.EndsWith("RunResources has no remaining steps.\n", receipt.RevertReason!.Trace);
        Assert.InRange((receipt.ActualFee / 1_000_000_000).ToBigInteger(), 3_000_000, 3_001_000);
        Assert.Equal(0u, await ReadAsync(1));
    }

    [Theory, OnBothChains]
    public async Task Finishing_over_a_bound_reverts(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await DeployProbeAccountAsync());
        var tight = Ample with { L1DataGas = Ample.L1DataGas with { MaxAmount = 128 } };
        var overData = await account.InvokeAsync([Ask("write", 1, 2)], new() { Bounds = tight });
        Assert.Equal("Insufficient max L1DataGas: max amount: 128, actual used: 384.", overData.RevertReason!.Trace);
        var overL2 = await account.InvokeAsync([Ask("write", 1, 2)], WithL2Gas(1_000_000));
        Assert.StartsWith("Insufficient max L2Gas: max amount: 1000000, actual used: ", overL2.RevertReason!.Trace);
        Assert.Equal(0u, await ReadAsync(1));
    }

    [Theory, OnBothChains]
    public async Task Spending_the_fee_itself_reverts(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await DeployProbeAccountAsync());
        var everything = Call.Of(DevChain.Strk, "transfer", Probe, TestChain.Tokens(10).Low, 0);
        var receipt = await account.InvokeAsync([everything], TestChain.Unestimated);
        Assert.Equal(
            $"Insufficient fee token balance. Fee: {receipt.ActualFee}, balance: low/high 0/0.",
            receipt.RevertReason!.Trace
        );
        Assert.Equal(TestChain.Tokens(10) - receipt.ActualFee, await Chain.BalanceAsync(account.Address));
    }

    [Theory, OnBothChains]
    public async Task Bounds_must_cover_the_least_gas_at_the_going_price(ChainKind kind)
    {
        await UseAsync(kind);
        ResourceBounds[] low =
        [
            default,
            Ample with
            {
                L2Gas = Ample.L2Gas with { MaxAmount = 1000 },
            },
            Ample with
            {
                L1DataGas = Ample.L1DataGas with { MaxAmount = 127 },
            },
            Ample with
            {
                L2Gas = Ample.L2Gas with { MaxPricePerUnit = 999_999_999 },
            },
            Ample with
            {
                L1Gas = new(0, 1),
            },
        ];
        foreach (var bounds in low)
        {
            var sending = Chain.Payer.InvokeAsync([], new() { Bounds = bounds });
            await RefusedAsync(RpcErrorCode.InsufficientResourcesForValidate, sending);
        }
    }

    [Theory, OnBothChains]
    public async Task The_balance_must_cover_the_largest_fee_with_its_tip(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await Chain.DeployAsync("probe_account"));
        await Chain.Dev.MintAsync(account.Address, Ample.MaxFee());
        await RefusedAsync(
            RpcErrorCode.InsufficientAccountBalance,
            account.InvokeAsync([], TestChain.Unestimated with { Tip = 1 })
        );
        (await account.InvokeAsync([], TestChain.Unestimated)).EnsureSucceeded();
    }
}
