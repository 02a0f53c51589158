using System.Text;
using System.Text.Json;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Json;
using Guardian.Starknet.Rpc;

namespace Guardian.Starknet.Tests.Chain;

public class BlockTests
{
    [Fact]
    public void Every_real_block_reads_bare_or_as_a_reply()
    {
        var files = Directory.GetFiles(Prerequisites.SharedData("blocks"));
        Assert.NotEmpty(files);
        foreach (var bytes in files.Select(File.ReadAllBytes))
        {
            var json = JsonElement.Parse(bytes);
            var block = Block.Parse(bytes);
            Assert.Equal(json.GetProperty("block_number").GetUInt64(), block.Header.Number);
            Assert.Equal(block.Header, Block.Parse([.. """{"id":1,"result":"""u8, .. bytes, .. "}"u8]).Header);
            Assert.Equal(json.GetProperty("transactions").GetArrayLength(), block.Transactions.Count);

            var entries = json.GetProperty("transactions").Items();
            foreach (var (expected, (transaction, receipt)) in entries.Zip(block.Transactions))
            {
                var published = expected.GetProperty("receipt");
                Assert.Equal(published.Number("transaction_hash"), transaction.Hash);
                Assert.Equal(published.Text("execution_status") == "REVERTED", receipt.RevertReason is not null);
                Assert.Equal(transaction.Type is "INVOKE" or "DECLARE", transaction.Sender is not null);
                Assert.Equal(
                    published.GetProperty("events").EnumerateArray().SelectMany(emitted => emitted.Numbers("data")),
                    receipt.Events.SelectMany(emitted => emitted.Data)
                );
            }
        }
    }

    [Fact]
    public void A_pre_confirmed_block_has_no_hash()
    {
        var header = Block
            .Parse(File.ReadAllBytes(Prerequisites.SharedData("blocks/sepolia-4383371-preconfirmed.json")))
            .Header;
        Assert.Equal(
            new BlockHeader(4383371, null, null, 1766522956, Finality.PreConfirmed, header.Sequencer),
            header with
            {
                Fingerprint = default,
            }
        );
    }

    [Fact]
    public void A_real_page_of_events_reads()
    {
        var first = EventPage.Read(new JsonField(SharedJson.Read("replies/sepolia-getEvents.json")).Result()).Events[0];
        Assert.Equal(
            (6487UL, 2, 0, 4),
            (first.BlockNumber, first.TransactionIndex, first.EventIndex, first.Event.Data.Count)
        );
    }

    [Theory]
    [InlineData("[{\"type\": \"INVOKE\"}]", "transactions[0].receipt is missing.")]
    [InlineData("[\"0x1\"]", "transactions[0] must be an object.")]
    public void A_block_without_receipts_is_refused(string transactions, string expected)
    {
        var json = Encoding.UTF8.GetBytes(
            $$"""{"block_number": 1, "timestamp": 2, "transactions": {{transactions}}}"""
        );
        Assert.Equal(expected, Assert.Throws<FormatException>(() => Block.Parse(json)).Message);
    }
}
