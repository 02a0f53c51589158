using System.Text.Json;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;

namespace Guardian.Sandbox.Tests.Conformance;

/// <summary>The words and shapes of failures, which other tests match on.</summary>
public sealed class ErrorTests(SharedChains chains) : ConformanceTest(chains)
{
    [Theory, OnBothChains]
    public async Task A_revert_names_each_call_down_to_the_panic(ChainKind kind)
    {
        await UseAsync(kind);
        var account = await DeployProbeAccountAsync();
        var receipt = await ScriptedSender(account)
            .InvokeAsync([Via("forward", Probe, "write_and_fail", 1, 2)], TestChain.Unestimated);
        var expected = $"""
            Transaction execution has failed:
            0: Error in the called contract {Frame(account, "probe_account", "__execute__")}:
            Execution failed. Failure reason:
            Error in contract {Frame(account, "probe_account", "__execute__")}:
            Error in contract {Frame(Probe, "probe", "forward")}:
            Error in contract {Frame(Probe, "probe", "write_and_fail")}:
            ({Text("Probe: failed")} ('Probe: failed'), 0x2).

            """;
        Assert.Equal(expected, receipt.RevertReason!.Trace);
        Assert.Equal(expected, (await Rpc.GetTransactionStatusAsync(receipt.TransactionHash))!.RevertReason!.Trace);
    }

    [Theory, OnBothChains]
    public async Task A_long_message_reads_the_same_from_a_call_an_estimate_and_a_receipt(ChainKind kind)
    {
        await UseAsync(kind);
        const string message = "Probe: the amount 1234 is more than this long message allows";
        var complain = Ask("complain", 1234, 0);
        Assert.Equal(
            message,
            (await RefusedAsync(RpcErrorCode.ContractError, Rpc.CallAsync(complain))).Reason!.Message
        );
        var estimate = await RefusedAsync(
            RpcErrorCode.TransactionExecutionError,
            Chain.Payer.EstimateAsync([complain])
        );
        Assert.Equal(message, estimate.Reason!.Message);
        Assert.EndsWith($"\n\"{message}\".\n", await RevertAsync(complain));
    }

    [Theory, OnBothChains]
    public async Task A_failed_estimate_nests_a_frame_for_each_call(ChainKind kind)
    {
        await UseAsync(kind);
        var account = await DeployProbeAccountAsync();
        var error = await RefusedAsync(
            RpcErrorCode.TransactionExecutionError,
            ScriptedSender(account).EstimateAsync([Via("forward", 99, "read")])
        );

        var data = JsonElement.Parse(error.Reason!.Trace);
        Assert.Equal(0, data.GetProperty("transaction_index").GetInt32());
        var frame = data.GetProperty("execution_error");
        foreach (var (address, entryPoint) in new[] { (account, "__execute__"), (Probe, "forward"), (new(99), "read") })
        {
            Assert.Equal(address, frame.GetProperty("contract_address").Deserialize<Address>());
            Assert.Equal(Keccak.Selector(entryPoint), frame.GetProperty("selector").Deserialize<Felt>());
            frame = frame.GetProperty("error");
        }

        Assert.Equal($"Requested contract address {Padded(99)} is not deployed.\n", frame.GetString());
    }

    [Fact]
    public async Task Both_chains_give_the_same_trace_and_fee_for_the_same_code()
    {
        var outcomes = new List<string[]>();
        foreach (var kind in Enum.GetValues<ChainKind>())
        {
            await UseAsync(kind);
            var account = await DeployProbeAccountAsync();
            Call[] calls =
            [
                Ask("write", 1, 1),
                Ask("write", 1, 2),
                Ask("spin", 500),
                Ask("multiply", 7),
                Ask("tally", Span(1, 2, 1)),
                Ask("write_and_fail", 1, 0),
                Via("try_call", 99, "read"),
                Ask("replace", 99),
                Ask("spin", 1_000_000),
            ];
            var lines = new List<string>();
            foreach (var call in calls)
            {
                var receipt = await ScriptedSender(account).InvokeAsync([call], WithL2Gas(5_000_000));
                var trace = receipt
                    .RevertReason?.Trace.Replace(Padded(account), "account")
                    .Replace(Padded(Probe), "probe");
                lines.Add($"{receipt.ActualFee} {trace}");
            }

            outcomes.Add([.. lines]);
        }

        Assert.Equal(outcomes[1], outcomes[0]);
    }

    private static string Frame(Address contract, string artifact, string entryPoint) =>
        $"(contract address: {Padded(contract)}, class hash: {Padded(Artifacts.Named(artifact).Sierra.Hash)}, "
        + $"selector: {Padded(Keccak.Selector(entryPoint))})";
}
