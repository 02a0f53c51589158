using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Cli.Tests;

namespace Guardian.Node.Tests.Releases;

public sealed class AccountClassTests
{
    private const string FileName = "account-class.json";

    [Theory, OnEveryVersion]
    public async Task Class_is_still_shipped_and_an_address_funded_for_it_deploys(string version)
    {
        var release = await Release.OpenAsync(version, own =>
        {
            var account = ReleasedAccount.OfThisVersion();
            return own.WriteAsync(FileName, new { sample = account.ToJson(), abi = AbiOf(account) });
        });
        var recorded = release.Read(FileName);
        var sample = ReleasedAccount.From(recorded["sample"]);
        Assert.Equal(sample.Calldata, sample.Account.ConstructorCalldata);
        Assert.True(JsonNode.DeepEquals(recorded["abi"], AbiOf(sample)));

        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await sample.DeployAsync(chain.Client);

        Assert.Equal(sample.ClassHash, await chain.Client.GetClassHashAtAsync(sample.Address));
        using var shell = new Shell();
        var status = await shell.RunAsync(
            "account",
            "status",
            "--account",
            $"{sample.Address}",
            "--rpc",
            $"{chain.Url}",
            "--json"
        );
        Assert.Equal(0, status.ExitCode);
        Assert.Contains($"{sample.Account.Owner}", status.Output);
    }

    private static JsonNode AbiOf(ReleasedAccount account) =>
        JsonNode.Parse(File.ReadAllText(account.FindClass()))!["abi"]! is var abi
        && abi.GetValueKind() == JsonValueKind.String
            ? JsonNode.Parse((string)abi!)!
            : abi;
}
