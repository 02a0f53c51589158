using System.Diagnostics;
using Guardian.Sandbox;

namespace Guardian.Support;

/// <summary>A PostgreSQL server of our own, on loopback. It needs no xunit, so a benchmark can link it.</summary>
internal sealed class PostgresServer : IDisposable
{
    public const string Host = "127.0.0.1",
        User = "guardian";

    private static readonly string[] Needed = ["initdb", "pg_ctl", "createdb", "psql", "pg_dump", "pg_restore"];
    private static readonly Lazy<Task<PostgresServer>> Shared = new(StartSharedAsync);

    private readonly string folder = Directory.CreateTempSubdirectory("guardian-postgres-").FullName;

    private PostgresServer() { }

    /// <summary>The folder of PostgreSQL's programs, on PATH or where Debian keeps it. Null without one.</summary>
    public static string? Programs { get; } = FindPrograms();

    public int Port { get; } = Loopback.FreePort();

    public string Password { get; } = Guid.NewGuid().ToString();

    private string Data => Path.Combine(folder, "data");

    /// <summary>One server for the whole process, which stops with it.</summary>
    public static Task<PostgresServer> SharedAsync() => Shared.Value;

    /// <param name="tlsPem">A certificate and its key, with which it speaks TLS to those who ask.</param>
    public static async Task<PostgresServer> CreateAsync(string? tlsPem = null)
    {
        var server = new PostgresServer();
        try
        {
            await server.InitializeAsync(tlsPem);
            await server.StartAsync();
            return server;
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    /// <summary>Makes an empty database, and returns its name.</summary>
    public async Task<string> CreateDatabaseAsync(string? name = null)
    {
        await RunAsync("createdb", name ??= $"guardian_{Guid.NewGuid():N}");
        return name;
    }

    /// <summary>Runs a client, such as psql or pg_dump, against this server. Returns what it printed.</summary>
    public Task<string> RunAsync(string program, params string[] arguments) =>
        ExecuteAsync([Path.Combine(Programs!, program), .. arguments]);

    public Task StartAsync() => ControlAsync("start", "--log", Path.Combine(folder, "log"));

    /// <summary>Stops it with no checkpoint, so that its next start is a recovery from the log.</summary>
    public Task CrashAsync() => ControlAsync("stop", "--mode", "immediate");

    public void Dispose()
    {
        if (File.Exists(Path.Combine(Data, "postmaster.pid")))
            CrashAsync().GetAwaiter().GetResult();
        Directory.Delete(folder, recursive: true);
    }

    private static async Task<PostgresServer> StartSharedAsync()
    {
        var server = await CreateAsync();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => server.Dispose();
        return server;
    }

    private static string? FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        var versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian).OrderDescending().ToArray() : [];
        return (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Concat(versions.Select(version => Path.Combine(version, "bin")))
            .FirstOrDefault(candidate => Needed.All(program => File.Exists(Path.Combine(candidate, program))));
    }

    private async Task InitializeAsync(string? tlsPem)
    {
        var (passwordFile, pemFile) = (Path.Combine(folder, "password"), Path.Combine(folder, "tls.pem"));
        await File.WriteAllTextAsync(passwordFile, Password);
        await File.WriteAllTextAsync(pemFile, tlsPem);
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(pemFile, UnixFileMode.UserRead);
        if (Environment.IsPrivilegedProcess)
            await ExecuteAsync(["chown", "-R", "postgres", folder]);
        await AsOwnerAsync(
            "initdb",
            "--pgdata",
            Data,
            "--username",
            User,
            "--pwfile",
            passwordFile,
            "--auth",
            "scram-sha-256",
            "--encoding",
            "UTF8",
            "--no-locale",
            "--no-sync"
        );
        await File.AppendAllTextAsync(
            Path.Combine(Data, "postgresql.conf"),
            $"listen_addresses = '{Host}'\nport = {Port}\nunix_socket_directories = ''\nmax_connections = 200\n"
                + (tlsPem is null ? "" : $"ssl = on\nssl_cert_file = '{pemFile}'\nssl_key_file = '{pemFile}'\n")
        );
    }

    private Task<string> ControlAsync(params string[] arguments) =>
        AsOwnerAsync("pg_ctl", [.. arguments, "--pgdata", Data, "--wait", "--timeout", "180", "--silent"]);

    // The server refuses to run as root.
    private Task<string> AsOwnerAsync(string program, params string[] arguments)
    {
        string[] owner = Environment.IsPrivilegedProcess
            ? ["setpriv", "--reuid", "postgres", "--regid", "postgres", "--clear-groups"]
            : [];
        return ExecuteAsync([.. owner, Path.Combine(Programs!, program), .. arguments]);
    }

    private async Task<string> ExecuteAsync(string[] command)
    {
        using var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                WorkingDirectory = folder,
                Environment =
                {
                    ["PGHOST"] = Host,
                    ["PGPORT"] = $"{Port}",
                    ["PGUSER"] = User,
                    ["PGPASSWORD"] = Password,
                },
            }
        )!;
        var said = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync())
            .ConfigureAwait(false);
        await process.WaitForExitAsync().ConfigureAwait(false);
        return process.ExitCode == 0
            ? said[0]
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed: {string.Concat(said)}");
    }
}
