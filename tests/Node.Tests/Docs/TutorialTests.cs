using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Reflection;
using System.Text.RegularExpressions;
using Guardian.Cli.Tests;

namespace Guardian.Node.Tests.Docs;

/// <summary>Runs each tutorial's shell blocks in one bash, and compares what each prints with what the page shows.</summary>
public sealed partial class TutorialTests
{
    private const string EndOfBlock = "-- end of block --\n";

    public static TheoryData<string> Readers =>
        [
            .. Directory
                .GetDirectories(Path.Combine(Prerequisites.Repository, "docs"))
                .Select(folder => Path.GetFileName(folder)),
        ];

    [Theory, MemberData(nameof(Readers))]
    public async Task Tutorial_prints_what_it_shows(string reader)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The tutorials are for a Unix shell.");
        var page = await File.ReadAllTextAsync(Path.Combine(Prerequisites.Repository, "docs", reader, "tutorial.md"));
        foreach (var tool in ((string[])["jq", "curl"]).Where(page.Contains))
            Prerequisites.Program(tool);
        if (page.Contains("port 30000 free"))
            RequireFreePort(30000);
        foreach (var port in (string[])["8640", "11111", "30001"])
            page = page.Replace(port, $"{Loopback.FreePort()}");
        var blocks = Block().Matches(page);
        Assert.NotEmpty(blocks);
        Assert.Equal(Regex.Count(page, "```sh"), blocks.Count);

        var script = string.Concat(blocks.Select(block => $"{block.Groups["commands"]}printf -- '{EndOfBlock}'\n"));
        var output = await RunAsync(script, inCheckout: page.Contains("top of the checkout"));

        var printed = output.Split(EndOfBlock);
        Assert.True(printed.Length == blocks.Count + 1, $"It stopped early:\n{output}");
        Assert.All(blocks.Zip(printed), each =>
            Assert.True(
                Regex.IsMatch(each.Second, PatternOf(each.First.Groups["shown"].Value), RegexOptions.NonBacktracking),
                $"{each.First.Value}\nprinted:\n{each.Second}"
            )
        );
    }

    /// <summary>An ellipsis matches any text within its line, and on a line of its own any number of lines.</summary>
    private static string PatternOf(string shown) =>
        @"\A"
        + string.Concat(
            shown
                .Split('\n')
                .SkipLast(1)
                .Select(line => line == "…" ? @"(.*\n)*" : Regex.Escape(line).Replace("…", ".*") + @"\n")
        )
        + @"\z";

    private static async Task<string> RunAsync(string script, bool inCheckout)
    {
        using var files = new Shell();
        var command = typeof(Cli.GuardianCommand).Assembly;
        var tool = files.Save("guardian", $"#!/bin/sh\nexec dotnet '{command.Location}' \"$@\"\n");
        var log = files.Save("output", "");

        // Whatever a failed tutorial leaves running is ended with its shell.
        var start = new ProcessStartInfo(
            Prerequisites.Program("bash"),
            ["-c", $"exec >'{log}' 2>&1; chmod +x '{tool}'; trap 'kill $(jobs -p) 2>/dev/null; wait' EXIT\n{script}"]
        )
        {
            WorkingDirectory = inCheckout
                ? Prerequisites.Repository
                : Directory.CreateDirectory(files.PathOf("work")).FullName,
            RedirectStandardInput = true,
        };
        foreach (var name in start.Environment.Keys.Where(name => Inherited().IsMatch(name)).ToList())
            start.Environment.Remove(name);
        start.Environment["PATH"] = $"{files.PathOf("")}:{start.Environment["PATH"]}";
        start.Environment["Configuration"] = command
            .GetCustomAttribute<AssemblyConfigurationAttribute>()!
            .Configuration;
        foreach (var (name, value) in ChildProcess.ShortLived)
            start.Environment[name] = value;

        using var bash = Process.Start(start)!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        await bash.WaitForExitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        bash.Kill(entireProcessTree: true);
        return await File.ReadAllTextAsync(log);
    }

    private static void RequireFreePort(int port)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, port);
            listener.Start();
        }
        catch (SocketException)
        {
            Assert.Skip($"Port {port} is taken, and a trial node needs it.");
        }
    }

    [GeneratedRegex(
        @"^```sh\n(?<commands>.*?)^```\n(```text\n(?<shown>.*?)^```\n)?",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Block();

    /// <summary>What would point a tutorial at the developer's own chain, a proxy, or this test run.</summary>
    [GeneratedRegex("^(STARKNET_|GUARDIAN_|TESTINGPLATFORM_)|_proxy$", RegexOptions.IgnoreCase)]
    private static partial Regex Inherited();
}
