using System.Security.Cryptography;
using System.Text.Json;

namespace Guardian.Cli.Tests.Access;

public sealed class AccessCommandTests : IDisposable
{
    private readonly Shell shell = new();
    private readonly string config;

    public AccessCommandTests() =>
        config = shell.Save(
            "guardian.json",
            """{"keystore": "node.json", "relayer": {"account": "0x1", "keystore": "relayer.json"}}"""
        );

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("tenant")]
    [InlineData("operator")]
    public async Task Key_is_shown_once_and_then_known_by_its_id(string role)
    {
        var made = JsonElement.Parse(
            await shell.SucceedsAsync(role, "add", " My-Wallet ", "--json", "--config", config)
        );
        var (id, key) = (made.GetProperty("id").GetString()!, made.GetProperty("key").GetString()!);

        Assert.DoesNotContain(key[^43..], await shell.FailsAsync(role, "revoke", key, "--config", config));
        await shell.SucceedsAsync(role, "revoke", id, "--config", config);

        var list = await shell.SucceedsAsync(role, "list", "--config", config);
        Assert.Matches($"^{id}  my-wallet  made .*, revoked ", list);
        Assert.DoesNotContain(key[^43..], list + await shell.SucceedsAsync(role, "list", "--json", "--config", config));
    }

    [Fact]
    public async Task Each_host_has_its_own_webhook_secret_and_none_has_the_nodes()
    {
        Assert.Contains("GUARDIAN_WEBHOOK_SECRET is needed", await shell.FailsAsync("webhook-secret", "a.example"));
        var key = RandomNumberGenerator.GetBytes(32);
        shell.Variables["GUARDIAN_WEBHOOK_SECRET"] = $"whsec_{Convert.ToBase64String(key)}";

        Assert.Equal(
            $"whsec_{Convert.ToBase64String(HMACSHA256.HashData(key, "a.example"u8))}",
            await shell.SucceedsAsync("webhook-secret", " A.Example ")
        );
        Assert.Contains("a name alone", await shell.FailsAsync("webhook-secret", "https://a.example/hook"));
    }

    [Theory]
    [InlineData("my wallet", "5", "letters, digits")]
    [InlineData("-", "5", "letters, digits")]
    [InlineData("wallet", "0", "--rate: '0' is not a whole number from 1 to 100000.")]
    [InlineData("wallet", "fast", "--rate: 'fast' is not a whole number")]
    public async Task Bad_name_or_rate_is_named(string name, string rate, string expected) =>
        Assert.Contains(expected, await shell.FailsAsync("tenant", "add", name, "--rate", rate, "--config", config));
}
