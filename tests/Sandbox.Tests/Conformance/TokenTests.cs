using Guardian.Starknet.Accounts;

namespace Guardian.Sandbox.Tests.Conformance;

/// <summary>Our token stands in for STRK, so it has to act as devnet's does.</summary>
public sealed class TokenTests(SharedChains chains) : ConformanceTest(chains)
{
    [Theory]
    [OnBothChains("transfer_from")]
    [OnBothChains("transferFrom")]
    public async Task A_spender_takes_no_more_than_its_allowance(ChainKind kind, string transferFrom)
    {
        await UseAsync(kind);
        var (owner, spender) = (Chain.Accounts[1], Chain.Accounts[2]);
        Assert.Null(await TryAsync(owner, "approve", spender.Address, 100, 0));
        Assert.Null(await TryAsync(spender, transferFrom, owner.Address, Probe, 60, 0));
        Assert.Equal(
            "ERC20: insufficient allowance",
            await TryAsync(spender, transferFrom, owner.Address, Probe, 41, 0)
        );
        Assert.Equal([40, 0], await Rpc.CallAsync(Call.Of(DevChain.Strk, "allowance", owner.Address, spender.Address)));
        Assert.Equal([60, 0], await Rpc.CallAsync(Call.Of(DevChain.Strk, "balanceOf", Probe)));
    }

    [Theory, OnBothChains]
    public async Task A_transfer_needs_the_funds_and_a_recipient(ChainKind kind)
    {
        await UseAsync(kind);
        Assert.Equal("ERC20: insufficient balance", await TryAsync(Chain.Payer, "transfer", Probe, 0, 1));
        Assert.Equal("ERC20: transfer to 0", await TryAsync(Chain.Payer, "transfer", 0, 1, 0));
    }

    [Theory]
    [OnBothChains("increase_allowance", "decrease_allowance")]
    [OnBothChains("increaseAllowance", "decreaseAllowance")]
    public async Task Our_tokens_allowance_moves_by_either_spelling(ChainKind kind, string increase, string decrease)
    {
        await UseAsync(kind);
        var token = await Chain.DeployTokenAsync("USDC", 6);
        var receipt = await SendAsync(
            Call.Of(token, increase, Probe, 70, 0),
            Call.Of(token, increase, Probe, 30, 0),
            Call.Of(token, decrease, Probe, 1, 0)
        );
        Assert.Equal(
            [70, 100, 99],
            receipt.Events.Where(emitted => emitted.From == token).Select(emitted => emitted.Data[0])
        );
        Assert.Contains("ERC20: insufficient allowance", await RevertAsync(Call.Of(token, decrease, Probe, 100, 0)));
        Assert.Equal([6], await Rpc.CallAsync(Call.Of(token, "decimals")));
    }

    private static async Task<string?> TryAsync(SendingAccount sender, string entryPoint, params Felt[] calldata) =>
        (await sender.InvokeAsync([Call.Of(DevChain.Strk, entryPoint, calldata)], TestChain.Unestimated))
            .RevertReason
            ?.Message;
}
