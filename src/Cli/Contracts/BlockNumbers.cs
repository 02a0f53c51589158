using System.CommandLine;
using System.Globalization;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Words;

namespace Guardian.Cli.Contracts;

/// <summary>Blocks that the user named by number.</summary>
internal static class BlockNumbers
{
    public static ulong Parse(string text) =>
        ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new FormatException($"{Wording.Quote(text)} is not a block's number.");

    /// <summary>A range that the Starknet node has, which by default ends at its latest block.</summary>
    /// <param name="span">How many blocks it covers without a start.</param>
    public static async Task<(ulong First, ulong Last)> RangeAsync(
        ChainRun run,
        Option<string> from,
        Option<string> to,
        ulong span
    )
    {
        var latest = await run.Rpc.GetBlockNumberAsync(run.Cancellation);
        var last = run.Parsed.Read(to, Parse) ?? latest;
        var first = run.Parsed.Read(from, Parse) ?? last - Math.Min(last, span - 1);
        if (Math.Max(first, last) > latest)
            throw new CommandException($"Block {Math.Max(first, last)} is past the node's latest, {latest}.");
        return first <= last ? (first, last) : throw new CommandException($"--from {first} is after --to {last}.");
    }
}
