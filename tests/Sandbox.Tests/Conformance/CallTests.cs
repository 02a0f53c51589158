using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Tests.Conformance;

/// <summary>What one contract sees of another, and of the chain.</summary>
public sealed class CallTests(SharedChains chains) : ConformanceTest(chains)
{
    private static readonly Felt Failed = Text("ENTRYPOINT_FAILED");

    private static Felt ProbeClass => Artifacts.Named("probe").Sierra.Hash;

    [Theory, OnBothChains]
    public async Task A_caught_panic_loses_its_own_writes_and_events_only(ChainKind kind)
    {
        await UseAsync(kind);
        var receipt = await SendAsync(
            Ask("write", 5, 50),
            Via("try_call", Probe, "write_and_fail", 5, 51),
            Ask("write", 6, 60)
        );
        Assert.Equal(
            [
                [50],
                [Text("Probe: failed"), 51, Failed],
                [60],
            ],
            receipt
                .EnsureSucceeded()
                .Events.Where(emitted => emitted.From == Probe)
                .Select(emitted => emitted.Data.ToArray())
        );
        Assert.Equal([50, 60], new[] { await ReadAsync(5), await ReadAsync(6) });
    }

    [Theory, OnBothChains]
    public async Task Each_call_that_a_panic_leaves_adds_a_marker(ChainKind kind)
    {
        await UseAsync(kind);
        var inner = Via("forward", Probe, "write_and_fail", 5, 51);
        Assert.Equal(
            [Text("error"), Text("Probe: failed"), 51, Failed, Failed],
            await ReportAsync(Via("try_call", Probe, "forward", [.. inner.Calldata]))
        );
    }

    [Theory, OnBothChains]
    public async Task A_missing_entry_point_can_be_caught(ChainKind kind)
    {
        await UseAsync(kind);
        Assert.Equal(
            [Text("error"), Text("ENTRYPOINT_NOT_FOUND"), Failed],
            await ReportAsync(Via("try_call", Probe, "absent"))
        );
        await RefusedAsync(RpcErrorCode.EntryPointNotFound, CallAsync("absent"));
    }

    [Theory, OnBothChains]
    public async Task A_call_to_an_undeployed_address_or_undeclared_class_cannot_be_caught(ChainKind kind)
    {
        await UseAsync(kind);
        Assert.EndsWith(
            $"Requested contract address {Padded(99)} is not deployed.\n",
            await RevertAsync(Via("try_call", 99, "read"))
        );
        Assert.EndsWith(
            $"Class with hash {Padded(99)} is not declared.\n",
            await RevertAsync(Via("try_library_call", 99, "read"))
        );
        await RefusedAsync(RpcErrorCode.ContractNotFound, Rpc.CallAsync(Call.Of(new(99), "read")));
    }

    [Theory, OnBothChains]
    public async Task No_contract_can_call_execute(ChainKind kind)
    {
        await UseAsync(kind);
        Assert.Equal(
            [Text("error"), Text("Invalid argument")],
            await ReportAsync(Via("try_call", Chain.Payer.Address, "__execute__", 0))
        );
    }

    [Theory, OnBothChains]
    public async Task A_library_call_keeps_the_callers_storage_and_caller(ChainKind kind)
    {
        await UseAsync(kind);
        await ReportAsync(Via("try_library_call", ProbeClass, "write", 5, 50));
        Assert.Equal(50u, await ReadAsync(5));
        var context = await ReportAsync(Via("try_library_call", ProbeClass, "context"));
        Assert.Equal([Chain.Payer.Address, Probe], context[2..4]);
    }

    [Theory, OnBothChains]
    public async Task A_contract_deploys_from_its_own_address_or_from_zero_once(ChainKind kind)
    {
        await UseAsync(kind);
        var salt = NewFelt();
        foreach (var deployer in new[] { Probe, Address.Zero })
        {
            var deploy = Ask("try_deploy", [ProbeClass, salt, .. Span(8), deployer.IsZero ? 1u : 0u]);
            var address = ContractAddress.Compute(ProbeClass, salt, [8], deployer);
            Assert.Equal([Text("ok"), address], await ReportAsync(deploy));
            Assert.Equal([8], await Rpc.CallAsync(Call.Of(address, "read", 0)));
            Assert.EndsWith($"contract already deployed at address {Padded(address)}\n", await RevertAsync(deploy));
        }
    }

    [Theory, OnBothChains]
    public async Task A_constructors_panic_cannot_be_caught(ChainKind kind)
    {
        await UseAsync(kind);
        var reason = await RevertAsync(Ask("try_deploy", [ProbeClass, 1, .. Span(Text("fail")), 0]));
        Assert.Contains("2: Error in the contract class constructor", reason);
        Assert.EndsWith("('Probe: constructor failed').\n", reason);
    }

    [Theory, OnBothChains]
    public async Task The_universal_deployer_ties_a_unique_address_to_its_caller(ChainKind kind)
    {
        await UseAsync(kind);
        var (salt, caller) = (NewFelt(), Chain.Payer.Address);
        var receipt = await SendAsync(
            Call.Of(UniversalDeployer.Address, "deploy_contract", [ProbeClass, salt, 1, .. Span(8)])
        );
        var address = ContractAddress.Compute(ProbeClass, Pedersen.Hash(caller, salt), [8], UniversalDeployer.Address);
        Assert.Equal([Keccak.Selector("ContractDeployed")], receipt.Events[0].Keys);
        Assert.Equal([address, caller, 1, ProbeClass, .. Span(8), salt], receipt.Events[0].Data);
    }

    [Theory, OnBothChains]
    public async Task A_replaced_class_serves_the_next_call_and_is_undone_by_a_revert(ChainKind kind)
    {
        await UseAsync(kind);
        var other = await Chain.DeclareAsync("probe_account");
        Assert.EndsWith($"Class with hash {Padded(99)} is not declared.", await RevertAsync(Ask("replace", 99)));
        Assert.Contains("ENTRYPOINT_NOT_FOUND", await RevertAsync(Ask("replace", other), Ask("read", 0)));
        Assert.Equal(ProbeClass, await Rpc.GetClassHashAtAsync(Probe));

        (await SendAsync(Ask("replace", other), Ask("validations"))).EnsureSucceeded();
        Assert.Equal(other, await Rpc.GetClassHashAtAsync(Probe));
    }

    [Theory, OnBothChains]
    public async Task A_contract_sees_its_call_block_and_transaction(ChainKind kind)
    {
        await UseAsync(kind);
        var (payer, before) = (Chain.Payer, await Rpc.GetBlockHeaderAsync());
        var signed = await payer.SignInvokeAsync([Ask("context")], TestChain.Unestimated with { Tip = 3 });
        var receipt = await Rpc.WaitForReceiptAsync(await payer.SendAsync(signed));
        var (l1, l2, data) = signed.Transaction.Bounds;
        Felt[] expected =
        [
            payer.Address,
            Probe,
            Keccak.Selector("context"),
            before.Number + 1,
            before.Timestamp,
            before.Sequencer!.Value,
            3,
            payer.Address,
            0,
            .. Span([.. signed.Transaction.Signature]),
            signed.Hash,
            ChainIds.Sepolia,
            signed.Transaction.Nonce,
            3,
            Text("L1_GAS"),
            l1.MaxAmount,
            l1.MaxPricePerUnit,
            Text("L2_GAS"),
            l2.MaxAmount,
            l2.MaxPricePerUnit,
            Text("L1_DATA"),
            data.MaxAmount,
            data.MaxPricePerUnit,
            3,
            0,
            0,
            0,
            0,
        ];
        Assert.Equal(expected, receipt.Events[0].Data);
    }

    [Theory, OnBothChains]
    public async Task A_plain_call_has_no_caller_and_no_transaction(ChainKind kind)
    {
        await UseAsync(kind);
        var latest = await Rpc.GetBlockHeaderAsync();
        Felt[] block = [latest.Number + 1, latest.Timestamp, latest.Sequencer!.Value];
        Assert.Equal(
            Span([
                0,
                Probe,
                Keccak.Selector("context"),
                .. block,
                0,
                0,
                0,
                0,
                0,
                ChainIds.Sepolia,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
            ]),
            await CallAsync("context")
        );
    }

    [Theory, OnBothChains]
    public async Task A_blocks_hash_can_be_read_ten_blocks_later(ChainKind kind)
    {
        await UseAsync(kind);
        var (hash, number) = await Rpc.GetBlockHashAndNumberAsync();
        for (var i = 0; i < 9; i++)
            await Chain.Dev.CreateBlockAsync();
        Assert.Equal([hash], await CallAsync("block_hash", number));
        var error = await RefusedAsync(RpcErrorCode.ContractError, CallAsync("block_hash", number + 1));
        Assert.Equal("Block number out of range", error.Reason!.Message);
    }

    [Theory, OnBothChains]
    public async Task Calls_nest_fifty_deep(ChainKind kind)
    {
        await UseAsync(kind);
        (await SendAsync(Ask("recurse", 48))).EnsureSucceeded();
        Assert.EndsWith("recursion depth exceeded.\n", await RevertAsync(Ask("recurse", 49)));
    }

    [Theory]
    [OnBothChains(50, 300, 1, null)]
    [OnBothChains(1, 0, 1000, null)]
    [OnBothChains(51, 0, 1, "keys length: 51, max keys length: 50.")]
    [OnBothChains(1, 301, 1, "data length: 301, max data length: 300.")]
    [OnBothChains(1, 0, 1001, "number events: 1001, max number events: 1000.")]
    public async Task Events_are_limited_in_size_and_number(
        ChainKind kind,
        int keys,
        int data,
        int times,
        string? refusal
    )
    {
        await UseAsync(kind);
        var announce = Ask("announce", [.. Span(new Felt[keys]), .. Span(new Felt[data]), (uint)times]);
        if (refusal is null)
            Assert.Equal(times, (await SendAsync(announce)).Events.Count(emitted => emitted.From == Probe));
        else
            Assert.EndsWith(refusal, await RevertAsync(announce));
    }
}
