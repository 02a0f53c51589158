using System.Reflection;
using System.Text.Json;

namespace Guardian.Cluster.Tests.Manifests;

/// <summary>What the Dockerfile publishes and starts, with no container. It reuses the tests' own build.</summary>
public sealed class Image : IDisposable
{
    private readonly string[] lines = File.ReadAllLines(Path.Combine(Prerequisites.Repository, "Dockerfile"));
    private readonly DirectoryInfo app = Directory.CreateTempSubdirectory("guardian-app-");
    private Task? publishing;

    internal string User => Instruction("USER");

    internal (string Name, string Value) Variable =>
        (Instruction("ENV").Split('=')[0], Instruction("ENV").Split('=')[1]);

    /// <summary>Returns the entry point, after the word dotnet.</summary>
    internal async Task<string[]> PublishAsync()
    {
        var configuration = typeof(Image).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        string[] publish = [.. Here(Instruction("RUN").Replace("Release", configuration).Split(' ')), "--no-build"];
        await (publishing ??= Tool.RunAsync(Pod.Dotnet, [.. publish, "--disable-build-servers"]));
        return Here(JsonSerializer.Deserialize<string[]>(Instruction("ENTRYPOINT"))!);
    }

    public void Dispose() => app.Delete(recursive: true);

    private string[] Here(string[] command)
    {
        Assert.Equal("dotnet", command[0]);
        return [.. command[1..].Select(word => word.Replace("/app", app.FullName))];
    }

    private string Instruction(string name) =>
        lines.Single(line => line.StartsWith($"{name} ", StringComparison.Ordinal))[(name.Length + 1)..];
}
