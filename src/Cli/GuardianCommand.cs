using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Guardian.Protocol.Input;
using Guardian.Protocol.Network;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli;

/// <summary>The <c>guardian</c> command.</summary>
internal static class GuardianCommand
{
    private const int Failed = 1,
        BadUsage = 2,
        Interrupted = 130;

    /// <summary>Runs a command line and returns its exit code. A failure is one line on standard error.</summary>
    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancellation = default)
    {
        // Not a RootCommand, which would take the assembly's name.
        var root = new Command("guardian", "A circuit breaker for Starknet wallets.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        foreach (var command in Subcommands.Create(terminal))
            root.Add(command);

        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (UsageError(parsed) is { } mistake)
            return Fail(terminal, $"{mistake} See '{FullName(parsed.CommandResult)} --help'.", BadUsage);

        var configuration = new InvocationConfiguration
        {
            Output = terminal.Output,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
        };

        // A node drains and hands over its grains at SIGTERM, which takes longer than the 2 s that commands get.
        if (parsed.CommandResult.Command.Name == "serve")
            configuration.ProcessTerminationTimeout = TimeSpan.FromMinutes(2);
        try
        {
            return await parsed.InvokeAsync(configuration, cancellation);
        }
        catch (OperationCanceledException)
        {
            return Fail(terminal, "Interrupted.", Interrupted);
        }
        catch (Exception error) when (IsExpected(error))
        {
            return Fail(terminal, error.Message, Failed);
        }
    }

    // These are worded for people. Anything else is a bug, and keeps its stack trace.
    public static bool IsExpected(Exception error) =>
        error
            is CommandException
                or InputException
                or GuardianException
                or FormatException
                or IOException
                or UnauthorizedAccessException
                or TimeoutException
                or RpcException
                or TransactionRevertedException
                or TransactionReplacedException
                or FeeLimitException;

    private static string? UsageError(ParseResult parsed)
    {
        if (parsed.Action is HelpAction)
            return null;

        // The parser would take a mistyped option for a file's name, and then quote its value, perhaps a secret.
        var unknown = parsed
            .Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token =>
                token.Type == TokenType.Argument && token.Value is ['-', not (>= '0' and <= '9'), ..]
            );
        if (unknown is not null)
            return $"Unknown option '{unknown.Value.Split('=', ':')[0]}'.";

        var subcommands = parsed.CommandResult.Command.Subcommands;
        if (parsed.Action is not ParseErrorAction)
            return null;
        if (subcommands.Count == 0 || parsed.CommandResult.Command.Action is not null)
            return parsed.Errors[0].Message;

        var choices = $"Choose a command: {string.Join(", ", subcommands.Select(command => command.Name))}.";
        return parsed.UnmatchedTokens is [var word, ..] ? $"Unknown command '{word}'. {choices}" : choices;
    }

    private static string FullName(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{FullName(parent)} {result.Command.Name}" : result.Command.Name;

    private static int Fail(Terminal terminal, string cause, int exitCode)
    {
        terminal.Error.WriteLine($"guardian: {Terminal.Sanitize(cause)}");
        return exitCode;
    }
}
