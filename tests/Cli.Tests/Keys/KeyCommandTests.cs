using System.Text;
using System.Text.Json;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Keys;

public sealed class KeyCommandTests : IDisposable
{
    private const string Variable = "STARKNET_KEYSTORE_PASSWORD";

    private readonly Shell shell = new();

    private string Keystore => shell.PathOf("key.json");

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task A_new_key_opens_with_the_same_password_from_any_source()
    {
        shell.Typed = new(["cörrect horse", "cörrect horse"]);
        var key = await shell.SucceedsAsync("key", "new", Keystore);
        Assert.True(PublicKey.Parse(key).IsOnCurve);

        shell.Variables[Variable] = "cörrect horse";
        var json = JsonElement.Parse(await shell.SucceedsAsync("key", "show", Keystore, "--json"));
        Assert.Equal(key, json.GetProperty("public_key").GetString());

        shell.Variables[Variable] = "wrong";
        Assert.Contains("password is wrong", await shell.FailsAsync("key", "show", Keystore));

        var fromPowerShell = shell.Save("password", Encoding.Unicode.GetBytes("\uFEFFcörrect horse \r\n"));
        Assert.Equal(key, await shell.SucceedsAsync("key", "show", Keystore, "--password-file", fromPowerShell));
    }

    [Fact]
    public async Task An_imported_key_is_the_same_key_and_a_bad_one_is_not_repeated()
    {
        shell.Variables[Variable] = "secret";
        Assert.DoesNotContain(
            "f00d",
            await shell.FailsAsync("key", "import", Keystore, "--from", shell.Save("typo", "0xf00dcafg"))
        );

        using var key = PrivateKey.Parse("0xf00dcafe");
        await shell.SucceedsAsync("key", "import", Keystore, "--from", shell.Save("bare", "0xf00dcafe\r\n"));
        Assert.Equal(key.PublicKey.ToString(), await shell.SucceedsAsync("key", "show", Keystore));
    }

    [Fact]
    public async Task An_existing_file_is_never_overwritten()
    {
        shell.Variables[Variable] = "secret";
        Assert.Contains("exists already", await shell.FailsAsync("key", "new", shell.Save("key.json", "precious")));
        Assert.Equal("precious", File.ReadAllText(Keystore));
    }

    [Fact]
    public async Task Without_a_sound_password_no_file_is_made()
    {
        Assert.Contains("No password was given", await shell.FailsAsync("key", "new", Keystore));
        Assert.Contains(
            "more than one line",
            await shell.FailsAsync("key", "new", Keystore, "--password-file", shell.Save("two", "a\nb"))
        );

        shell.Typed = new(["one", "another"]);
        Assert.Contains("passwords differ", await shell.FailsAsync("key", "new", Keystore));

        shell.Variables[Variable] = "";
        Assert.Contains("password is empty", await shell.FailsAsync("key", "new", Keystore));
        Assert.False(File.Exists(Keystore));
    }

    [Theory]
    [InlineData("--password hunter2 key.json")]
    [InlineData("key.json --password hunter2")]
    [InlineData("key.json --password=hunter2")]
    public async Task A_password_as_an_argument_is_refused_and_not_repeated(string arguments) =>
        Assert.Equal(
            "guardian: Unknown option '--password'. See 'guardian key show --help'.",
            await shell.FailsAsync(["key", "show", .. arguments.Split(' ')])
        );

    [Fact]
    public async Task A_bare_private_key_is_refused_and_not_repeated() =>
        Assert.EndsWith(
            "It is not a keystore, which is a JSON object.",
            await shell.FailsAsync("key", "show", shell.Save("bare", "f00dcafe"))
        );
}
