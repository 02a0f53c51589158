using Guardian.Cli.Tests;
using Guardian.Silo.Settings;

namespace Guardian.Cluster.Tests.Settings;

[Collection(WithServices.Name)]
public sealed class DatabaseAccessTests(Services services)
{
    [Fact]
    public async Task Database_that_cannot_be_trusted_or_entered_is_one_line_without_the_password()
    {
        await services.StartAsync();
        using var shell = new Shell { Variables = { ["GUARDIAN_POSTGRES_PASSWORD"] = services.Postgres.Password } };
        using var nothing = Loopback.Reserve();
        var right = new NodeConfig.PostgresSection(
            PostgresServer.Host,
            PostgresServer.User,
            services.Postgres.Port,
            await services.Postgres.CreateDatabaseAsync(),
            Authority: shell.Save("ours.crt", services.Authority.Pem)
        );
        string[] Decisions(NodeConfig.PostgresSection postgres) =>
            [
                "decisions",
                "--json",
                "--config",
                shell.Save("guardian.json", new NodeConfig("k", []) { Postgres = postgres }.ToJson()),
            ];

        Assert.Equal("[]", await shell.SucceedsAsync(Decisions(right)));
        var stranger = right with { Authority = shell.Save("theirs.crt", new Issuer().Pem) };
        Assert.Contains("certificate", await shell.FailsAsync(Decisions(stranger)));
        Assert.Contains("certificate", await shell.FailsAsync(Decisions(right with { Authority = null, Tls = true })));
        Assert.Contains("does not exist", await shell.FailsAsync(Decisions(right with { Database = "other" })));
        var closed = right with { Port = ((System.Net.IPEndPoint)nothing.LocalEndPoint!).Port };
        Assert.Contains("cannot be opened", await shell.FailsAsync(Decisions(closed)));

        shell.Variables["GUARDIAN_POSTGRES_PASSWORD"] = "hunter2";
        var refusal = await shell.FailsAsync(Decisions(right));
        Assert.Contains("password authentication failed", refusal);
        Assert.DoesNotContain("hunter2", refusal);
    }
}
