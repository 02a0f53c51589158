using System.Text;

namespace Guardian.Cli.Tests;

/// <summary>Runs the command in this process, with a folder, variables and a keyboard of its own.</summary>
public sealed class Shell : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>The answers to prompts, or null for no terminal.</summary>
    public Queue<string>? Typed { get; set; }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    public string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    /// <summary>Asserts success with nothing on standard error, and returns standard output.</summary>
    public async Task<string> SucceedsAsync(params string[] args)
    {
        var (exitCode, output, error) = await RunAsync(args);
        Assert.Equal((0, ""), (exitCode, error));
        return output.TrimEnd();
    }

    /// <summary>Asserts failure with nothing on standard output, and returns the one line on standard error.</summary>
    public async Task<string> FailsAsync(params string[] args)
    {
        var (exitCode, output, error) = await RunAsync(args);
        Assert.NotEqual(0, exitCode);
        Assert.Empty(output);
        return Assert.Single(error.TrimEnd().Split('\n'));
    }

    public void Dispose() => folder.Delete(recursive: true);

    public async Task<(int ExitCode, string Output, string Error)> RunAsync(params string[] args)
    {
        using StringWriter output = new(),
            error = new();
        var terminal = new Terminal(output, error)
        {
            Variable = Variables.GetValueOrDefault,
            AskSecret = Typed is null ? null : _ => Typed.Dequeue(),
            Ask = Typed is null ? null : _ => Typed.Dequeue(),
        };
        return (await GuardianCommand.RunAsync(args, terminal), output.ToString(), error.ToString());
    }
}
