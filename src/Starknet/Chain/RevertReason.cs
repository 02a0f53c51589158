using System.Text.Json;
using System.Text.RegularExpressions;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Chain;

/// <summary>
/// Why execution failed. Any contract in the call stack can choose the message, so it does not show which one failed.
/// </summary>
/// <param name="Message">
/// One readable line: the innermost panic, decoded, or else the Starknet node's own words.
/// </param>
/// <param name="Trace">The node's whole error text.</param>
internal sealed partial record RevertReason(string Message, string Trace)
{
    private const int MaxMessageLength = 1000;

    // A deep call stack has so many of these that the cause, which comes last, would be cut off.
    private const string TracebackLine = "Unknown location (pc=";

    // A felt, perhaps with the node's own reading of it, or a string that the node has decoded.
    private const string Item = """(?:"?(?<felt>0x[0-9a-fA-F]+)"?(?: \('.{0,31}?'\))?|"(?<text>(?:[^"\\]|\\.)*)")""";

    // Cairo's panic! puts this before a ByteArray.
    private static readonly Felt ByteArrayMagic = Felt.Parse(
        "0x46a6158a16a947e5916b2a2ca68501a45e93d7110e81aa2d6438b1c57c879a3"
    );

    /// <summary>Finds the reason in a receipt's revert_reason or an error's text.</summary>
    public static RevertReason Parse(string trace)
    {
        var lines = trace.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var message = (lines.Length > 0 ? DecodePanic(lines[^1]) : null)
            ?? lines.LastOrDefault(line => line.StartsWith("Error message: ", StringComparison.Ordinal))?[15..]
            ?? string.Join(' ', lines.Where(line => !line.StartsWith(TracebackLine, StringComparison.Ordinal)));
        return new(Excerpt.Line(message, MaxMessageLength), trace);
    }

    /// <summary>Decodes the felts that a contract panicked with: short strings, ByteArrays and plain numbers.</summary>
    public static string Decode(ReadOnlySpan<Felt> panic) => Join(Words(panic));

    public override string ToString() => Message;

    /// <summary>Reads text, or an execution error that nests a frame for each call around it.</summary>
    internal static RevertReason Read(JsonField json)
    {
        var inner = json;
        while (inner.Kind == JsonValueKind.Object && Within(inner) is { } next)
            inner = next;

        return Parse(TextOf(inner)) with
        {
            Trace = TextOf(json),
        };

        static JsonField? Within(JsonField frame) =>
            frame.Optional("execution_error") ?? frame.Optional("revert_error") ?? frame.Optional("error");

        static string TextOf(JsonField field) =>
            field.Kind == JsonValueKind.String ? field.Text() : field.Element.GetRawText();
    }

    private static string? DecodePanic(string line)
    {
        if (line.Length > 16 * MaxMessageLength || Panic().Match(line) is not { Success: true } match)
            return null;

        List<string> words = [];
        List<Felt> run = [];
        foreach (var item in PanicItem().Matches(match.Groups["items"].Value).AsEnumerable())
        {
            if (Felt.TryParse(item.Groups["felt"].ValueSpan, out var felt))
            {
                run.Add(felt);
                continue;
            }

            words.AddRange(Words([.. run]));
            words.Add(item.Groups["text"].Success ? item.Groups["text"].Value : item.Value);
            run.Clear();
        }

        return Join([.. words, .. Words([.. run])]);
    }

    private static List<string> Words(ReadOnlySpan<Felt> panic)
    {
        List<string> words = [];
        for (var i = 0; i < panic.Length; i++)
        {
            if (panic[i] == ByteArrayMagic && ByteArray.TryDecode(panic[(i + 1)..], out var text, out var consumed))
                i += consumed;
            else if (!panic[i].TryToShortString(out text) || text.Length < 2)
                text = panic[i].ToString();
            words.Add(text);
        }

        return words;
    }

    // Each call that a panic passes through adds this marker, and devnet then repeats the panic. The cause comes first.
    private static string Join(List<string> words) =>
        string.Join(", ", words.TakeWhile((word, i) => i == 0 || word != "ENTRYPOINT_FAILED"));

    // A contract controls this text, so matching must take linear time.
    [GeneratedRegex(
        $@"(?:^|Failure reason: |panicked with )[(\[]?(?<items>{Item}(?:, ?{Item})*)[)\]]?\.?$",
        RegexOptions.ExplicitCapture | RegexOptions.NonBacktracking
    )]
    private static partial Regex Panic();

    [GeneratedRegex(Item, RegexOptions.ExplicitCapture)]
    private static partial Regex PanicItem();
}
