using System.Text.Json;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Json;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Tests.Mutations;
using Guardian.Starknet.Tests.Rpc;

namespace Guardian.Starknet.Tests.Chain;

public class BlockScanTests
{
    private const string Sample = """
        {"block_number":7,"block_hash":"0x7","parent_hash":"0x6","timestamp":1700000000,"status":"ACCEPTED_ON_L2",
         "sequencer_address":"0x5","novelty":[{}],"transactions":[{
           "transaction":{"type":"INVOKE","version":"0x0","contract_address":"0xa","nonce":"0x0","calldata":["0x1"],
             "tip":"0x1","resource_bounds":{"l1_gas":{"max_amount":"0x2","max_price_per_unit":"0x3"},
               "l2_gas":{"max_amount":"0x4","max_price_per_unit":"0x5"}}},
           "receipt":{"transaction_hash":"0xb","execution_status":"REVERTED","finality_status":"ACCEPTED_ON_L1",
             "revert_reason":"Failure reason: 0x6e6f ('no').","execution_resources":{"l2_gas":1},"block_number":7,
             "actual_fee":{"amount":"0x1","unit":"WEI"},"contract_address":"0xd","block_hash":"0x7",
             "events":[{"from_address":"0xc","keys":["0x1"],"data":["0x123456789abcdef0123","0x223456789abcdef0123"]}]}
         }]}
        """;

    [Fact]
    public void Every_real_block_is_scanned_and_gives_what_the_careful_reader_does()
    {
        var files = Directory.GetFiles(Prerequisites.SharedData("blocks"));
        Assert.NotEmpty(files);
        foreach (var bytes in files.Select(File.ReadAllBytes))
            Assert.Equal(Describe(Block.Parse(bytes)), Describe(Scan(bytes)));
    }

    [Fact]
    public void A_damaged_block_is_given_up_or_gives_what_the_careful_reader_does()
    {
        var scanned = 0;
        for (var seed = 0; seed < 5000; seed++)
        {
            var bytes = Mutator.Mutate(Sample, new Random(seed));
            if (Scan(bytes) is not { } block)
                continue;
            Assert.Equal(Describe(Block.Parse(bytes)), Describe(block));
            scanned++;
        }

        Assert.InRange(scanned, 100, 4900);
    }

    [Theory]
    [InlineData("\"keys\":[\"0x1\"]", "\"keys\":[\"no felt\"]", 0)]
    [InlineData("\"keys\":[\"0x1\"]", "\"k\\u0065ys\":[\"0x\\u0031\"]", 1)]
    [InlineData("\"nonce\":\"0x0\"", "\"nonce\":null", 1)]
    public async Task A_client_still_reads_a_block_that_the_scan_gives_up(string usual, string odd, int events)
    {
        await using var node = await MockNode.ReplyingAsync($"\"result\": {Sample.Replace(usual, odd)}");
        var block = await node.Client().GetBlockWithReceiptsAsync();
        Assert.Equal(events, Assert.Single(block.Transactions).Receipt.Events.Count);
    }

    [Theory]
    [InlineData($"\"result\": {Sample}, \"id\": 99", "id must be the request's")]
    [InlineData($"\"result\": {Sample}, \"error\": {{\"code\": 24}}", "code 24")]
    [InlineData($"\"result\": {Sample} }} {{", "Invalid JSON")]
    [InlineData("\"result\": {\"block_number\": 1, \"timestamp\": 2}", "result.transactions is missing")]
    public async Task A_scan_hides_no_fault_of_the_reply(string members, string expected)
    {
        await using var node = await MockNode.ReplyingAsync(members);
        var error = await Assert.ThrowsAnyAsync<RpcException>(() => node.Client().GetBlockWithReceiptsAsync());
        Assert.Contains(expected, error.Message);
    }

    private static Block? Scan(byte[] bytes) => JsonScanner.TryScan(bytes, 64, BlockScan.Read);

    private static string Describe(Block? block) =>
        JsonSerializer.Serialize(block)
        + string.Concat(block?.Transactions.Select(entry => entry.Transaction.Offer) ?? []);
}
