using System.Data.Common;
using Npgsql;

namespace Guardian.Silo.Storage;

/// <summary>A PostgreSQL database, which any number of silos share.</summary>
internal sealed record PostgresSettings(string Host, int Port, string Name, string User, Secret Password)
    : DatabaseSettings
{
    // "guardian" in ASCII. Advisory locks belong to one database, so nodes that share a server do not meet.
    private const long MigrationLock = 0x677561726469616e;

    /// <summary>Whether to encrypt, and to check the server's certificate and name.</summary>
    public bool Tls { get; init; } = true;

    /// <summary>A PEM file with the issuer of the server's certificate. Without it, the system's are trusted.</summary>
    public string? Authority { get; init; }

    /// <summary>For one silo. Four silos, as during an upgrade, fit in the 100 that a server allows at first.</summary>
    public int MaxConnections { get; init; } = 20;

    public override string Invariant => "Npgsql";

    public override string Migrations => "postgres/";

    public override DbDataSource CreateSource()
    {
        var builder = new NpgsqlDataSourceBuilder { Name = "guardian" };
        var connection = builder.ConnectionStringBuilder;
        (connection.Host, connection.Port, connection.Database) = (Host, Port, Name);
        (connection.Username, connection.Password, connection.ApplicationName) = (User, Password.Reveal(), "guardian");
        (connection.SslMode, connection.RootCertificate) = (Tls ? SslMode.VerifyFull : SslMode.Disable, Authority);
        (connection.GssEncryptionMode, connection.MaxPoolSize) = (GssEncryptionMode.Disable, MaxConnections);

        // A server that has gone must fail a grain's call before its caller gives up.
        (connection.Timeout, connection.CommandTimeout) = (10, 15);

        // No statement changes its session, and keeping them prepared nearly doubles the writes a second.
        (connection.MaxAutoPrepare, connection.NoResetOnClose) = (64, true);
        return builder.Build();
    }

    public override string ParameterName(int position) => "";

    public override async Task<DbTransaction> BeginMigrationAsync(
        DbConnection connection,
        CancellationToken cancellation
    )
    {
        await connection.OpenAsync(cancellation);
        var transaction = await connection.BeginTransactionAsync(cancellation);
        await using var command = new NpgsqlCommand(
            $"select pg_advisory_xact_lock({MigrationLock})",
            (NpgsqlConnection)connection
        );
        command.CommandTimeout = Schema.TimeoutSeconds;
        await command.ExecuteNonQueryAsync(cancellation);
        return transaction;
    }

    public override string ToString() => $"The database {Name} at {Host}:{Port}";
}
