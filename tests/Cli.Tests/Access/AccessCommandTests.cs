using System.Text.Json;

namespace Guardian.Cli.Tests.Access;

public sealed class AccessCommandTests : IDisposable
{
    private readonly Shell shell = new();
    private readonly string config;

    public AccessCommandTests() => config = shell.Save(
        "guardian.json", """{"keystore": "node.json", "relayer": {"account": "0x1", "keystore": "relayer.json"}}""");

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("tenant")]
    [InlineData("operator")]
    public async Task Key_is_shown_once_and_then_known_by_its_id(string role)
    {
        var made =
            JsonElement.Parse(await shell.SucceedsAsync(role, "add", " My-Wallet ", "--json", "--config", config));
        var (id, key) = (made.GetProperty("id").GetString()!, made.GetProperty("key").GetString()!);

        Assert.DoesNotContain(key[^43..], await shell.FailsAsync(role, "revoke", key, "--config", config));
        await shell.SucceedsAsync(role, "revoke", id, "--config", config);

        var list = await shell.SucceedsAsync(role, "list", "--config", config);
        Assert.Matches($"^{id}  my-wallet  made .*, revoked ", list);
        Assert.DoesNotContain(key[^43..], list + await shell.SucceedsAsync(role, "list", "--json", "--config", config));
    }

    [Theory]
    [InlineData("my wallet", "5", "letters, digits")]
    [InlineData("-", "5", "letters, digits")]
    [InlineData("wallet", "0", "--rate: '0' is not a whole number from 1 to 100000.")]
    [InlineData("wallet", "fast", "--rate: 'fast' is not a whole number")]
    public async Task Bad_name_or_rate_is_named(string name, string rate, string expected) =>
        Assert.Contains(expected, await shell.FailsAsync("tenant", "add", name, "--rate", rate, "--config", config));
}
