using System.Text;
using System.Text.Json;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Messages;
using Guardian.Starknet.Tests.Abi;

namespace Guardian.Starknet.Tests.Mutations;

/// <summary>
/// Whatever a file or a Starknet node holds, the outcome is a result or a FormatException, and it comes soon.
/// </summary>
public sealed class MutationTests
{
    private const int OwnRounds = 3000,
        PublicRounds = 100,
        MaxPublicBytes = 20_000;

    private const string OldAbi = """
        [{"type":"struct","name":"Uint256","size":2,"members":[{"name":"low","type":"felt"},
           {"name":"high","type":"felt"}]},
         {"type":"function","name":"pay","inputs":[{"name":"to_len","type":"felt"},{"name":"to","type":"Uint256*"}],
          "outputs":[{"name":"at","type":"(x: felt, y: felt)"}],"stateMutability":"view"},
         {"type":"event","name":"Paid","keys":[{"name":"by","type":"felt"}],"data":[{"name":"sum","type":"Uint256"}]}]
        """;

    private const string Arguments = """
        {"orders":["Nothing",{"One":{"label":"tea","price":"5"}},{"Pair":[1,true]}],"until":{"Some":9}}
        """;

    private const string OwnBlock = """
        {"block_number":7,"block_hash":"0x7","parent_hash":"0x6","timestamp":1700000000,"status":"ACCEPTED_ON_L2",
         "sequencer_address":"0x5","transactions":[{
           "transaction":{"type":"INVOKE","version":"0x3","sender_address":"0xa","nonce":"0x0","calldata":["0x1"]},
           "receipt":{"transaction_hash":"0xb","execution_status":"REVERTED","finality_status":"ACCEPTED_ON_L2",
             "revert_reason":"Execution failed. Failure reason: 0x6e6f ('no').","execution_resources":{"l2_gas":1},
             "actual_fee":{"amount":"0x1","unit":"FRI"},
             "events":[{"from_address":"0xc","keys":["0x1"],"data":["0x2"]}]}}]}
        """;

    private const string OwnMessage = """
        {"types":{
           "StarknetDomain":[{"name":"name","type":"shortstring"},{"name":"version","type":"shortstring"},
             {"name":"chainId","type":"shortstring"},{"name":"revision","type":"shortstring"}],
           "Note":[{"name":"text","type":"string"},{"name":"sum","type":"u256"},{"name":"lines","type":"Line*"},
             {"name":"mood","type":"enum","contains":"Mood"},{"name":"tree","type":"merkletree","contains":"Line"}],
           "Line":[{"name":"change","type":"i128"},{"name":"call","type":"selector"},{"name":"ok","type":"bool"}],
           "Mood":[{"name":"Calm","type":"()"},{"name":"Cross","type":"(u128,felt*)"}]},
         "primaryType":"Note","domain":{"name":"Notes","version":"1","chainId":"SN_MAIN","revision":"1"},
         "message":{"text":"hello","sum":{"low":"1","high":"0"},"lines":[{"change":-1,"call":"pay","ok":true}],
           "mood":{"Cross":[1,["0x2"]]},"tree":[{"change":1,"call":"a","ok":false},{"change":2,"call":"b","ok":true}]}}
        """;

    private static readonly string NewAbi = File.ReadAllText(StockEncodingTests.SamplePath);

    [Fact]
    public Task Abis() => SurviveAsync([NewAbi, OldAbi], OwnRounds, UseAbi);

    [Fact]
    public Task Public_abis() => SurviveAsync(Public("abis"), PublicRounds, UseAbi);

    [Fact]
    public Task Blocks() => SurviveAsync([OwnBlock], OwnRounds, (bytes, _) => Block.Parse(bytes));

    [Fact]
    public Task Public_blocks() => SurviveAsync(Public("blocks"), PublicRounds, (bytes, _) => Block.Parse(bytes));

    [Fact]
    public Task Typed_data() => SurviveAsync([OwnMessage], OwnRounds, Hash);

    [Fact]
    public Task Public_typed_data() => SurviveAsync(Public("typed-data"), PublicRounds, Hash);

    [Fact]
    public Task Arguments_of_a_call()
    {
        var order = ContractAbi.Parse(NewAbi).FindFunction("order")!;
        return SurviveAsync([Arguments], OwnRounds, (bytes, _) =>
            order.EncodeArguments(Json.JsonField.Parse(bytes).Element)
        );
    }

    private static void Hash(byte[] bytes, Random random) => TypedData.Parse(bytes).MessageHash(Address.Zero);

    // A damaged type shows only when it is used. Whatever decodes must encode to the same felts.
    private static void UseAbi(byte[] bytes, Random random)
    {
        var abi = ContractAbi.Parse(bytes);
        foreach (var function in abi.Functions.Append(abi.Constructor))
        {
            var felts = Felts();
            Accepts(() => function.DecodeResult(felts));
            Accepts(() => function.EncodeArguments(JsonElement.Parse(Arguments)));
            if (!Accepts(() => function.DecodeArguments(felts)))
                continue;
            var decoded = JsonSerializer.SerializeToElement(function.DecodeArguments(felts));
            Assert.True(Accepts(() => Assert.Equal(felts, function.EncodeArguments(decoded))));
        }

        foreach (var known in abi.Events)
            Accepts(() => abi.Decode(new(Address.Zero, [.. known.Selectors, .. Felts()], Felts())));

        Felt[] Felts() => random.GetItems<Felt>([0u, 0u, 0u, 1u, 1u, 2u, 99_999u, -Felt.One], random.Next(7));
    }

    private static bool Accepts(Action act)
    {
        try
        {
            act();
            return true;
        }
        catch (FormatException)
        {
            return false;
        }
    }

    private static string[] Public(string folder) =>
        [
            .. new DirectoryInfo(Prerequisites.SharedData(folder))
                .GetFiles("*.json")
                .Where(file => file.Length <= MaxPublicBytes)
                .Select(file => File.ReadAllText(file.FullName)),
        ];

    private static Task SurviveAsync(string[] samples, int rounds, Action<byte[], Random> use) =>
        Task.Run(() =>
            {
                var accepted = 0;
                for (var seed = 0; seed < rounds; seed++)
                {
                    foreach (var sample in samples)
                    {
                        var random = new Random(seed);
                        var bytes = Mutator.Mutate(sample, random);
                        var crash = Record.Exception(() => accepted += Accepts(() => use(bytes, random)) ? 1 : 0);
                        if (crash is not null)
                            Assert.Fail($"Seed {seed}: {crash}\n{Encoding.UTF8.GetString(bytes)}");
                    }
                }

                // Mutations that all pass, or all fail to parse, would test nothing.
                Assert.InRange(accepted, 1, rounds * samples.Length - 1);
            })
            .WaitAsync(TimeSpan.FromMinutes(2));
}
