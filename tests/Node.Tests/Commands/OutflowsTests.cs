using System.Text.Json;
using Guardian.Cli.Tests;

namespace Guardian.Node.Tests.Commands;

public sealed class OutflowsTests
{
    [Fact]
    public async Task Every_real_block_gives_its_published_outflows()
    {
        var blocks = Directory.GetFiles(Prerequisites.SharedData("blocks"));
        using var shell = new Shell();
        Assert.NotEmpty(blocks);

        foreach (var block in blocks)
        {
            var expected = Rows(
                await File.ReadAllTextAsync(Prerequisites.SharedData($"outflows/{Path.GetFileName(block)}"))
            );
            Assert.Equal(expected, Rows(await shell.SucceedsAsync("outflows", block, "--json")));
        }
    }

    [Fact]
    public async Task Both_shapes_of_transfer_count_and_mints_nfts_and_transfers_to_oneself_do_not()
    {
        var name = Starknet.Hashing.Keccak.Selector("Transfer");
        string Event(string keys, string data) =>
            $$"""{"from_address":"0x70","keys":["{{name}}"{{keys}}],"data":[{{data}}]}""".Replace('\'', '"');
        string[] events =
        [
            Event("", "'0xa','0xb','0x5','0x0'"),
            Event(",'0xa','0xc'", "'0x0','0x1'"),
            Event(",'0x0','0xa'", "'0x9','0x0'"),
            Event(",'0xa','0xa'", "'0x9','0x0'"),
            Event(",'0xa','0xb','0x9','0x0'", ""),
        ];
        using var shell = new Shell();
        var block = shell.Save(
            "block.json",
            $$$"""
            {"block_number":1,"timestamp":1,"transactions":[{"transaction":{"type":"INVOKE"},"receipt":{"transaction_hash":"0x1",
            "execution_status":"SUCCEEDED","finality_status":"ACCEPTED_ON_L2","events":[{{{string.Join(
                ',',
                events
            )}}}],"actual_fee":{"amount":"0x0","unit":"FRI"} }}]}
            """
        );

        Assert.Equal(
            [("0x70", "0xa", $"{new Amount(5, 1)}")],
            Rows(await shell.SucceedsAsync("outflows", block, "--json"))
        );
    }

    private static List<(string?, string?, string?)> Rows(string json) =>
        [
            .. JsonElement
                .Parse(json)
                .EnumerateArray()
                .Select(row =>
                    (
                        row.GetProperty("token").GetString(),
                        row.GetProperty("account").GetString(),
                        row.GetProperty("amount").GetString()
                    )
                )
                .Order(),
        ];
}
