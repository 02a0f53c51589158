using System.Net;
using Guardian.Protocol.Input;
using Guardian.Silo.Storage;

namespace Guardian.Silo.Settings;

/// <summary>Checks the settings that name a node's database.</summary>
internal static class DatabaseReader
{
    public static DatabaseSettings ReadExisting(string path, NodeConfig config, NodeSecrets secrets)
    {
        var settings = Read(path, config, secrets);
        return settings is SqliteSettings { Path: var file } && !File.Exists(file)
            ? throw new InputException($"{file} does not exist, so this node has not run yet.")
            : settings;
    }

    public static DatabaseSettings Read(string path, NodeConfig config, NodeSecrets secrets)
    {
        if (config.Postgres is not { } postgres)
            return new SqliteSettings(NodeConfig.Beside(path, config.Database ?? "guardian.db"));
        if (config.Database is not null)
            throw new InputException($"{path}: database names a SQLite file, so it cannot go with postgres.");
        if (Uri.CheckHostName(postgres.Host) == UriHostNameType.Unknown)
            throw Wrong("host", "a host name or an IP address");
        if (postgres.Port is < 1 or > IPEndPoint.MaxPort)
            throw Wrong("port", "from 1 to 65535");
        if (postgres.Database.Length == 0 || postgres.User.Length == 0)
            throw Wrong(postgres.User.Length == 0 ? "user" : "database", "a name");
        if (postgres.MaxConnections is < 2 or > 1000)
            throw Wrong("max_connections", "from 2 to 1000");

        var authority = postgres.Authority is null ? null : NodeConfig.Beside(path, postgres.Authority);
        if (authority is not null && (!File.Exists(authority) || postgres.Tls == false))
            throw Wrong("authority", "a PEM file that exists, and postgres.tls must not be false");
        var local =
            postgres.Host == "localhost"
            || (IPAddress.TryParse(postgres.Host, out var address) && IPAddress.IsLoopback(address));
        var password = secrets.Needed("GUARDIAN_POSTGRES_PASSWORD", "postgres is set");
        return new PostgresSettings(postgres.Host, postgres.Port, postgres.Database, postgres.User, new(password))
        {
            Tls = postgres.Tls ?? (authority is not null || !local),
            Authority = authority,
            MaxConnections = postgres.MaxConnections,
        };

        InputException Wrong(string setting, string expected) => new($"{path}: postgres.{setting} must be {expected}.");
    }
}
