namespace Guardian.Cluster.Tests.Fixtures;

/// <summary>One PostgreSQL, which also speaks TLS, and one RabbitMQ, started when first asked for.</summary>
public sealed class Services : IAsyncDisposable
{
    private Task? starting;

    internal Issuer Authority { get; } = new();

    internal PostgresServer Postgres { get; private set; } = null!;

    internal RabbitMq Rabbit { get; private set; } = null!;

    internal Task StartAsync()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Silos take addresses all over 127.0.0.0/8, which needs Linux.");
        Assert.SkipWhen(PostgresServer.Programs is null, "PostgreSQL (Debian's postgresql) is not installed.");
        RabbitMq.Require();
        return starting ??= Task.WhenAll((Rabbit = new("guardian")).StartAsync(), StartPostgresAsync());
    }

    public async ValueTask DisposeAsync()
    {
        Postgres?.Dispose();
        if (Rabbit is not null)
            await Rabbit.DisposeAsync();
    }

    private async Task StartPostgresAsync()
    {
        using var certificate = Authority.Issue([Issuer.Server]);
        Postgres = await PostgresServer.CreateAsync(
            $"{certificate.ExportCertificatePem()}\n{Issuer.KeyPem(certificate)}\n"
        );
    }
}

/// <summary>These tests take turns: some restart the services, and each starts silos enough for two cores.</summary>
[CollectionDefinition(Name)]
public sealed class WithServices : ICollectionFixture<Services>
{
    public const string Name = "with services";
}
