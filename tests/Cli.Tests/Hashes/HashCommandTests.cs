using System.Text.Json;
using Guardian.Starknet;
using Guardian.Starknet.Classes;
using Guardian.Starknet.Transactions;

namespace Guardian.Cli.Tests.Hashes;

public sealed class HashCommandTests : IDisposable
{
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task Every_real_transaction_gives_its_published_hash_with_no_flag()
    {
        foreach (var entry in Entries("transactions/v3.json"))
        {
            var file = shell.Save("transaction.json", $"{entry["transaction"]}");
            Assert.Equal(
                $"{entry["transaction_hash"]}",
                await shell.SucceedsAsync("hash", "transaction", file, "--chain", $"{entry["chain_id"]}")
            );
        }
    }

    [Fact]
    public async Task Every_real_message_gives_its_published_hash()
    {
        foreach (var entry in Entries("typed-data/expected.json"))
        {
            var file = Prerequisites.SharedData($"typed-data/{entry["file"]}");
            Assert.Equal(
                $"{entry["message_hash"]}",
                await shell.SucceedsAsync("hash", "typed-data", file, "--account", $"{entry["account"]}")
            );
        }
    }

    [Theory]
    [InlineData(0, false, "", true)]
    [InlineData(0, false, "--bounds=3", false)]
    [InlineData(0, true, "", false)]
    [InlineData(5, false, "", false)]
    [InlineData(5, false, "--bounds=2", true)]
    public async Task Only_a_transaction_that_allows_no_l2_gas_is_taken_for_old(
        uint l2Gas,
        bool query,
        string flag,
        bool old
    )
    {
        var transaction = new InvokeTransaction(new(1), [2])
        {
            Bounds = new(new(7, 7), new(l2Gas, 0), default),
            IsQuery = query,
        };
        var file = shell.Save("reply.json", $$"""{"jsonrpc": "2.0", "id": 1, "result": {{transaction.ToJson()}} }""");
        var output = await shell.SucceedsAsync([
            "hash",
            "transaction",
            file,
            "--chain",
            "0x534e5f4d41494e",
            "--json",
            .. flag == "" ? [] : new[] { flag },
        ]);

        Assert.Equal(
            (transaction with { HasTwoBounds = old }).Hash(ChainIds.Mainnet),
            JsonSerializer.Deserialize<Felt>(output)
        );
    }

    [Fact]
    public async Task A_class_file_is_told_apart_by_its_content()
    {
        var stem = Path.Combine(Prerequisites.Repository, "contracts", "artifacts", "deployer");
        var (sierra, casm) = (File.ReadAllBytes(stem + ".sierra.json"), File.ReadAllBytes(stem + ".casm.json"));
        Assert.Equal(
            $"{SierraClass.Parse(sierra).Hash}",
            await shell.SucceedsAsync("hash", "class", shell.Save("a", sierra))
        );
        Assert.Equal(
            $"{CasmClass.Parse(casm).Hash}",
            await shell.SucceedsAsync("hash", "class", shell.Save("b", casm))
        );
    }

    [Fact]
    public async Task A_class_whose_abi_keys_were_sorted_gets_a_warning()
    {
        var file = shell.Save(
            "sorted.json",
            """
            {"abi": [{"members": [], "name": "A", "type": "struct"}], "contract_class_version": "0.1.0",
             "entry_points_by_type": {"CONSTRUCTOR": [], "EXTERNAL": [], "L1_HANDLER": []}, "sierra_program": []}
            """
        );
        var (exitCode, output, error) = await shell.RunAsync("hash", "class", file, "--json");

        Assert.Equal(
            (0, SierraClass.Parse(File.ReadAllBytes(file)).Hash),
            (exitCode, JsonSerializer.Deserialize<Felt>(output))
        );
        Assert.Contains("not in the compiler's order", error);
    }

    private static Dictionary<string, JsonElement>[] Entries(string path)
    {
        var entries = JsonSerializer.Deserialize<Dictionary<string, JsonElement>[]>(
            File.ReadAllBytes(Prerequisites.SharedData(path))
        )!;
        Assert.NotEmpty(entries);
        return entries;
    }
}
