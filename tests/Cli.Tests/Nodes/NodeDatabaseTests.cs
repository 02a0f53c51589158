namespace Guardian.Cli.Tests.Nodes;

public sealed class NodeDatabaseTests : IAsyncLifetime
{
    private readonly Shell shell = new();
    private readonly string config;

    public NodeDatabaseTests() =>
        config = shell.Save(
            "guardian.json",
            """{"keystore": "node.json", "relayer": {"account": "0x1", "keystore": "relayer.json"}}"""
        );

    // The first key makes the database.
    public async ValueTask InitializeAsync() =>
        await shell.SucceedsAsync("operator", "add", "alice", "--json", "--config", config);

    public ValueTask DisposeAsync()
    {
        shell.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Node_with_no_decisions_says_so_and_lists_nothing()
    {
        var (exitCode, output, error) = await shell.RunAsync("decisions", "--config", config);

        Assert.Equal((0, "", "This node has not voted or refused yet."), (exitCode, output, error.TrimEnd()));
        Assert.Equal("[]", await shell.SucceedsAsync("decisions", "--json", "--config", config));
    }

    [Fact]
    public async Task Backup_names_the_folder_that_is_missing() =>
        Assert.Contains(
            $"The folder {shell.PathOf("backups")} does not exist.",
            await shell.FailsAsync("backup", Path.Combine(shell.PathOf("backups"), "copy.db"), "--config", config)
        );
}
