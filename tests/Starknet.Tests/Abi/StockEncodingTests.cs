using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Abi;

namespace Guardian.Starknet.Tests.Abi;

/// <summary>The values and their felts come from starknet.js, which shares no code with us.</summary>
public sealed class StockEncodingTests
{
    private static readonly string Folder = Path.Combine(Prerequisites.Repository, "tests", "Starknet.Tests", "Abi");

    public static string SamplePath { get; } = Path.Combine(Folder, "sample-abi.json");

    private static string[] SharedAbis => Directory.GetFiles(Prerequisites.SharedData("abis"), "*.json");

    [Fact]
    public void Every_public_abi_loads()
    {
        Assert.NotEmpty(SharedAbis);
        Assert.All(SharedAbis, path => Assert.NotEmpty(ContractAbi.Parse(File.ReadAllBytes(path)).Functions));
    }

    [Fact]
    public Task Values_of_public_abis_encode_as_starknet_js_encodes_them_and_decode_back() => CompareAsync(SharedAbis);

    [Fact]
    public Task So_do_those_of_the_types_that_they_lack() => CompareAsync([SamplePath]);

    private static async Task CompareAsync(string[] paths)
    {
        foreach (var (path, samples) in paths.Zip((await SamplesAsync(paths)).Items()))
        {
            var abi = ContractAbi.Parse(await File.ReadAllBytesAsync(path));
            Assert.All(samples.Items(), sample => Compare(abi, sample));
        }
    }

    private static void Compare(ContractAbi abi, JsonElement sample)
    {
        var (name, json, felts) = (sample.Text("name"), sample.GetProperty("json"), sample.Numbers("felts"));
        var function = name == "constructor" ? abi.Constructor : abi.FindFunction(name);
        JsonNode decoded;
        if (sample.Text("kind") == "arguments")
        {
            Assert.Equal(felts, function!.EncodeArguments(json));
            decoded = function.DecodeArguments(felts);
        }
        else if (sample.Text("kind") == "result")
        {
            Assert.Equal(felts, function!.EncodeResult(json));
            decoded = function.DecodeResult(felts);
        }
        else
        {
            var fields = json.EnumerateObject().Select(field => field.Name).ToHashSet();

            // An event is named by its variant, which is most often its struct's name too.
            var known = abi
                .Events.Where(candidate => fields.SetEquals(candidate.Members.Select(m => m.Name)))
                .MaxBy(candidate => candidate.Name.Split('.')[^1] == name.Split("::")[^1])!;
            var (keys, data) = known.Encode(json);
            Assert.Equal([.. known.Selectors, .. sample.Numbers("keys")], keys);
            Assert.Equal(felts, data);
            decoded = abi.Decode(new(Address.Zero, keys, data))!.Fields;
        }

        Assert.True(JsonElement.DeepEquals(json, JsonSerializer.SerializeToElement(decoded)), decoded.ToJsonString());
    }

    private static async Task<JsonElement> SamplesAsync(string[] paths)
    {
        var node = Prerequisites.Program("node");
        var library = Path.Combine(Prerequisites.Repository, "node_modules", "starknet");
        Assert.SkipUnless(Directory.Exists(library), "starknet.js is absent. Run: npm ci");
        string[] arguments = [Path.Combine(Folder, "seeded-values.mjs"), .. paths];
        using var process = Process.Start(
            new ProcessStartInfo(node, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        await using var stop = patience.Token.Register(process.Kill);
        var output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, output[1]);
        return JsonElement.Parse(output[0].TrimEnd().Split('\n')[^1]);
    }
}
