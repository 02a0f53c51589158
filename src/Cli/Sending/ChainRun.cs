using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Fees;
using Guardian.Protocol.Words;
using Guardian.Starknet;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli.Sending;

/// <summary>
/// One run of a command against a Starknet node. The chain's id is read once, and all that is signed is bound to it.
/// </summary>
internal sealed class ChainRun : IDisposable
{
    private ChainRun(Terminal terminal, ChainFlags flags, ParseResult parsed, RpcClient rpc, Felt chainId)
    {
        (Terminal, Flags, Parsed, Rpc, ChainId) = (terminal, flags, parsed, rpc, chainId);
        Dialog = new(terminal, parsed.GetValue(flags.Yes));
        Keys = new(terminal, flags, parsed);
        Replaces = parsed.Read(flags.Replace, StuckTransaction.Parse);
    }

    public Terminal Terminal { get; }

    public ChainFlags Flags { get; }

    public ParseResult Parsed { get; }

    public RpcClient Rpc { get; }

    public Felt ChainId { get; }

    public Dialog Dialog { get; }

    public Keyring Keys { get; }

    /// <summary>What --replace names, until this run has sent its first transaction.</summary>
    public StuckTransaction? Replaces { get; set; }

    public CancellationToken Cancellation { get; private init; }

    public string ChainName => Wording.Chain(ChainId);

    public static async Task<ChainRun> StartAsync(
        Terminal terminal,
        ChainFlags flags,
        ParseResult parsed,
        CancellationToken cancellation
    )
    {
        var text = parsed.GetValue(flags.Rpc)
            ?? terminal.NonBlankVariable(ChainFlags.RpcVariable)
            ?? throw new CommandException($"No node was given. Set {ChainFlags.RpcVariable}, or use --rpc.");

        // The text may hold an API key, so it is not repeated.
        if (!Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw new CommandException("The node's URL must start with http:// or https://.");

        // Only a declaration takes long, since the Starknet node compiles the class before it replies.
        var timeout = TimeSpan.FromSeconds(parsed.CommandResult.Command.Name == "declare" ? 180 : 30);
        var rpc = new RpcClient(url, new() { Timeout = timeout });
        var chainId = await rpc.GetChainIdAsync(cancellation);
        await rpc.RequireSupportedVersionAsync(cancellation);
        return parsed.GetValue(flags.Chain) is { } expected && expected != chainId
            ? throw new CommandException(
                $"The node at {rpc} is on {Wording.Chain(chainId)}, not {Wording.Chain(expected)}."
            )
            : new(terminal, flags, parsed, rpc, chainId) { Cancellation = cancellation };
    }

    /// <summary>The state of the account that the options or the environment name.</summary>
    public Task<AccountState> ReadAccountAsync() =>
        ReadAccountAsync(
            Parsed.Read(Flags.Account, AccountFile.Resolve)
                ?? AccountFile.FromEnvironment(Terminal, ChainFlags.AccountVariable)
                ?? throw new CommandException(
                    $"No account was given. Use --account, or set {ChainFlags.AccountVariable}."
                )
        );

    public async Task<AccountState> ReadAccountAsync(Address address, BlockId block = default)
    {
        if (await ClassAtAsync(address) is null)
            throw new CommandException($"No account is deployed at {address} on {ChainName}.");
        try
        {
            var state = await new AccountContract(Rpc, address).GetStateAsync(block, Cancellation);
            return state with { ChainId = ChainId };
        }
        catch (RpcErrorException error)
            when (error.Code is RpcErrorCode.EntryPointNotFound or RpcErrorCode.ContractError)
        {
            throw new CommandException($"The contract at {address} is not a Guardian account.");
        }
    }

    /// <summary>Null when nothing is deployed there.</summary>
    public Task<Felt?> ClassAtAsync(Address address) => Rpc.FindClassHashAtAsync(address, Cancellation);

    public Task<bool> IsDeclaredAsync(Felt classHash) => Rpc.IsDeclaredAsync(classHash, Cancellation);

    /// <summary>It only informs, so a Starknet node that gives none does not fail the command.</summary>
    public async Task<GasPrice> GasPriceAsync()
    {
        try
        {
            return await GasPrice.ReadAsync(Rpc, ChainId, Cancellation);
        }
        catch (Exception error) when (error is RpcException or FormatException)
        {
            return GasPrice.Typical;
        }
    }

    /// <summary>Ends the command with its result.</summary>
    public void Report<T>(T value, params IEnumerable<string> lines)
    {
        Dialog.Show();
        Terminal.Report(Parsed.GetValue(Flags.Json), value, lines);
    }

    public void Dispose() => Keys.Dispose();
}
