using System.Diagnostics;

namespace Guardian.Bench;

/// <summary>Finds and runs what lies outside the benchmark: the checkout, public data and other programs.</summary>
internal static class Workspace
{
    public static string Repository { get; } = FindRepository();

    private static string Shared => Path.GetFullPath(Path.Combine(Repository, "..", "shared"));

    public static string SharedData(string folder) =>
        Path.Combine(Shared, "data", folder) is var path && Directory.Exists(path)
            ? path
            : throw new MissingPrerequisiteException($"the public chain data (../shared/data/{folder}) is absent.");

    /// <summary>The full path of a program on PATH or in ../shared/bin.</summary>
    public static string? FindProgram(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Append(Path.Combine(Shared, "bin"))
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);

    /// <summary>Runs a program to its end, and returns its standard output.</summary>
    public static async Task<string> RunAsync(string program, string[] arguments, CancellationToken cancellation)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        using var stop = cancellation.Register(() => process.Kill(entireProcessTree: true));
        var output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(cancellation),
            process.StandardError.ReadToEndAsync(cancellation)
        );
        await process.WaitForExitAsync(cancellation);
        return process.ExitCode == 0
            ? output[0]
            : throw new BenchException($"{Path.GetFileName(program)} failed: {output[1].Trim()}");
    }

    private static string FindRepository()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Guardian.sln")))
                return folder.FullName;
        }

        throw new BenchException("The benchmark runs from inside a checkout, and found no Guardian.sln.");
    }
}
