using System.Data.Common;

namespace Guardian.Silo.Storage;

/// <summary>Where a node's data is, and all that differs between the two kinds of database.</summary>
internal abstract record DatabaseSettings
{
    /// <summary>The name by which Orleans knows the kind.</summary>
    public abstract string Invariant { get; }

    /// <summary>The kind's folder among the embedded migrations.</summary>
    public abstract string Migrations { get; }

    public static implicit operator DatabaseSettings(string sqliteFile) => new SqliteSettings(sqliteFile);

    public abstract DbDataSource CreateSource();

    /// <summary>The name under which the provider takes the value of $1, $2 and so on.</summary>
    public abstract string ParameterName(int position);

    /// <summary>Opens the connection, and begins a transaction beside which no other migration runs.</summary>
    public abstract Task<DbTransaction> BeginMigrationAsync(DbConnection connection, CancellationToken cancellation);
}
