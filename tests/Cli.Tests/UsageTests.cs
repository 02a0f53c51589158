namespace Guardian.Cli.Tests;

public sealed class UsageTests : IDisposable
{
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("", "Choose a command: ")]
    [InlineData("hash", "Choose a command: transaction, typed-data, class. See 'guardian hash --help'.")]
    [InlineData("hush", "Unknown command 'hush'")]
    [InlineData("hash class", "Required argument missing")]
    [InlineData("hash class a b", "'b'")]
    [InlineData("hash class --jsno", "Unknown option '--jsno'")]
    [InlineData("hash transaction a", "'--chain' is required")]
    [InlineData("hash transaction a --chain", "'--chain'")]
    [InlineData("hash transaction a --chain SN_MAINNET", "--chain: 'SN_MAINNET' is not SN_MAIN")]
    [InlineData("hash transaction a --chain SN_MAIN --bounds 4", "'4'")]
    [InlineData("hash typed-data a --account 1234 --json", "--account: '1234' is not an address")]
    [InlineData("hash class no\nsuch", "no such does not exist")]
    [InlineData("hash class .", "is a folder")]
    [InlineData("sandbox --port any", "--port: 'any' is not a whole number from 0 to 65535.")]
    [InlineData("decisions --last all", "--last: 'all' is not a whole number from 1 to 10000.")]
    [InlineData("tenant add my-wallet", "Name a node's settings with --config")]
    public async Task A_mistake_is_one_line_that_names_it(string line, string expected) =>
        Assert.Contains(expected, await shell.FailsAsync(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)));

    [Fact]
    public async Task Help_and_the_version_need_no_other_argument()
    {
        Assert.Contains("guardian hash transaction <FILE>", await shell.SucceedsAsync("hash", "transaction", "--help"));
        Assert.Matches(@"^\d+\.\d+\.\d+", await shell.SucceedsAsync("--version"));
    }
}
