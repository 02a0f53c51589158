using System.CommandLine;
using Guardian.Cli.Contracts;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Backtests;
using Guardian.Protocol.Fees;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Policies;

/// <summary><c>guardian policy new</c>: prints a commented policy file that lists its calls.</summary>
internal sealed class NewPolicyCommand(Terminal terminal)
{
    /// <summary>About two weeks of mainnet.</summary>
    private const int DefaultBlocks = 500_000;

    private readonly ChainFlags flags = new(terminal);
    private readonly Option<string[]> caps = Flags.Repeatable(
        "--cap",
        "TOKEN=CAP",
        "What may leave of a token in a day: \"STRK=10%\", or \"USDC=500 USDC\"."
    );
    private readonly Option<string[]> presets = Flags.Repeatable(
        "--calls",
        "PRESET",
        $"A protocol that you use: {string.Join(", ", Preset.All.Select(preset => preset.Name))}. A pool or a vault is PRESET:ADDRESS."
    );
    private readonly Option<string[]> answerKeys = Flags.Repeatable(
        "--answer-key",
        "KEY",
        "The public key with which you say \"it was me\"."
    );
    private readonly Option<string> account = Flags.Text(
        "--account",
        "ADDRESS",
        "Suggest caps and calls from this account's history. It can be of any class."
    );
    private readonly Option<string> from = Flags.Text(
        "--from",
        "N",
        $"The first block of that history. By default it is {DefaultBlocks} blocks."
    );
    private readonly Option<string> to = Flags.Text("--to", "N", "Its last block. By default the latest.");

    public Command Create()
    {
        flags.Chain.Description =
            "Whose tokens and protocols are meant; by default SN_MAIN, or with --account the Starknet node's.";
        var command = new Command("new", "Print a safe policy file. With no options, on a terminal, it asks.")
        {
            caps,
            presets,
            answerKeys,
            account,
            from,
            to,
            flags.Rpc,
            flags.Chain,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static (string Token, string Cap) ReadCap(Felt chainId, string text)
    {
        (string Token, string Cap) cap = text.Split('=', 2, StringSplitOptions.TrimEntries) is [var token, var limit]
            ? (token, limit)
            : throw new FormatException($"{Wording.Quote(text)} is not TOKEN=CAP, such as STRK=10%.");
        new PolicyDraft(chainId, [cap], []).ToPolicy();
        return cap;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var draft = parsed.Read(account, Identifiers.Address) is { } address
            ? await SuggestAsync(parsed, address, cancellation)
            : new(parsed.GetValue(flags.Chain) ?? ChainIds.Mainnet, [], []);
        var chainId = draft.ChainId;
        var given = (parsed.GetValue(caps) ?? [])
            .Select(text => Flags.Read(caps.Name, text, written => ReadCap(chainId, written)))
            .ToList();
        draft = draft with
        {
            Caps = [.. draft.Caps.ExceptBy(given.Select(AddressOf), AddressOf), .. given],
            Presets =
            [
                .. draft.Presets.Union((parsed.GetValue(presets) ?? []).Select(name => name.Trim().ToLowerInvariant())),
            ],
            AnswerKeys =
            [
                .. (parsed.GetValue(answerKeys) ?? []).Select(text =>
                    Flags.Read(answerKeys.Name, text, Identifiers.Key)
                ),
            ],
        };
        if (draft.Caps.Count == 0)
            draft = Interview(draft);

        draft = draft.WithoutCapsOnShares();
        terminal.Output.Write(draft.ToText());
        terminal.Error.WriteLine(new FeeOutlook(draft.ToPolicy(), GasPrice.Typical).Describe());
        foreach (var warning in PolicyWords.Warnings(chainId, draft.ToPolicy()))
            terminal.Error.WriteLine($"Warning: {warning}");

        Address AddressOf((string Token, string Cap) cap) => TokenInput.Parse(chainId, cap.Token).Address;
    }

    private async Task<PolicyDraft> SuggestAsync(ParseResult parsed, Address address, CancellationToken cancellation)
    {
        using var run = await ChainRun.StartAsync(terminal, flags, parsed, cancellation);
        var (first, last) = await BlockNumbers.RangeAsync(run, from, to, DefaultBlocks);
        var numbers = await BlockSearch.FindAsync(run.Rpc, address, first, last, cancellation);
        var blocks = await History.FetchAsync(
            run.Rpc,
            address,
            numbers,
            [],
            count => run.Dialog.Show($"Read {count} of {numbers.Count} blocks."),
            cancellation
        );
        try
        {
            return await new PolicySuggestion(run.Rpc, run.ChainId, address, cancellation).DraftAsync(blocks);
        }
        catch (MissingBalanceException error)
        {
            throw new CommandException($"{error.Message} Use an archive node, or a later --from.");
        }
    }

    private PolicyDraft Interview(PolicyDraft draft)
    {
        if (terminal.Ask is null)
            throw new CommandException(
                "Give at least one --cap, such as --cap \"STRK=10%\", or an --account to suggest them from."
            );

        terminal.Error.WriteLine(
            "How much of each token may leave in a day? A thief with your key gets that much at most."
        );
        foreach (var token in Token.KnownOn(draft.ChainId))
        {
            draft = Ask($"{token.Symbol}, as a share or as \"50 {token.Symbol}\", or none [10%]: ", reply =>
                reply.Equals("none", StringComparison.OrdinalIgnoreCase)
                    ? draft
                    : draft with
                    {
                        Caps = [.. draft.Caps, (token.Symbol, reply == "" ? "10%" : reply)],
                    }
            );
        }

        foreach (var preset in Preset.All)
            terminal.Error.WriteLine($"  {preset.Name}: {preset.About}");
        draft = Ask("Which of these do you use? Write a pool or a vault as NAME:ADDRESS [none]: ", reply =>
            draft with
            {
                Presets =
                [
                    .. draft.Presets.Union(
                        reply
                            .ToLowerInvariant()
                            .Split([' ', ','], StringSplitOptions.RemoveEmptyEntries)
                            .Except(["none"])
                    ),
                ],
            }
        );
        return draft.AnswerKeys.Count > 0
            ? draft
            : Ask("The public key with which you will say \"it was me\" [add it later]: ", reply =>
                reply == "" ? draft : draft with { AnswerKeys = [Identifiers.Key(reply)] }
            );
    }

    /// <summary>Asks until the reply gives a valid policy.</summary>
    private PolicyDraft Ask(string question, Func<string, PolicyDraft> apply)
    {
        while (true)
        {
            try
            {
                var draft = apply(
                    terminal.Ask!(question)?.Trim()
                        ?? throw new CommandException("The input ended. Nothing was written.")
                );
                draft.ToPolicy();
                return draft;
            }
            catch (FormatException error)
            {
                terminal.Error.WriteLine(Terminal.Sanitize(error.Message));
            }
        }
    }
}
