using System.CommandLine;
using System.Text.Json.Nodes;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;
using Guardian.Starknet;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli.Contracts;

/// <summary><c>guardian events</c>: what a contract emitted, by its ABI.</summary>
internal sealed class EventsCommand
{
    private const int DefaultLimit = 1000,
        MaxLimit = 100_000,
        DefaultBlocks = 1000;

    private readonly AbiFlags abiFlags = new();
    private readonly Option<string> name = Flags.Text("--name", "EVENT", "Only events of this name.");
    private readonly Option<string> to = Flags.Text("--to", "N", "The last block. By default the latest.");

    private readonly Option<string> from = Flags.Text(
        "--from",
        "N",
        $"The first block. By default the range is {DefaultBlocks} blocks."
    );

    private readonly Option<string> limit = Flags.Text(
        "--limit",
        "N",
        $"Stop after this many events: {DefaultLimit} by default, {MaxLimit} at most."
    );

    public static Command Create(Terminal terminal)
    {
        var events = new EventsCommand();
        return new ChainFlags(terminal).Define(
            "events",
            "List a contract's events, oldest first.",
            [events.abiFlags.Contract, events.name, events.from, events.to, events.limit, events.abiFlags.Abi],
            events.ListAsync
        );
    }

    private async Task ListAsync(ChainRun run)
    {
        var most = run.Parsed.Read(limit, text => Quantities.Whole(text, 1, MaxLimit)) ?? DefaultLimit;
        var contract = abiFlags.ReadAddress(run);
        var (first, last) = await BlockNumbers.RangeAsync(run, from, to, DefaultBlocks);
        var abi = await abiFlags.ReadAbiAsync(run, contract, BlockId.Number(last));
        var wanted = Wanted(run, abi);
        var filter = new EventFilter(BlockId.Number(first), BlockId.Number(last))
        {
            Address = contract,
            Keys = wanted is null
                ? []
                :
                [
                    [.. wanted.Select(known => known.Selectors[0]).Distinct()],
                ],
        };

        var (rows, complete) = (new List<Row>(), true);
        await foreach (var emitted in run.Rpc.GetAllEventsAsync(filter, run.Cancellation))
        {
            var keys = emitted.Event.Keys;
            if (
                emitted.Event.From != contract
                || wanted?.Exists(known => keys.Take(known.Selectors.Count).SequenceEqual(known.Selectors)) == false
            )
            {
                continue;
            }

            if (rows.Count == most)
            {
                run.Dialog.Warn($"More events follow, from block {emitted.BlockNumber}. Raise --limit or --from.");
                complete = false;
                break;
            }

            rows.Add(Row.Of(abi, emitted));
        }

        run.Report(
            new
            {
                From = first,
                To = last,
                Complete = complete,
                Events = rows,
            },
            rows.Count == 0 ? [$"No events in blocks {first} to {last}."] : rows.SelectMany(row => row.Lines())
        );
    }

    private List<AbiEvent>? Wanted(ChainRun run, ContractAbi abi)
    {
        if (run.Parsed.GetValue(name)?.Trim() is not { } text)
            return null;
        List<AbiEvent> named = [.. abi.Events.Where(known => known.Name == text || known.Name.Split('.')[^1] == text)];
        return named.Count > 0
            ? named
            : throw new CommandException(
                $"The ABI has no event {Wording.Quote(text)}. "
                    + ValueWords.Choices(text, abi.Events.Select(e => e.Name))
            );
    }

    /// <summary>An event that the ABI does not explain, as after an upgrade, is still listed with its felts.</summary>
    private sealed record Row(ulong? Block, Felt Transaction, IReadOnlyList<Felt> Keys, IReadOnlyList<Felt> Data)
    {
        public string? Name { get; private init; }

        public JsonObject? Fields { get; private init; }

        public string? Problem { get; private init; }

        public static Row Of(ContractAbi abi, EmittedEvent emitted)
        {
            var row = new Row(emitted.BlockNumber, emitted.TransactionHash, emitted.Event.Keys, emitted.Event.Data);
            try
            {
                return abi.Decode(emitted.Event) is { } decoded
                    ? row with
                    {
                        Name = decoded.Name,
                        Fields = decoded.Fields,
                    }
                    : row with
                    {
                        Problem = "The ABI has no such event.",
                    };
            }
            catch (FormatException error)
            {
                return row with { Problem = error.Message };
            }
        }

        public IEnumerable<string> Lines() =>
            [
                $"{Name ?? "Not decoded"}, in block {Block}, transaction {Transaction}",
                .. Fields is null
                    ? [$"  {Problem}", $"  keys: [{string.Join(", ", Keys)}]", $"  data: [{string.Join(", ", Data)}]"]
                    : ValueWords.Lines(Fields, "  "),
            ];
    }
}
