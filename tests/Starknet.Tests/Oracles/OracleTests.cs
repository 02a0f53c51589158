using System.Diagnostics;
using System.Text.Json;
using Guardian.Starknet.Keys;
using Guardian.Starknet.Messages;

namespace Guardian.Starknet.Tests.Oracles;

/// <summary>The expected values come from starknet.js and JavaScript, which share no code with us.</summary>
public sealed class OracleTests
{
    private static readonly Lazy<Task<JsonElement>> Oracle = new(RunAsync);

    [Fact]
    public async Task A_checksum_holds_until_one_letter_changes_case() =>
        Assert.All(await SamplesAsync("addresses"), sample =>
        {
            var address = sample.GetString()!;
            Assert.Null(AddressChecksum.Fault(address));
            Assert.Null(AddressChecksum.Fault("0x" + address[2..].TrimStart('0')));
            Assert.Null(AddressChecksum.Fault(address.ToLowerInvariant()));

            var at = address.AsSpan().IndexOfAnyInRange('a', 'f');
            var changed = address[..at] + char.ToUpperInvariant(address[at]) + address[(at + 1)..];
            Assert.Equal(changed.AsSpan().ContainsAnyInRange('a', 'f'), AddressChecksum.Fault(changed) is not null);
        });

    [Fact]
    public async Task Revision_0_hashes_alike() =>
        Assert.All(await SamplesAsync("messages"), sample =>
            Assert.Equal(
                Felt.Parse(sample.GetProperty("hash").GetString()),
                TypedData.Parse(sample.GetProperty("data").GetRawText()).MessageHash(Address.Parse("0xada"))
            )
        );

    [Fact]
    public async Task Text_normalises_alike() =>
        Assert.All(await SamplesAsync("texts"), pair =>
            Assert.Equal(pair[1].GetString(), Nfkc.Normalize(pair[0].GetString()))
        );

    private static async Task<JsonElement[]> SamplesAsync(string name)
    {
        JsonElement[] samples = [.. (await Oracle.Value).GetProperty(name).EnumerateArray()];
        Assert.NotEmpty(samples);
        return samples;
    }

    private static async Task<JsonElement> RunAsync()
    {
        Assert.SkipUnless(
            Directory.Exists(Path.Combine(Prerequisites.Repository, "node_modules", "starknet")),
            "starknet.js is absent: run npm ci."
        );
        var script = Path.Combine(Prerequisites.Repository, "tests", "Starknet.Tests", "Oracles", "oracle.mjs");
        using var node = Process.Start(
            new ProcessStartInfo(Prerequisites.Program("node"), [script]) { RedirectStandardOutput = true }
        )!;
        using var printed = await JsonDocument.ParseAsync(node.StandardOutput.BaseStream);
        return printed.RootElement.Clone();
    }
}
