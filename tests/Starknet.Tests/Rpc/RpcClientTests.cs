using System.Text.Json;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Starknet.Tests.Rpc;

public class RpcClientTests
{
    private const string NotFound = """ "error": {"code": 29, "message": "Transaction hash not found"} """;

    [Fact]
    public async Task A_call_is_sent_by_name_at_its_block()
    {
        await using var node = await MockNode.ReplyingAsync(""" "result": ["0x5", "0x0"] """);
        BlockId[] blocks = [default, BlockId.PreConfirmed, BlockId.L1Accepted, BlockId.Number(0), BlockId.Hash(10)];
        foreach (var block in blocks)
            Assert.Equal<Felt>([5, 0], await node.Client().CallAsync(new(new(1), 2, [3]), block));

        var sent = node.Requests.Select(request => request.GetProperty("params")).ToList();
        Assert.Equal(
            """{"contract_address":"0x1","entry_point_selector":"0x2","calldata":["0x3"]}""",
            sent[0].GetProperty("request").GetRawText()
        );
        Assert.Equal(
            """["latest","pre_confirmed","l1_accepted",{"block_number":0},{"block_hash":"0xa"}]""",
            JsonSerializer.Serialize(sent.Select(parameters => parameters.GetProperty("block_id")))
        );
    }

    [Fact]
    public async Task Only_a_missing_token_ends_the_pages_of_events()
    {
        await using var node = await MockNode.ReplyingAsync(
            """ "result": {"events": [], "continuation_token": "next"} """,
            """ "result": {"events": [{"from_address": "0x1", "keys": [], "data": [], "transaction_hash": "0x3"}]} """
        );
        var events = await node.Client().GetAllEventsAsync(new(BlockId.Number(1), BlockId.Latest)).ToListAsync();

        Assert.Equal((Felt)3, Assert.Single(events).TransactionHash);
        Assert.Equal(
            "next",
            node.Requests.Last().GetProperty("params").GetProperty("filter").Text("continuation_token")
        );
    }

    [Fact]
    public async Task Pages_that_repeat_are_refused()
    {
        await using var node = await MockNode.ReplyingAsync(
            """ "result": {"events": [], "continuation_token": "a"} """
        );
        await Assert.ThrowsAsync<NodeUnavailableException>(async () =>
            await node.Client().GetAllEventsAsync(new(default, default)).ToListAsync()
        );
    }

    [Fact]
    public async Task Waiting_outlasts_absence_a_bad_reply_and_pre_confirmation()
    {
        await using var node = await MockNode.ReplyingAsync(
            NotFound,
            "\"result\": 5",
            ReceiptAt("PRE_CONFIRMED"),
            ReceiptAt("ACCEPTED_ON_L2")
        );
        var receipt = await node.Client().WaitForReceiptAsync(1);

        Assert.Equal(
            (Finality.AcceptedOnL2, (Amount)9u, 4),
            (receipt.Finality, receipt.ActualFee, node.Requests.Count)
        );
        Assert.Equal(
            "Transaction 0x1 reverted: nope",
            Assert.Throws<TransactionRevertedException>(receipt.EnsureSucceeded).Message
        );
    }

    [Fact]
    public async Task An_unknown_transaction_is_null_and_waiting_for_it_times_out()
    {
        await using var node = await MockNode.ReplyingAsync(NotFound);
        var rpc = node.Client();
        Assert.Null(await rpc.GetTransactionStatusAsync(1));
        Assert.Null(await rpc.GetTransactionByHashAsync(1));
        await Assert.ThrowsAsync<TimeoutException>(() => rpc.WaitForReceiptAsync(1, TimeSpan.FromMilliseconds(50)));
    }

    [Fact]
    public async Task A_raw_request_takes_any_parameters_and_may_return_null()
    {
        await using var node = await MockNode.ReplyingAsync("\"result\": null");
        var result = await node.Client()
            .RequestAsync("devnet_mint", new { to = new Address(1), amount = UInt128.MaxValue });

        Assert.Equal(JsonValueKind.Null, result.ValueKind);
        Assert.Equal(
            $$"""{"to":"0x1","amount":{{UInt128.MaxValue}}}""",
            node.Requests.Single().GetProperty("params").GetRawText()
        );
    }

    private static string ReceiptAt(string finality) =>
        $$"""
            "result": {"transaction_hash": "0x1", "execution_status": "REVERTED",
                "revert_reason": "0x6e6f7065 ('nope').",
              "finality_status": "{{finality}}", "actual_fee": {"amount": "0x9", "unit": "FRI"}, "events": [], "new": 1}
            """;
}
